package dev.surestep.models.internal.matrix;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasLeft;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNonUnit;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.bytedeco.openblas.presets.openblas_nolapack.MklSetNumThreadsLocal;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;

/**
 * The one class that talks to ND4J's native BLAS. All matrices are row-major, without padding, in direct buffers that
 * start at position 0.
 *
 * <p>An instance is one thread's session, and owns the scratch memory that it hands out. Surestep spreads work over its
 * own threads so that results do not depend on their number. BLAS has only a process-wide thread count, so that is 1
 * while any session is open, and is put back when the last one closes.
 */
public final class Blas implements AutoCloseable {
    private static final Object LOCK = new Object();
    private static int openSessions;
    private static int threadsBefore;

    private final List<Pointer> scratch = new ArrayList<>();
    private boolean closed;

    public Blas() {
        NativeCode.require();
        openSession();
    }

    private static void openSession() {
        synchronized (LOCK) {
            if (openSessions++ == 0) {
                threadsBefore = threads();
                if (threadsBefore != 1) {
                    openblas_nolapack.blas_set_num_threads(1);
                }
            }
        }
    }

    /** Only {@link NativeCode} calls this. */
    static void load() {
        Nd4j.factory().blas();
        Loader.load(openblas_nolapack.class);
    }

    /** Returns what the loaded library says of itself: its name, its version and the kernels that it chose. */
    public static String version() {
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
    public static int threads() {
        return Symbol.THREADS == null ? openblas_nolapack.blas_get_num_threads() : Symbol.THREADS.call(0);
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

    /** Returns zeroed memory that lives until this session closes. */
    public DoubleBuffer doubles(int count) {
        return allocate((long) count * Double.BYTES).asDoubleBuffer();
    }

    /** Like {@link #doubles}, in single precision. */
    public FloatBuffer floats(int count) {
        return allocate((long) count * Float.BYTES).asFloatBuffer();
    }

    private ByteBuffer allocate(long bytes) {
        BytePointer memory = new BytePointer(Math.max(1, bytes));
        scratch.add(memory);
        return memory.zero().asByteBuffer().order(ByteOrder.nativeOrder());
    }

    /** Sets out (rows × outputs) to x (rows × columns) times w (columns × outputs). */
    public void times(DoubleBuffer x, int rows, int columns, DoubleBuffer w, int outputs, DoubleBuffer out) {
        if (outputs == 1) {
            openblas_nolapack.cblas_dgemv(CblasRowMajor, CblasNoTrans, rows, columns, 1, x, columns, w, 1, 0, out, 1);
        } else {
            openblas_nolapack.cblas_dgemm(
                    CblasRowMajor,
                    CblasNoTrans,
                    CblasNoTrans,
                    rows,
                    outputs,
                    columns,
                    1,
                    x,
                    columns,
                    w,
                    outputs,
                    0,
                    out,
                    outputs);
        }
    }

    /** Sets out (columns × outputs) to keep·out plus the transpose of x (rows × columns) times r (rows × outputs). */
    void transposeTimes(
            DoubleBuffer x, int rows, int columns, DoubleBuffer r, int outputs, double keep, DoubleBuffer out) {
        if (outputs == 1) {
            openblas_nolapack.cblas_dgemv(CblasRowMajor, CblasTrans, rows, columns, 1, x, columns, r, 1, keep, out, 1);
        } else {
            openblas_nolapack.cblas_dgemm(
                    CblasRowMajor,
                    CblasTrans,
                    CblasNoTrans,
                    columns,
                    outputs,
                    rows,
                    1,
                    x,
                    columns,
                    r,
                    outputs,
                    keep,
                    out,
                    outputs);
        }
    }

    /** Sets the lower triangle of out (columns × columns) to keep·out + xᵀx. */
    void gram(DoubleBuffer x, int rows, int columns, double keep, DoubleBuffer out) {
        openblas_nolapack.cblas_dsyrk(
                CblasRowMajor, CblasLower, CblasTrans, columns, rows, 1, x, columns, keep, out, columns);
    }

    void gram(FloatBuffer x, int rows, int columns, float keep, FloatBuffer out) {
        openblas_nolapack.cblas_ssyrk(
                CblasRowMajor, CblasLower, CblasTrans, columns, rows, 1, x, columns, keep, out, columns);
    }

    /** Sets the lower triangle of out (rows × rows) to x·xᵀ, where a row of x starts every {@code stride} entries. */
    void rowGram(DoubleBuffer x, int rows, int columns, int stride, DoubleBuffer out) {
        openblas_nolapack.cblas_dsyrk(
                CblasRowMajor, CblasLower, CblasNoTrans, rows, columns, 1, x, stride, 0, out, rows);
    }

    /** Sets out to a times the transpose of b, where both have the same columns and stride. */
    void timesTransposed(
            DoubleBuffer a, int aRows, DoubleBuffer b, int bRows, int columns, int stride, DoubleBuffer out) {
        openblas_nolapack.cblas_dgemm(
                CblasRowMajor, CblasNoTrans, CblasTrans, aRows, bRows, columns, 1, a, stride, b, stride, 0, out, bRows);
    }

    /**
     * One step of a blocked Cholesky factorisation LᵀL of a square matrix, from its last rows up. The block on the
     * diagonal from {@code begin} to {@code end} is factored already; this finishes those rows and updates all above.
     */
    public void eliminate(DoubleBuffer square, int size, int begin, int end) {
        DoubleBuffer rows = square.slice(begin * size, (end - begin) * size);
        DoubleBuffer corner = rows.slice(begin, rows.capacity() - begin);
        openblas_nolapack.cblas_dtrsm(
                CblasRowMajor,
                CblasLeft,
                CblasLower,
                CblasTrans,
                CblasNonUnit,
                end - begin,
                begin,
                1,
                corner,
                size,
                rows,
                size);
        openblas_nolapack.cblas_dsyrk(
                CblasRowMajor, CblasLower, CblasTrans, begin, end - begin, -1, rows, size, 1, square, size);
    }

    /** Sets out to a times b. Like the other products in single precision, any thread may call it. */
    public void times(FloatMatrix a, FloatMatrix b, FloatMatrix out) {
        multiply(1, a, CblasNoTrans, b, CblasNoTrans, 0, out);
    }

    /** Sets out to a times the transpose of b. */
    public void timesTransposed(FloatMatrix a, FloatMatrix b, FloatMatrix out) {
        multiply(1, a, CblasNoTrans, b, CblasTrans, 0, out);
    }

    /** Sets out to keep·out plus factor times the transpose of a times b. */
    public void transposeTimes(float factor, FloatMatrix a, FloatMatrix b, float keep, FloatMatrix out) {
        multiply(factor, a, CblasTrans, b, CblasNoTrans, keep, out);
    }

    private static void multiply(
            float factor, FloatMatrix a, int turnA, FloatMatrix b, int turnB, float keep, FloatMatrix out) {
        int inner = turnA == CblasTrans ? a.rows() : a.columns();
        openblas_nolapack.cblas_sgemm(
                CblasRowMajor,
                turnA,
                turnB,
                out.rows(),
                out.columns(),
                inner,
                factor,
                a.values(),
                a.stride(),
                b.values(),
                b.stride(),
                keep,
                out.values(),
                out.stride());
    }

    /** Adds factor·b to a. */
    public void add(FloatBuffer a, float factor, FloatBuffer b) {
        openblas_nolapack.cblas_saxpy(a.capacity(), factor, b, 1, a, 1);
    }

    public void scale(FloatBuffer a, float factor) {
        openblas_nolapack.cblas_sscal(a.capacity(), factor, a, 1);
    }

    /** Returns the squared norm, summed in double precision. */
    public double squaredNorm(FloatBuffer a) {
        return openblas_nolapack.cblas_dsdot(a.capacity(), a, 1, a, 1);
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        scratch.forEach(Pointer::close);
        synchronized (LOCK) {
            if (--openSessions == 0 && threadsBefore > 1) {
                openblas_nolapack.blas_set_num_threads(threadsBefore);
            }
        }
    }
}
