package dev.surestep.models.internal.matrix;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasLeft;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNonUnit;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;

import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.bytedeco.openblas.presets.openblas_nolapack.MklSetNumThreadsLocal;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;

/** The one class that talks to ND4J's native BLAS. */
enum OpenBlas implements Kernels {
    INSTANCE;

    /** Only {@link NativeCode} calls this. */
    static void load() {
        Nd4j.factory().blas();
        Loader.load(openblas_nolapack.class);
    }

    /** Returns what the loaded library says of itself: its name, its version and the kernels that it chose. */
    static String version() {
        Symbol config = Symbol.named("openblas_get_config");
        if (config == null) {
            return Nd4j.factory().blas().getBlasVendor().toString();
        }
        // The binding returns only the low half of the text's address, which suffices: it lies in the function's
        // library.
        Pointer nearby = config.get();
        return new BytePointer(nearby)
                .getPointer(config.call(0) - (int) nearby.address())
                .getString();
    }

    /** Returns the library's thread count. JavaCPP's own getter knows only what was last set through it. */
    static int threads() {
        return Symbol.THREADS == null ? openblas_nolapack.blas_get_num_threads() : Symbol.THREADS.call(0);
    }

    static void setThreads(int threads) {
        openblas_nolapack.blas_set_num_threads(threads);
    }

    /** Borrows JavaCPP's binding for a C function from int to int; one without parameters ignores the argument. */
    private static final class Symbol extends MklSetNumThreadsLocal {
        static final @Nullable Symbol THREADS = named("openblas_get_num_threads");

        /** Returns null if the library, which need not be OpenBLAS, has no such function. */
        static @Nullable Symbol named(String name) {
            Loader.load(openblas_nolapack.class);
            Pointer address = Loader.addressof(name);
            if (address == null) {
                return null;
            }
            Symbol function = new Symbol();
            function.put(address);
            return function;
        }
    }

    /** Returns whether a product goes to {@code gemv}, which does not repack its matrix. */
    static boolean isMatrixVector(View b, View out) {
        return out.columns() == 1 && !b.isTransposed() && !out.isSingle();
    }

    @Override
    public void multiply(double factor, View a, View b, double keep, View out) {
        if (isMatrixVector(b, out)) {
            openblas_nolapack.cblas_dgemv(
                    CblasRowMajor,
                    turn(a),
                    a.storedRows(),
                    a.storedColumns(),
                    factor,
                    doubles(a),
                    a.stride(),
                    doubles(b),
                    b.stride(),
                    keep,
                    doubles(out),
                    out.stride());
        } else if (out.isSingle()) {
            openblas_nolapack.cblas_sgemm(
                    CblasRowMajor,
                    turn(a),
                    turn(b),
                    out.rows(),
                    out.columns(),
                    a.columns(),
                    (float) factor,
                    floats(a),
                    a.stride(),
                    floats(b),
                    b.stride(),
                    (float) keep,
                    floats(out),
                    out.stride());
        } else {
            openblas_nolapack.cblas_dgemm(
                    CblasRowMajor,
                    turn(a),
                    turn(b),
                    out.rows(),
                    out.columns(),
                    a.columns(),
                    factor,
                    doubles(a),
                    a.stride(),
                    doubles(b),
                    b.stride(),
                    keep,
                    doubles(out),
                    out.stride());
        }
    }

    @Override
    public void gram(double factor, View a, double keep, View out) {
        int turn = turn(a.transposed());
        if (out.isSingle()) {
            openblas_nolapack.cblas_ssyrk(
                    CblasRowMajor,
                    CblasLower,
                    turn,
                    a.columns(),
                    a.rows(),
                    (float) factor,
                    floats(a),
                    a.stride(),
                    (float) keep,
                    floats(out),
                    out.stride());
        } else {
            openblas_nolapack.cblas_dsyrk(
                    CblasRowMajor,
                    CblasLower,
                    turn,
                    a.columns(),
                    a.rows(),
                    factor,
                    doubles(a),
                    a.stride(),
                    keep,
                    doubles(out),
                    out.stride());
        }
    }

    @Override
    public void solve(View triangle, View b) {
        openblas_nolapack.cblas_dtrsm(
                CblasRowMajor,
                CblasLeft,
                CblasLower,
                turn(triangle),
                CblasNonUnit,
                b.rows(),
                b.columns(),
                1,
                doubles(triangle),
                triangle.stride(),
                doubles(b),
                b.stride());
    }

    @Override
    public void add(double factor, View a, View out) {
        openblas_nolapack.cblas_saxpy(a.columns(), (float) factor, floats(a), 1, floats(out), 1);
    }

    @Override
    public double squaredNorm(View a) {
        return openblas_nolapack.cblas_dsdot(a.columns(), floats(a), 1, floats(a), 1);
    }

    private static int turn(View view) {
        return view.isTransposed() ? CblasTrans : CblasNoTrans;
    }

    private static DoubleBuffer doubles(View view) {
        return (DoubleBuffer) view.values();
    }

    private static FloatBuffer floats(View view) {
        return (FloatBuffer) view.values();
    }
}
