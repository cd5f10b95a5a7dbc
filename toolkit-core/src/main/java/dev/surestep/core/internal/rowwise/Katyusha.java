package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;

/** Allen-Zhu's direct acceleration: SVRG's estimate at a mix of two sequences and the snapshot. */
final class Katyusha implements Estimator {
    /** τ₂, the snapshot's share of the mix. */
    private static final double SNAPSHOT_SHARE = 0.5;

    private static final double RESTART_GAIN = 4;

    private final Run run;
    private final Batches batches;
    private final long steps;
    private final double strongConvexity;
    private final double[] x;
    private final double[] estimate;
    private double[] y;
    private double[] z;
    private double[] snapshot = {};
    private double[] snapshotGradient = {};
    private double[] average = {};
    private long epochs;
    private double normAtRestart;
    /** τ₁, the share of z. */
    private double momentum;

    private double stepSize;
    /** The sum of the average's weights over the latest, which cannot overflow as the weights themselves would. */
    private double totalWeight;

    Katyusha(Run run, long batch, long steps) {
        this.run = run;
        this.steps = steps;
        batches = Batches.of(run, batch);
        strongConvexity = Smoothness.strongConvexity(run);
        x = new double[run.dimension()];
        estimate = x.clone();
        y = x.clone();
        z = x.clone();
    }

    @Override
    public void begin(double[] start, double[] gradient, Pace pace) {
        // Without a known strong convexity, restarts after each fixed gain recover the linear rate where there is one.
        double norm = run.stationarity(start, gradient);
        if (epochs == 0 || (strongConvexity == 0 && norm <= normAtRestart / RESTART_GAIN)) {
            epochs = 0;
            normAtRestart = norm;
            y = start.clone();
            z = start.clone();
        }
        snapshot = start;
        snapshotGradient = gradient;
        average = start.clone();
        totalWeight = 0;
        momentum = strongConvexity > 0
                ? Math.min(0.5, Math.sqrt(steps * strongConvexity / (3 * pace.smoothness())))
                : 2.0 / (epochs + 4);
        stepSize = pace.stepSize() / momentum;
        epochs++;
    }

    @Override
    public boolean move(long seed) {
        double rest = 1 - momentum - SNAPSHOT_SHARE;
        // y ← x + τ₁·Δz is the same mix with the new z, so y holds the part without z in between.
        for (int j = 0; j < x.length; j++) {
            y[j] = SNAPSHOT_SHARE * snapshot[j] + rest * y[j];
        }
        System.arraycopy(y, 0, x, 0, x.length);
        Vectors.add(x, momentum, z);
        System.arraycopy(snapshotGradient, 0, estimate, 0, x.length);
        if (!batches.addChange(seed, snapshot, x, estimate)) {
            average = x.clone();
            forget();
            return false;
        }
        Vectors.add(z, -stepSize, estimate);
        run.proximal().apply(z, stepSize);
        Vectors.add(y, momentum, z);
        totalWeight = totalWeight / (1 + stepSize * strongConvexity) + 1;
        Vectors.moveTowards(average, 1 / totalWeight, y);
        return true;
    }

    @Override
    public double[] end() {
        return average;
    }

    @Override
    public boolean averages() {
        return true;
    }

    @Override
    public void forget() {
        epochs = 0;
    }

    @Override
    public void saveOrRestore(State state) {
        y = state.vector("y", y);
        z = state.vector("z", z);
        epochs = state.count("epochs", epochs);
        normAtRestart = state.number("norm-at-restart", normAtRestart);
    }
}
