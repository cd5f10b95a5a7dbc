package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.NetworkStructure;
import java.util.OptionalDouble;
import org.slf4j.LoggerFactory;

/**
 * For networks: stops when the loss on held-back rows no longer improves, and returns the point where it was least.
 * Where no rows could be spared, the objective takes its place.
 */
final class HeldOutCriterion implements StoppingCriterion {
    /** A run may go without improvement for this many passes, this many iterations and this share of its length. */
    private static final double PATIENCE_PASSES = 10;

    private static final long PATIENCE_ITERATIONS = 10;
    private static final double PATIENCE_SHARE = 1.0 / 3;
    /** A pass over few rows holds few steps, so the patience also covers this many rows, up to ten times its passes. */
    private static final double PATIENCE_ROWS = 20_000;

    /** A small network can afford to sit out a long plateau. */
    private static final double SMALL_PATIENCE_PASSES = 200;

    /** A network whose loss stays above this share of a constant prediction's has learnt nothing that luck could not. */
    private static final double LIKE_A_CONSTANT = 0.98;

    /** Without a budget from the user, a run may spend this many passes, or this many rows if that is more. */
    private static final double BUDGET_PASSES = 300;

    private static final double BUDGET_ROWS = 2e7;

    private final NetworkStructure network;
    private final Budget budget;
    private final long trainingRows;
    /** The share by which the loss must fall to count as improved: 1% at the default tolerance. */
    private final double leastGain;

    private final double constantLoss;
    /** Gains are judged beside what is left of a loss without this part. */
    private final double outlierLoss;

    private double[] best;
    private double bestLoss = Double.POSITIVE_INFINITY;
    private double bestPass;
    private double improvedLoss = Double.POSITIVE_INFINITY;
    private double improvedPass;
    private long iterationsSince;
    private double nextLook;
    private double latestLoss = Double.NaN;

    HeldOutCriterion(Objective objective, NetworkStructure network, double tolerance, Budget budget, double[] start) {
        this.network = network;
        this.budget = budget;
        trainingRows = objective.rows();
        leastGain = Math.cbrt(tolerance);
        outlierLoss = network.outlierLoss();
        constantLoss = network.constantLoss() - outlierLoss;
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
        if (waited >= patience() && iterationsSince >= PATIENCE_ITERATIONS) {
            String reason = Text.format(
                    "%s fell by < %.2g%% in the last %.0f passes; %s", measure(), 100 * leastGain, waited, kept());
            throw new Halt(Stop.NO_IMPROVEMENT, reason + warnIfLikeAConstant());
        }
    }

    private double patience() {
        double passes = network.isSmall()
                ? SMALL_PATIENCE_PASSES
                : Math.max(PATIENCE_PASSES, Math.min(10 * PATIENCE_PASSES, PATIENCE_ROWS / trainingRows));
        return Math.max(passes, PATIENCE_SHARE * budget.passes());
    }

    private String warnIfLikeAConstant() {
        if (!(constantLoss > 0 && bestLoss - outlierLoss >= LIKE_A_CONSTANT * constantLoss)) {
            return "";
        }
        String finding = Text.format(
                "the network is no better than a constant prediction, with a loss of %.4g against %.4g",
                bestLoss, constantLoss + outlierLoss);
        LoggerFactory.getLogger(HeldOutCriterion.class)
                .warn(
                        "{}. If the features do say something about the label, try a weaker L2 penalty, more hidden"
                                + " units or another seed",
                        finding);
        return "; " + finding;
    }

    private void look(double[] x) {
        NetworkStructure.Mean mean = watched(x);
        if (!mean.isWhole()) {
            budget.checkTime();
        }
        double loss = mean.value();
        latestLoss = loss;
        // Either way, looking takes at most a tenth of the work.
        nextLook = budget.passes() + (network.rows() > 0 ? 1 : 5);
        keepIfBest(x, loss);
        // Labels without noise can be fitted ever closer, by amounts that are nothing beside their spread.
        if (loss
                < Math.min(
                        (1 - leastGain) * improvedLoss + leastGain * outlierLoss,
                        improvedLoss - leastGain * constantLoss / 10)) {
            improvedLoss = loss;
            improvedPass = budget.passes();
            iterationsSince = 0;
        }
    }

    private NetworkStructure.Mean watched(double[] x) {
        boolean held = network.rows() > 0;
        budget.charge((held ? network.rows() : trainingRows) / 2.0);
        return held ? network.loss(x, budget::isOverdue) : network.objective(x, budget::isOverdue);
    }

    private void keepIfBest(double[] x, double loss) {
        if (loss < bestLoss) {
            System.arraycopy(x, 0, best, 0, x.length);
            bestLoss = loss;
            bestPass = budget.passes();
        }
    }

    @Override
    public Verdict conclude(double[] x) {
        keepIfBest(x, watched(x).value());
        latestLoss = bestLoss;
        NetworkStructure.Mean objective = network.objective(best, budget::isOverdue);
        budget.charge(objective.rows() / 2.0);
        String standing = "the run watched " + measure() + "; " + kept()
                + (objective.isWhole()
                        ? ""
                        : Text.format("; the time left gave the objective on %,d rows only", objective.rows()));
        return new Verdict(best, objective.value(), null, standing);
    }

    @Override
    public OptionalDouble validationLoss() {
        return network.rows() > 0 && !Double.isNaN(latestLoss) ? OptionalDouble.of(latestLoss) : OptionalDouble.empty();
    }

    private String measure() {
        return network.rows() > 0
                ? Text.format("the loss on %,d held-back rows", network.rows())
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
    public void saveOrRestore(State state) {
        best = state.point("best", best);
        bestLoss = state.number("best-loss", bestLoss);
        bestPass = state.number("best-pass", bestPass);
        improvedLoss = state.number("improved-loss", improvedLoss);
        improvedPass = state.number("improved-pass", improvedPass);
        iterationsSince = state.count("iterations-since", iterationsSince);
        nextLook = state.number("next-look", nextLook);
    }
}
