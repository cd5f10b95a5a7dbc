package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.GroupedGradient;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.Geometry;
import dev.surestep.core.internal.structure.StepMetric;
import dev.surestep.core.internal.structure.Trait;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The metric M of a step search: the Hessian of a linear objective, a {@link ProbedMetric} of any other, or none. It is
 * fixed before an iteration's rows are drawn, so the search is its paper's method in the variables √M·x.
 */
final class SearchMetric {
    static final Setting METRIC = Setting.choice(
            "metric",
            "search in the norm of an estimated Hessian, or in the plain norm as the paper does",
            "auto",
            "none");

    /** A metric also lasts for this share of the passes so far, which lets momentum build up in long runs. */
    private static final double LASTING_SHARE = 0.25;

    /** A Hessian on this many times the least sample is exact enough, until a step fails. */
    private static final int ENOUGH = 256;

    /** In a good metric each step on all rows cuts what is left to gain by this factor. */
    private static final double FAST = 10;

    private final Run run;
    private final @Nullable Geometry geometry;
    private final ProbedMetric probed;
    private final SecantCorrection correction = new SecantCorrection();
    private boolean isUsed;
    private @Nullable StepMetric hessian;

    // A checkpoint holds where the Hessian was taken rather than the Hessian, which is far larger.
    private double @Nullable [] anchor;
    private long anchorRows = 1;
    private long renewals;
    private double dueAt;
    private double lastGain = Double.POSITIVE_INFINITY;
    private double thoroughness = 1;

    SearchMetric(Run run) {
        this.run = run;
        geometry = run.structure().geometry();
        probed = new ProbedMetric(run.dimension());
        isUsed = Units.areFree(run.settings()) && !run.structure().traits().containsKey(Trait.NETWORK);
        if (isUsed
                && !(run.proximal() instanceof NoProximal
                        || (geometry != null && run.proximal() instanceof L1Penalty))) {
            isUsed = false;
            run.note("it ran without the Hessian's metric, which would distort the proximal term");
        }
    }

    boolean isUsed() {
        return isUsed;
    }

    /** Returns whether the metric has all the curvature that it can have from gradients alone. */
    boolean isComplete() {
        return isUsed && probed.isComplete();
    }

    /** Returns the fewest rows that a batch in this metric should start from. */
    long leastBatch() {
        return isUsed && geometry != null ? geometry.leastSample() / 4 : 0;
    }

    /**
     * Estimates the metric anew once the steps have cost as much as it did, if the point has moved or the batches have
     * outgrown its sample; returns whether it did.
     */
    boolean renew(double[] x, long batch) {
        if (!isUsed || run.passes() < dueAt) {
            return false;
        }
        double work = run.rows() == Objective.ENDLESS ? 0 : LASTING_SHARE * run.passes() * run.rows();
        long wanted = geometry != null
                ? (long) (thoroughness
                        * Math.max(geometry.leastSample(), Math.min(batch, ENOUGH * geometry.leastSample())))
                : probed.sampleFor(Math.max(work, (double) batch));
        long rows = geometry != null && wanted > run.rows() / 2 ? run.rows() : Math.min(run.rows(), wanted);
        boolean outgrown = rows > anchorRows && rows >= Math.min(run.rows(), 2 * anchorRows);
        if (Arrays.equals(x, anchor) && !outgrown) {
            return false;
        }
        if (geometry == null && probed.cost(rows) > run.passesLeft() * run.rowsInPass()) {
            return false;
        }
        double began = run.passes();
        renewals++;
        anchor = x;
        anchorRows = rows;
        if (geometry != null) {
            hessian = geometry.metric(x, sample(), run);
        } else {
            probed.measure(run, x, rows);
        }
        dueAt = run.passes() + Math.max(run.passes() - began, LASTING_SHARE * began);
        return true;
    }

    /** Takes note of a poor step: the sample behind the metric may have missed rows that matter, so the next is larger. */
    void distrust() {
        thoroughness = Math.min((double) run.rows(), 2 * thoroughness);
    }

    /** Lets a partial Hessian take in the exact gradients so far. This changes the metric, as a renewal does. */
    void refine() {
        if (hessian != null && isCorrected(hessian)) {
            correction.apply(hessian);
        }
    }

    private boolean isCorrected(StepMetric metric) {
        return !metric.isWhole() && run.proximal() instanceof NoProximal;
    }

    /** Learns from a gradient at x if it is exact, and tells the stopping test what its step suggests is left to gain. */
    void learn(double[] x, Estimate at, ProximalStep step) {
        if (hessian != null && run.observedAt(x) != null) {
            if (isCorrected(hessian)) {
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

    private Sample sample() {
        return new Sample(run.seed(-1 - renewals), 0, anchorRows);
    }

    private double[] solve(double[] gradient) {
        if (hessian == null) {
            return probed.solve(gradient);
        }
        return isCorrected(hessian) ? correction.solve(hessian, gradient) : hessian.solve(gradient);
    }

    /** Returns gᵀM⁻¹g. */
    double squaredNorm(double[] gradient) {
        return isUsed ? Math.max(0, Vectors.dot(gradient, solve(gradient))) : Vectors.squaredNorm(gradient);
    }

    /** Starts a batch whose variance is measured in this metric. */
    GroupedGradient batchAt(double[] x) {
        return new GroupedGradient(run, x, isUsed ? this::squaredNorm : null);
    }

    /** Returns the step that minimises gᵀs + sᵀMs/(2α) plus the proximal term. */
    ProximalStep step(double[] x, double[] gradient, double stepSize) {
        if (!isUsed) {
            return ProximalStep.from(x, gradient, stepSize, run.proximal());
        }
        if (hessian != null && run.proximal() instanceof L1Penalty) {
            double[] step = hessian.step(x, gradient, stepSize);
            double squaredLength = Math.max(0, Vectors.dot(step, hessian.times(step)));
            return new ProximalStep(
                    Vectors.plus(x, 1, step),
                    squaredLength / (stepSize * stepSize),
                    Vectors.dot(gradient, step),
                    stepSize);
        }
        double[] direction = solve(gradient);
        double squaredNorm = Math.max(0, Vectors.dot(gradient, direction));
        return new ProximalStep(Vectors.plus(x, -stepSize, direction), squaredNorm, -stepSize * squaredNorm, stepSize);
    }

    /** Returns whether the move from {@code from} to {@code to} goes against the step from y along a gradient. */
    boolean pointsUphill(double[] y, double[] gradient, double[] from, double[] to) {
        if (!isUsed) {
            return Fista.pointsUphill(y, from, to);
        }
        double[] mapping =
                hessian != null && run.proximal() instanceof L1Penalty ? hessian.times(Vectors.minus(y, to)) : gradient;
        return Vectors.dot(mapping, Vectors.minus(to, from)) > 0;
    }

    void exchange(State state) {
        // A run that was saved without a metric goes on without one.
        isUsed = isUsed && state.has("used") && state.flag("used", true);
        if (!isUsed) {
            return;
        }
        anchor = state.optionalVector("anchor", anchor, run.dimension());
        anchorRows = state.count("anchor-rows", anchorRows, 1, run.rows());
        renewals = state.count("renewals", renewals);
        dueAt = state.size("due-at", dueAt);
        lastGain = state.number("last-gain", lastGain);
        thoroughness = state.size("thoroughness", thoroughness);
        correction.exchange(state.within("correction"), run.dimension());
        if (geometry == null) {
            probed.exchange(state);
        } else if (state.isRestoring() && anchor != null) {
            hessian = geometry.metric(anchor, sample(), rows -> {});
        }
    }
}
