package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The loop of all variance-reduced methods. One iteration is an epoch: cheap steps from an anchor whose gradient is
 * known, and then the gradient at the next anchor. Where the smoothness is only probed, an epoch that raises the
 * objective is undone and the step is halved.
 */
final class Epochs implements Iteration {
    static final Setting LARGE_BATCH = Setting.count(
            "large-batch",
            "the rows behind the gradient that starts an epoch (B)",
            "all rows; on a stream 1000, doubled while mostly noise",
            2);

    private static final long FIRST_STREAM_BATCH = 1000;
    private static final long MAX_STREAM_BATCH = 512_000;
    private static final double RECOVERY = 1.2;
    private static final double LEAST_TRUST = 1e-9;

    /**
     * The defaults of one method.
     *
     * @param step its key for the step size
     * @param stepShare its default step size times L
     * @param batch gives the rows in one step from those behind the anchor's gradient
     * @param length gives the steps of an epoch from their usual number, the anchor's rows over the batch
     */
    record Recipe(Setting step, double stepShare, LongUnaryOperator batch, LongUnaryOperator length) {}

    private final Run run;
    private final Estimator estimator;
    private final Recipe recipe;
    private final boolean guarded;
    private final boolean needsCleaning;
    private double[] anchor;
    private double[] answer;
    private @Nullable Estimate atAnchor;
    private long anchorRows;
    private long epochs;
    private double smoothness = 1;
    /** The share of the step from a probed smoothness that has proved safe. */
    private double trust = 1;

    Epochs(Run run, double[] start, Estimator estimator, Recipe recipe) {
        this.run = run;
        this.estimator = estimator;
        this.recipe = recipe;
        guarded = !Smoothness.isKnown(run) && !run.settings().has(recipe.step());
        needsCleaning = estimator.averages() && !(run.proximal() instanceof NoProximal);
        anchor = start;
        answer = start;
        long standard = run.rows() == Objective.ENDLESS ? FIRST_STREAM_BATCH : run.rows();
        anchorRows = Math.min(run.rows(), (long) run.settings().number(LARGE_BATCH, (double) standard));
    }

    @Override
    public void step() {
        if (atAnchor == null) {
            atAnchor = evaluate(anchor);
            run.observe(anchor, atAnchor);
        }
        Estimate before = atAnchor;
        Estimator.Pace pace = pace();
        run.describe(pace.stepSize(), pace.batch(), 0);
        long steps = recipe.length().applyAsLong((anchorRows - 1) / pace.batch() + 1);
        long seed = run.nextSeed();
        estimator.begin(anchor.clone(), before.gradient(), pace);
        double[] reached;
        try {
            long step = 0;
            while (step < steps && estimator.move(Seeds.mix(seed, step))) {
                step++;
            }
        } finally {
            // A budget may end the run in the middle of an epoch, whose progress is kept.
            reached = estimator.end();
            answer = needsCleaning ? answer : reached;
        }
        if (steps > 0 && anchorRows == run.rows() && Arrays.equals(reached, anchor)) {
            throw run.stalled();
        }
        epochs++;
        if (guarded || estimator.needsGradient()) {
            settle(before, reached, evaluate(reached));
        } else {
            anchor = reached;
        }
    }

    private Estimator.Pace pace() {
        long batch = Batches.size(run, recipe.batch().applyAsLong(anchorRows));
        // Probed curvature changes along the way, so it is renewed after 1, 2, 4, ... epochs.
        boolean isDue = epochs == 0 || (guarded && Long.bitCount(epochs) == 1);
        if (isDue && (!run.settings().has(recipe.step()) || estimator.averages())) {
            smoothness = Smoothness.of(run, anchor, batch);
        }
        double trusted = smoothness / trust;
        return new Estimator.Pace(
                batch,
                trusted,
                run.settings().number(Units.STEP_SCALE)
                        * run.settings().number(recipe.step(), recipe.stepShare() / trusted));
    }

    private Estimate evaluate(double[] x) {
        return run.trial(
                x, anchorRows == run.rows() ? Sample.all(anchorRows) : new Sample(run.nextSeed(), 0, anchorRows));
    }

    private void settle(Estimate before, double[] reached, Estimate after) {
        if (!(Run.isFinite(after) && ceiling(anchor, before, 1) >= ceiling(reached, after, -1))) {
            estimator.forget();
            if (guarded) {
                retreat();
                return;
            }
        }
        trust = Math.min(1, RECOVERY * trust);
        anchor = reached;
        atAnchor = after;
        if (needsCleaning) {
            run.requireFinite(anchor, after);
            answer = Vectors.plus(anchor, -trust / smoothness, after.gradient());
            run.proximal().apply(answer, trust / smoothness);
        } else {
            run.observe(anchor, after);
        }
        if (run.rows() == Objective.ENDLESS && !run.settings().has(LARGE_BATCH) && isMostlyNoise(after)) {
            anchorRows = Math.min(MAX_STREAM_BATCH, 2 * anchorRows);
        }
    }

    private void retreat() {
        answer = needsCleaning ? answer : anchor;
        trust /= 2;
        if (trust < LEAST_TRUST) {
            throw run.stalled();
        }
        if (anchorRows < run.rows()) {
            // The fault may lie with an unlucky estimate at the anchor.
            atAnchor = null;
        }
    }

    /** Returns the objective, moved up or down by its rounding error and by two standard errors. */
    private double ceiling(double[] x, Estimate estimate, int side) {
        double noise = estimate.count() < run.rows() ? Math.sqrt(estimate.valueVariance() / estimate.count()) : 0;
        double penalty = run.proximal().value(x);
        // An average of points within a constraint breaks it by rounding at most.
        double value = estimate.value() + (Double.isFinite(penalty) ? penalty : 0);
        return value + side * (2 * noise + Run.ROUNDING * Math.abs(value));
    }

    private boolean isMostlyNoise(Estimate estimate) {
        double norm = run.stationarity(anchor, estimate.gradient());
        return 4 * estimate.gradientVariance() / estimate.count() > norm * norm;
    }

    @Override
    public double[] point() {
        return answer;
    }

    @Override
    public void saveOrRestore(State state) {
        anchor = state.vector("anchor", anchor);
        answer = state.vector("answer", answer);
        atAnchor = state.estimate("at-anchor", atAnchor, run.dimension());
        anchorRows = state.count("anchor-rows", anchorRows, 1, run.rows());
        epochs = state.count("epochs", epochs);
        smoothness = state.number("smoothness", smoothness);
        trust = state.number("trust", trust);
        estimator.saveOrRestore(state.within("estimator"));
    }
}
