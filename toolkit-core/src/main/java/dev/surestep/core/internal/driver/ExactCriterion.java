package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;

/** The part shared by stopping tests that see the objective on all rows: the best point, divergence and stalling. */
abstract class ExactCriterion implements StoppingCriterion {
    /** A solver that shows no exact value is looked at after this many passes, or a tenth of those so far. */
    private static final double REVIEW_PASSES = 4;

    private static final double STALL_PASSES = 500;
    private static final double DIVERGENCE_FACTOR = 1e12;

    final Objective objective;
    final double tolerance;
    final Budget budget;
    double[] best;
    double bestObjective = Double.POSITIVE_INFINITY;
    private double seenAt;
    private double improvedAt;
    private double firstObjective = Double.NaN;

    ExactCriterion(Objective objective, double tolerance, Budget budget, double[] start) {
        this.objective = objective;
        this.tolerance = tolerance;
        this.budget = budget;
        this.best = start.clone();
    }

    /** Applies the test to a point whose objective, with the proximal term, is {@code value}. */
    abstract void test(double[] x, double value, Estimate exact);

    @Override
    public final void observe(double[] x, Estimate estimate) {
        if (estimate.count() < objective.rows()) {
            return;
        }
        seenAt = budget.passes();
        if (Double.isNaN(firstObjective)) {
            firstObjective = estimate.value();
        }
        if (estimate.value() > DIVERGENCE_FACTOR * (1 + Math.abs(firstObjective))) {
            throw new Halt(
                    Stop.DIVERGED,
                    Text.format("the objective grew from %.3g to %.3g", firstObjective, estimate.value()));
        }
        double value = estimate.value() + objective.proximal().value(x);
        see(x, value);
        test(x, value, estimate);
        requireProgress();
    }

    /** Takes note of a point's objective on all rows. */
    final void see(double[] x, double value) {
        seenAt = budget.passes();
        offer(x, value);
        requireMinimizer(value);
    }

    /** Ends the run if an objective this low shows that there is no minimiser. */
    void requireMinimizer(double value) {}

    final void requireProgress() {
        if (seenAt - improvedAt > Math.max(STALL_PASSES, improvedAt)) {
            throw new Halt(Stop.STALLED, Text.format("no progress in the last %.0f passes", seenAt - improvedAt));
        }
    }

    @Override
    public void review(double[] x, Run run) {
        if (budget.passes() - seenAt >= Math.max(REVIEW_PASSES, seenAt / 10) && budget.passesLeft() >= 1) {
            run.gradient(x);
            seenAt = budget.passes();
        }
    }

    final void offer(double[] x, double value) {
        if (value < bestObjective && Double.isFinite(value)) {
            System.arraycopy(x, 0, best, 0, x.length);
            bestObjective = value;
            improved();
        }
    }

    final void improved() {
        improvedAt = budget.passes();
    }

    @Override
    public double[] best() {
        return best.clone();
    }

    @Override
    public void saveOrRestore(State state) {
        best = state.point("best", best);
        bestObjective = state.number("best-objective", bestObjective);
        firstObjective = state.number("first-objective", firstObjective);
        seenAt = state.number("seen-at", seenAt);
        improvedAt = state.number("improved-at", improvedAt);
    }
}
