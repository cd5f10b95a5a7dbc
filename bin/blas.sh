# Sourced by the scripts in this folder.

# ND4J's OpenBLAS picks its kernels by the processor's model, and takes one newer than itself for one without AVX. Linux
# lists the instruction sets, which say it better.
choose_blas_kernels() {
  [ -z "${OPENBLAS_CORETYPE:-}" ] && [ -r "$1" ] || return 0
  local key flags=''
  while read -r key flags && [ "$key" != flags ]; do :; done <"$1"
  if has_flags avx2 fma avx512f avx512cd avx512bw avx512dq avx512vl; then
    export OPENBLAS_CORETYPE=SkylakeX
  elif has_flags avx2 fma; then
    export OPENBLAS_CORETYPE=Haswell
  fi
}

has_flags() {
  local flag
  for flag; do
    [[ " $flags " == *" $flag "* ]] || return 1
  done
}

choose_blas_kernels /proc/cpuinfo
