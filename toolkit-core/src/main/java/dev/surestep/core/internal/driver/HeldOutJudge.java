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

    private static final long PATIENCE_ITERATIONS = 200;
    private static final double PATIENCE_SHARE = 1.0 / 3;

    private final HeldOut heldOut;
    private final Budget budget;
    private final long trainingRows;
    /** The share by which the loss must fall to count as improved. */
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
        leastGain = Math.sqrt(tolerance);
        best = start.clone();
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
        if (waited >= Math.max(PATIENCE_PASSES, PATIENCE_SHARE * budget.passes())
                && iterationsSince >= PATIENCE_ITERATIONS) {
            throw new Halt(
                    Stop.NO_IMPROVEMENT,
                    Text.format("%s, and fell by < %.2g%% in the last %.0f passes", standing(), 100 * leastGain, waited)
                            + " (no certificate)");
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
        return new Verdict(best, heldOut.objective(best), null, standing() + " (no certificate)");
    }

    private String standing() {
        String measure = heldOut.rows() > 0
                ? Text.format("the loss on %,d held-back rows", heldOut.rows())
                : "with too few rows to hold any back, the objective";
        return Text.format("kept the weights of pass %.1f, where %s was least, %.4g", bestPass, measure, bestLoss);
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
