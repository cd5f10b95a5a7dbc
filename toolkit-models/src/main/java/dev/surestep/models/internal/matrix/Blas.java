package dev.surestep.models.internal.matrix;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/**
 * A session of linear algebra on ND4J's native BLAS. It owns the scratch memory that it hands out, which one thread may
 * ask for; any thread may call the routines.
 *
 * <p>Surestep spreads work over its own threads so that results do not depend on their number. BLAS has only a
 * process-wide thread count, so that is 1 while any session is open, and is put back when the last one closes.
 */
public final class Blas implements AutoCloseable {
    private static final Kernels KERNELS = new CheckedKernels(new BoundedKernels(OpenBlas.INSTANCE));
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
                    OpenBlas.setThreads(1);
                }
            }
        }
    }

    /** Returns what the loaded library says of itself: its name, its version and the kernels that it chose. */
    public static String version() {
        return OpenBlas.version();
    }

    public static int threads() {
        return OpenBlas.threads();
    }

    /** Returns zeroed memory that lives until this session closes. */
    public DoubleBuffer doubles(int count) {
        return allocate((long) count * Double.BYTES).asDoubleBuffer();
    }

    public View doubles(int rows, int columns) {
        return View.of(doubles(rows * columns), rows, columns);
    }

    /** Like {@link #doubles}, in single precision. */
    public FloatBuffer floats(int count) {
        return allocate((long) count * Float.BYTES).asFloatBuffer();
    }

    public View floats(int rows, int columns) {
        return View.of(floats(rows * columns), rows, columns);
    }

    private ByteBuffer allocate(long bytes) {
        BytePointer memory = new BytePointer(Math.max(1, bytes));
        scratch.add(memory);
        return memory.zero().asByteBuffer().order(ByteOrder.nativeOrder());
    }

    /** Sets out to a·b. */
    public void multiply(View a, View b, View out) {
        KERNELS.multiply(1, a, b, 0, out);
    }

    /** Sets out to keep·out + factor·a·b. */
    public void multiply(double factor, View a, View b, double keep, View out) {
        KERNELS.multiply(factor, a, b, keep, out);
    }

    /** Sets the lower triangle of out to keep·out + factor·aᵀa. */
    public void gram(double factor, View a, double keep, View out) {
        KERNELS.gram(factor, a, keep, out);
    }

    /** Replaces b by the x with triangle·x = b, in double precision. Only the lower triangle of what is stored is read. */
    public void solve(View triangle, View b) {
        KERNELS.solve(triangle, b);
    }

    /** Adds factor·b to a, which may be b itself. */
    public void add(FloatBuffer a, float factor, FloatBuffer b) {
        KERNELS.add(factor, View.of(b, 1, a.capacity()), View.of(a, 1, a.capacity()));
    }

    /** Returns the squared norm, summed in double precision. */
    public double squaredNorm(FloatBuffer a) {
        return KERNELS.squaredNorm(View.of(a, 1, a.capacity()));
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
                OpenBlas.setThreads(threadsBefore);
            }
        }
    }
}
