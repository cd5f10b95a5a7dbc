# Sourced by the scripts in this folder, with $root set to the checkout.

# build_if_stale MODULE: builds the module if a source changed, and sets $built (its folder) and $classpath.
# The project's jars are copied there, so that a later Maven run cannot change them under a running command.
build_if_stale() {
  built=$root/$1/target/launcher
  if is_stale; then
    lock
    ! is_stale || build "$1"
    unlock
  fi
  classpath=$(<"$built/classpath")
}

is_stale() {
  [ -f "$built/classpath" ] || return 0
  [ -n "$(find "$root/pom.xml" "$root"/toolkit-*/pom.xml "$root"/toolkit-*/src/main -newer "$built/classpath" -print -quit)" ] && return 0
  # The dependencies are gone if the local Maven repository was emptied.
  local classpath
  classpath=$(<"$built/classpath")
  [ ! -f "${classpath##*:}" ]
}

build() {
  command -v mvn >/dev/null || { echo "error: building Surestep needs Maven (mvn) on the PATH" >&2; exit 1; }
  echo "Building Surestep; the first time also downloads its libraries." >&2
  local log=$root/target/build.log started=$root/target/build.started entries entry copied=()
  : >"$started"
  # The jars of an earlier version would stay beside the new ones.
  rm -f "$root/$1/target/$1"-*.jar
  if ! (cd "$root" && mvn -B -q -Pbench,spark-jar -Dquick -Dmaven.test.skip=true -pl "$1" -am package) </dev/null >"$log" 2>&1; then
    cat "$log" >&2
    echo "error: the build failed" >&2
    exit 1
  fi
  rm -rf "$built"
  mkdir -p "$built"
  IFS=: read -r -a entries <<<"$(<"$root/$1/target/classpath")"
  for entry in "$root/$1/target/$1"-*[0-9].jar "${entries[@]}"; do
    if [[ $entry == "$root"/toolkit-* ]]; then
      cp "$entry" "$built/"
      entry=$built/${entry##*/}
    fi
    copied+=("$entry")
  done
  (IFS=: && echo "${copied[*]}") >"$built/partial"
  touch -r "$started" "$built/partial"
  mv "$built/partial" "$built/classpath"
}

# Commands started together take turns to build. The lock names its owner, so that one left by a killed command expires.
lock() {
  mkdir -p "$root/target"
  local owner
  until ln -s "$$" "$root/target/build.lock" 2>/dev/null; do
    [ -w "$root/target" ] || { echo "error: cannot build in $root: permission denied" >&2; exit 1; }
    owner=$(readlink "$root/target/build.lock") || continue
    if kill -0 "$owner" 2>/dev/null; then sleep 1; else rm -f "$root/target/build.lock"; fi
  done
  trap unlock EXIT
}

unlock() {
  rm -f "$root/target/build.lock"
  trap - EXIT
}
