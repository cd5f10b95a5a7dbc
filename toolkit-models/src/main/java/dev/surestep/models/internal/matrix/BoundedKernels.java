package dev.surestep.models.internal.matrix;

import java.util.concurrent.Semaphore;

/**
 * Makes callers wait their turn. OpenBLAS has 128 buffers, of which its own idle threads may hold 63. Each call beyond
 * them leaks a slot, and after 512 such calls it has no buffer to give.
 */
final class BoundedKernels implements Kernels {
    /** Leaves some buffers to the host application's own calls. */
    static final int MOST_CALLS = 48;

    private final Semaphore turns = new Semaphore(MOST_CALLS);
    private final Kernels kernels;

    BoundedKernels(Kernels kernels) {
        this.kernels = kernels;
    }

    @Override
    public void multiply(double factor, View a, View b, double keep, View out) {
        inTurn(() -> kernels.multiply(factor, a, b, keep, out));
    }

    @Override
    public void gram(double factor, View a, double keep, View out) {
        inTurn(() -> kernels.gram(factor, a, keep, out));
    }

    @Override
    public void solve(View triangle, View b) {
        inTurn(() -> kernels.solve(triangle, b));
    }

    /** Routines on vectors take no buffer. */
    @Override
    public void add(double factor, View a, View out) {
        kernels.add(factor, a, out);
    }

    @Override
    public double squaredNorm(View a) {
        return kernels.squaredNorm(a);
    }

    private void inTurn(Runnable call) {
        turns.acquireUninterruptibly();
        try {
            call.run();
        } finally {
            turns.release();
        }
    }
}
