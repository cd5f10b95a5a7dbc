package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import java.util.Arrays;

/**
 * On a stream: stops when the gradient estimate, with its standard error added, has shrunk by the tolerance, and the
 * {@link PredictedDecrease} is small too.
 */
final class StreamCriterion implements StoppingCriterion {
    /** A variance from fewer rows is too rough to stop on. */
    private static final int TRUSTED_BATCH = 32;

    private static final int FIRST_REVIEW_ROWS = 256;
    private static final int REVIEW_ROWS = 10_000;
    private static final int CURVATURE_DRAWS = 256;
    private static final double DIVERGENCE_FACTOR = 1e12;

    private final Objective objective;
    private final double tolerance;
    private final Budget budget;
    private final PredictedDecrease predicted;
    private double[] best;
    private boolean met;
    private double firstValue = 1;
    /** The estimated objective at the best point plus two standard errors. */
    private double bestCeiling = Double.POSITIVE_INFINITY;

    private double firstNorm = Double.NaN;
    private double lastNorm = Double.NaN;
    private double seenAt = -1;

    StreamCriterion(Objective objective, double tolerance, Budget budget, double[] start) {
        this.objective = objective;
        this.tolerance = tolerance;
        this.budget = budget;
        this.best = start.clone();
        predicted = new PredictedDecrease(objective, tolerance, budget, start);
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
        lastNorm = GradientCriterion.stationarity(objective, x, estimate.gradient())
                + Math.sqrt(estimate.gradientVariance() / estimate.count());
        if (Double.isNaN(firstNorm)) {
            firstNorm = lastNorm;
            firstValue = estimate.value();
        }
        met = estimate.count() >= TRUSTED_BATCH
                && lastNorm <= tolerance * firstNorm
                && (lastNorm == 0
                        || (predicted.isDue()
                                && predicted.isSmall(x, estimate, Sample.all(CURVATURE_DRAWS), firstValue)));
        if (met) {
            best = x.clone();
            throw new Halt(Stop.SMALL_GRADIENT, standing());
        }
    }

    @Override
    public void review(double[] x, Run run) {
        if (budget.passes() - seenAt >= 1 && budget.passesLeft() >= 1) {
            // The first look is short, since nothing is known yet of what a draw costs.
            run.gradient(x, new Sample(run.nextSeed(), 0, seenAt < 0 ? FIRST_REVIEW_ROWS : REVIEW_ROWS));
        }
    }

    /** Keeps the last point, unless the best is clearly better on the same fresh draws. */
    @Override
    public Verdict conclude(double[] x) {
        // Two values for the comparison and one for the result are three calls of a user's term.
        Sample draws = Sample.all(Math.max(1, budget.closingDraws() / 3));
        double[] answer = met || Arrays.equals(x, best) || !holdsUp(x, draws) ? best : x.clone();
        budget.charge(draws.size() / 2.0);
        double value =
                objective.value(answer, draws).value() + objective.proximal().value(answer);
        return new Verdict(answer, value, null, standing());
    }

    private boolean holdsUp(double[] x, Sample draws) {
        budget.charge((double) draws.size());
        Estimate change = objective.change(best, x, draws);
        double rise = change.value()
                + objective.proximal().value(x)
                - objective.proximal().value(best);
        return rise <= 3 * Math.sqrt(change.valueVariance() / change.count()) && Double.isFinite(rise);
    }

    private String standing() {
        double relative = lastNorm == 0 ? 0 : lastNorm / firstNorm;
        return Text.format(
                "estimated gradient norm %.1e of its first value %s %.1e%s (no certificate)",
                relative,
                relative <= tolerance ? "<=" : ">",
                tolerance,
                relative <= tolerance && !met ? predicted.objection() : "");
    }

    @Override
    public double[] best() {
        return best.clone();
    }

    @Override
    public void saveOrRestore(State state) {
        best = state.point("best", best);
        bestCeiling = state.number("best-ceiling", bestCeiling);
        firstNorm = state.number("first-norm", firstNorm);
        lastNorm = state.number("last-norm", lastNorm);
        seenAt = state.number("seen-at", seenAt);
        firstValue = state.number("first-value", firstValue);
        predicted.saveOrRestore(state.within("predicted"));
    }
}
