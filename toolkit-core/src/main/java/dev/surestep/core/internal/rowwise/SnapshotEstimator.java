package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;

/** SVRG's estimate on any objective: v = ∇f_S(x) − ∇f_S(x̃) + ∇f(x̃). */
final class SnapshotEstimator implements Estimator {
    private final Run run;
    private final double[] estimate;
    private final Batches batches;
    private double[] snapshot = {};
    private double[] snapshotGradient = {};
    private double[] x = {};
    private double stepSize;

    SnapshotEstimator(Run run, long batch) {
        this.run = run;
        estimate = new double[run.dimension()];
        batches = Batches.of(run, batch);
    }

    @Override
    public void begin(double[] start, double[] gradient, Pace pace) {
        snapshot = start.clone();
        snapshotGradient = gradient;
        x = start;
        stepSize = pace.stepSize();
    }

    @Override
    public boolean move(long seed) {
        System.arraycopy(snapshotGradient, 0, estimate, 0, x.length);
        if (!batches.addChange(seed, snapshot, x, estimate)) {
            return false;
        }
        Vectors.add(x, -stepSize, estimate);
        run.proximal().apply(x, stepSize);
        return true;
    }

    @Override
    public double[] end() {
        return x;
    }
}
