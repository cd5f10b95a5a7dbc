package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;

/** On a stream: stops when the gradient estimate, with its standard error added, has shrunk by the tolerance. */
final class StreamJudge implements Judge {
    /** A variance from fewer rows is too rough to stop on. */
    private static final int TRUSTED_BATCH = 32;

    private static final int REVIEW_ROWS = 10_000;
    private static final double DIVERGENCE_FACTOR = 1e12;

    private final Objective objective;
    private final double tolerance;
    private final Budget budget;
    private double[] best;
    /** The estimated objective at the best point plus two standard errors. */
    private double bestCeiling = Double.POSITIVE_INFINITY;

    private double firstNorm = Double.NaN;
    private double lastNorm = Double.NaN;
    private double seenAt = -1;

    StreamJudge(Objective objective, double tolerance, Budget budget, double[] start) {
        this.objective = objective;
        this.tolerance = tolerance;
        this.budget = budget;
        this.best = start.clone();
    }

    @Override
    public void observe(double[] x, Estimate estimate) {
        seenAt = budget.passes();
        if (estimate.value() > DIVERGENCE_FACTOR * (1 + Math.abs(bestCeiling))) {
            throw new Halt(
                    Stop.DIVERGED, Text.format("the objective grew from %.3g to %.3g", bestCeiling, estimate.value()));
        }
        double ceiling = estimate.value()
                + objective.proximal().value(x)
                + 2 * Math.sqrt(estimate.valueVariance() / estimate.count());
        if (ceiling < bestCeiling && estimate.count() >= TRUSTED_BATCH) {
            bestCeiling = ceiling;
            best = x.clone();
        }
        lastNorm = GradientJudge.stationarity(objective, x, estimate.gradient())
                + Math.sqrt(estimate.gradientVariance() / estimate.count());
        if (Double.isNaN(firstNorm)) {
            firstNorm = lastNorm;
        }
        if (estimate.count() >= TRUSTED_BATCH && lastNorm <= tolerance * firstNorm) {
            throw new Halt(Stop.SMALL_GRADIENT, standing());
        }
    }

    @Override
    public void review(double[] x, Run run) {
        if (budget.passes() - seenAt >= 1 && budget.passesLeft() >= 1) {
            run.gradient(x, new Sample(run.nextSeed(), 0, REVIEW_ROWS));
        }
    }

    /** Compares the last point with the best on the same fresh draws. */
    @Override
    public Verdict conclude(double[] x) {
        double bestValue = estimate(best);
        double lastValue = estimate(x);
        return lastValue <= bestValue
                ? new Verdict(x.clone(), lastValue, null, standing())
                : new Verdict(best, bestValue, null, standing());
    }

    private double estimate(double[] x) {
        budget.charge(Budget.STREAM_PASS / 2.0);
        return objective.value(x, Sample.all(Budget.STREAM_PASS)).value()
                + objective.proximal().value(x);
    }

    private String standing() {
        double relative = lastNorm == 0 ? 0 : lastNorm / firstNorm;
        return Text.format(
                "estimated gradient norm %.1e of its first value %s %.1e (no certificate)",
                relative, relative <= tolerance ? "<=" : ">", tolerance);
    }

    @Override
    public double[] best() {
        return best.clone();
    }

    @Override
    public void exchange(State state) {
        best = state.point("best", best);
        bestCeiling = state.number("best-ceiling", bestCeiling);
        firstNorm = state.number("first-norm", firstNorm);
        lastNorm = state.number("last-norm", lastNorm);
        seenAt = state.number("seen-at", seenAt);
    }
}
