package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;

/**
 * The last word before a run without a certificate succeeds. A small gradient proves little after a steep start or
 * among variables of unlike units, so the curvature is measured, and a Newton step must have little left to gain.
 */
final class PredictedDecrease {
    private final Objective objective;
    private final double tolerance;
    private final Budget budget;
    private final double[] start;

    /** The last predicted decrease over the objective; NaN before any is known. */
    private double share = Double.NaN;

    /** After a failed check, the solver gets twice its cost before the next. */
    private double dueAt;

    PredictedDecrease(Objective objective, double tolerance, Budget budget, double[] start) {
        this.objective = objective;
        this.tolerance = tolerance;
        this.budget = budget;
        this.start = start.clone();
    }

    boolean isDue() {
        return budget.passes() >= dueAt;
    }

    /**
     * Returns whether little is left to gain at x. If a budget cannot pay for the answer, it is no.
     *
     * @param at the estimate that is judged
     * @param sample the rows on which curvature is measured
     * @param firstValue the objective at the start, which says what counts as zero
     */
    boolean isSmall(double[] x, Estimate at, Sample sample, double firstValue) {
        double began = budget.passes();
        try {
            return probe(x, at, sample, firstValue);
        } catch (Halt spent) {
            return false;
        } finally {
            dueAt = budget.passes() + 2 * (budget.passes() - began);
        }
    }

    private boolean probe(double[] x, Estimate at, Sample sample, double firstValue) {
        Proximal proximal = objective.proximal();
        double value = Math.abs(at.value() + proximal.value(x));
        double[] mapping = GradientCriterion.mapping(proximal, x, at.gradient());
        // On a stream the draws give the changes in the gradient, and the judged estimate its level.
        double[] offset = sample.size() == objective.rows()
                ? new double[x.length]
                : Vectors.minus(at.gradient(), gradient(x, sample));
        boolean separable = proximal instanceof NoProximal || proximal instanceof Separable;
        CurvatureProbe probe =
                new CurvatureProbe(near -> mappingAt(near, sample, offset), x, value, mapping, separable);
        double size = Math.max(Vectors.norm(x), Math.sqrt(Vectors.squaredDistance(x, start)));
        // An optimum of 0 has no relative error, so a tiny decrease passes too, if the step to it is short.
        double zero = tolerance * tolerance * Math.min(1, Math.abs(firstValue));
        double noise = at.count() < objective.rows() ? at.gradientVariance() / at.count() : 0;
        while (probe.extend(j -> mapping[j] != 0 || proximal instanceof NoProximal)) {
            double allowed = Math.max(tolerance * value, probe.stepLength() <= Math.sqrt(tolerance) * size ? zero : 0);
            double decrease = probe.decrease() + probe.ofNoise(noise);
            share = decrease / value;
            if (!(decrease <= allowed || (noise == 0 && probe.stepLength() <= Run.ROUNDING * Vectors.norm(x)))) {
                return false;
            }
            if (probe.decrease() + probe.mostHidden() <= allowed) {
                break;
            }
        }
        share = Double.NaN;
        return true;
    }

    /** A function may be undefined outside its bounds, so a probe there fails, and the other side is tried. */
    private double[] mappingAt(double[] x, Sample sample, double[] offset) {
        Proximal proximal = objective.proximal();
        if (proximal instanceof Separable box && box.value(x) == Double.POSITIVE_INFINITY) {
            return Vectors.plus(x, Double.NaN, x);
        }
        return GradientCriterion.mapping(proximal, x, Vectors.plus(gradient(x, sample), 1, offset));
    }

    private double[] gradient(double[] x, Sample sample) {
        budget.chargeIfSpare((double) sample.size());
        return objective.gradient(x, sample).gradient();
    }

    /** Returns why a small gradient did not end the run. */
    String objection() {
        return share > tolerance
                ? Text.format(", but the curvature predicts a further decrease of %.1e of the objective", share)
                : ", but the decrease that is left was not measured";
    }

    void saveOrRestore(State state) {
        dueAt = state.size("due-at", dueAt);
        share = state.number("share", share);
    }
}
