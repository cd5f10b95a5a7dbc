package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Geometry;
import dev.surestep.core.internal.structure.StepMetric;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The Hessian of a linear objective on a sample of its rows. */
final class HessianMetric implements MetricSource {
    /** A Hessian on this many times the least sample is exact enough, until a step fails. */
    private static final int ENOUGH = 256;
    /** In a good metric each step on all rows cuts what is left to gain by this factor. */
    private static final double FAST = 10;

    private final Run run;
    private final Geometry geometry;
    private final Renewals renewals;
    private final SecantCorrection correction = new SecantCorrection();
    private final boolean hasKinks;
    private @Nullable StepMetric hessian;
    private double lastGain = Double.POSITIVE_INFINITY;
    private double thoroughness = 1;

    HessianMetric(Run run, Geometry geometry) {
        this.run = run;
        this.geometry = geometry;
        renewals = new Renewals(run);
        hasKinks = !(run.proximal() instanceof NoProximal);
    }

    @Override
    public Kind kind() {
        return Kind.HESSIAN;
    }

    @Override
    public boolean renew(double[] x, long batch) {
        long least = geometry.leastSample();
        long wanted = (long) (thoroughness * Math.max(least, Math.min(batch, ENOUGH * least)));
        long rows = wanted > run.rows() / 2 ? run.rows() : wanted;
        if (!renewals.isDue(x, rows)) {
            return false;
        }
        renewals.perform(x, rows, () -> hessian = geometry.metric(x, renewals.sample(), run));
        return true;
    }

    private StepMetric hessian() {
        return Objects.requireNonNull(hessian);
    }

    /** A partial Hessian takes in the exact gradients so far. */
    private boolean isCorrected() {
        return !hessian().isWhole() && !hasKinks;
    }

    @Override
    public double[] solve(double[] vector) {
        return isCorrected() ? correction.solve(hessian(), vector) : hessian().solve(vector);
    }

    @Override
    public @Nullable ProximalStep proximalStep(double[] x, double[] gradient, double stepSize) {
        if (!hasKinks) {
            return null;
        }
        double[] step = hessian().step(x, gradient, stepSize);
        double squaredLength = Math.max(0, Vectors.dot(step, hessian().times(step)));
        return new ProximalStep(
                ((Separable) run.proximal()).after(x, 1, step),
                squaredLength / (stepSize * stepSize),
                Vectors.dot(gradient, step),
                stepSize);
    }

    @Override
    public double[] mapping(double[] y, double[] gradient, double[] to) {
        return hasKinks ? hessian().times(Vectors.minus(y, to)) : gradient;
    }

    @Override
    public long leastBatch() {
        return geometry.leastSample() / 4;
    }

    /** The sample behind the metric may have missed rows that matter, so the next is larger. */
    @Override
    public void distrust() {
        thoroughness = Math.min((double) run.rows(), 2 * thoroughness);
    }

    /** An exact gradient also tells the stopping test what its step suggests is left to gain. */
    @Override
    public void learn(double[] x, Estimate at, ProximalStep step) {
        if (run.observedAt(x) != null) {
            if (isCorrected()) {
                correction.learn(x, at.gradient());
            }
            double gain = step.squaredMapping() / 2;
            run.predict(x, gain);
            if (gain > lastGain / FAST) {
                distrust();
            }
            lastGain = gain;
        }
    }

    @Override
    public void refine() {
        if (isCorrected()) {
            correction.apply(hessian());
        }
    }

    /** A checkpoint holds where the Hessian was taken rather than the Hessian, which is far larger. */
    @Override
    public void saveOrRestore(State state) {
        renewals.saveOrRestore(state);
        lastGain = state.number("last-gain", lastGain);
        thoroughness = state.size("thoroughness", thoroughness);
        correction.saveOrRestore(state.within("correction"), run.dimension());
        double[] anchor = renewals.anchor();
        if (state.isRestoring() && anchor != null) {
            hessian = geometry.metric(anchor, renewals.sample(), rows -> {});
        }
    }
}
