package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.HeldOut;

/**
 * For networks: stops when the loss on held-back rows no longer improves, and returns the point where it was least.
 * Where no rows could be spared, the objective takes its place.
 */
final class HeldOutJudge implements Judge {
    /** A run may go without improvement for this many passes, this many iterations and this share of its length. */
    private static final double PATIENCE_PASSES = 10;

    private static final long PATIENCE_ITERATIONS = 10;
    private static final double PATIENCE_SHARE = 1.0 / 3;
    /** A pass over few rows holds few steps, so the patience also covers this many rows, up to ten times its passes. */
    private static final double PATIENCE_ROWS = 20_000;

    /** Without a budget from the user, a run may spend this many passes, or this many rows if that is more. */
    private static final double BUDGET_PASSES = 300;

    private static final double BUDGET_ROWS = 2e7;

    private final HeldOut heldOut;
    private final Budget budget;
    private final long trainingRows;
    /** The share by which the loss must fall to count as improved: 1% at the default tolerance. */
    private final double leastGain;

    private double[] best;
    private double bestLoss = Double.POSITIVE_INFINITY;
    private double bestPass;
    private double improvedLoss = Double.POSITIVE_INFINITY;
    private double improvedPass;
    private long iterationsSince;
    private double nextLook;

    HeldOutJudge(Objective objective, HeldOut heldOut, double tolerance, Budget budget, double[] start) {
        this.heldOut = heldOut;
        this.budget = budget;
        trainingRows = objective.rows();
        leastGain = Math.cbrt(tolerance);
        best = start.clone();
    }

    /** A solver that crawls on a network would spend the budget that it has for convex problems, to little gain. */
    static double defaultPasses(Method method, long rows) {
        return Math.min(method.defaultPasses(), Math.max(BUDGET_PASSES, Math.rint(BUDGET_ROWS / rows)));
    }

    @Override
    public void observe(double[] x, Estimate estimate) {}

    @Override
    public void review(double[] x, Run run) {
        iterationsSince++;
        if (budget.passes() < nextLook) {
            return;
        }
        look(x);
        double waited = budget.passes() - improvedPass;
        double patience = Math.max(PATIENCE_PASSES, Math.min(10 * PATIENCE_PASSES, PATIENCE_ROWS / trainingRows));
        if (waited >= Math.max(patience, PATIENCE_SHARE * budget.passes()) && iterationsSince >= PATIENCE_ITERATIONS) {
            throw new Halt(
                    Stop.NO_IMPROVEMENT,
                    Text.format(
                            "%s fell by < %.2g%% in the last %.0f passes; %s",
                            measure(), 100 * leastGain, waited, kept()));
        }
    }

    private void look(double[] x) {
        boolean held = heldOut.rows() > 0;
        budget.charge((held ? heldOut.rows() : trainingRows) / 2.0);
        double loss = held ? heldOut.loss(x) : heldOut.objective(x);
        // Either way, looking takes at most a tenth of the work.
        nextLook = budget.passes() + (held ? 1 : 5);
        if (loss < bestLoss) {
            System.arraycopy(x, 0, best, 0, x.length);
            bestLoss = loss;
            bestPass = budget.passes();
        }
        if (loss < (1 - leastGain) * improvedLoss) {
            improvedLoss = loss;
            improvedPass = budget.passes();
            iterationsSince = 0;
        }
    }

    @Override
    public Verdict conclude(double[] x) {
        look(x);
        budget.charge((trainingRows + heldOut.rows()) / 2.0);
        return new Verdict(best, heldOut.objective(best), null, "the run watched " + measure() + "; " + kept());
    }

    private String measure() {
        return heldOut.rows() > 0
                ? Text.format("the loss on %,d held-back rows", heldOut.rows())
                : "the objective (too few rows to hold any back)";
    }

    private String kept() {
        return Text.format("kept the weights of pass %.1f, where it was %.4g (no certificate)", bestPass, bestLoss);
    }

    @Override
    public double[] best() {
        return best.clone();
    }

    @Override
    public void exchange(State state) {
        best = state.point("best", best);
        bestLoss = state.number("best-loss", bestLoss);
        bestPass = state.number("best-pass", bestPass);
        improvedLoss = state.number("improved-loss", improvedLoss);
        improvedPass = state.number("improved-pass", improvedPass);
        iterationsSince = state.count("iterations-since", iterationsSince);
        nextLook = state.number("next-look", nextLook);
    }
}
