package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.curvature.Curvature;
import dev.surestep.models.internal.linear.curvature.Step;
import dev.surestep.models.internal.loss.Loss;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Newton's method on one smooth problem: a step from {@link Curvature}, and then its size from a line search. */
final class Newton {
    private static final Logger LOG = LoggerFactory.getLogger(Newton.class);

    /** A step of size 1 is kept if it leaves at most this share of the slope, which saves searching. */
    private static final double GOOD_ENOUGH = 0.6;

    /** With less than this left, the next step is expected to be right too, and is evaluated without a search. */
    private static final double ABOUT_RIGHT = 0.3;

    /** The same holds after a search that ends this near a size of 1. */
    private static final double NEAR_ONE = 0.4;

    /** A step that must be shortened fourfold switches on this much damping, and good steps wear it down until it is dropped. */
    private static final double FIRST_DAMPING = 1e-2;

    private static final double LEAST_DAMPING = 1e-6;

    final Curvature curvature;
    private final Run run;
    private final double level;
    private boolean trusting;
    private double damping;

    /** The size of the latest step, and the share of its slope that a size of 1 left. */
    double stepSize = 1;

    /** Whether a point may take its scores from the one before; a checkpoint must then hold them, by {@code Iterate.saveOrRestore}. */
    boolean updatesScores;

    /** Starts the method; {@code level} is the share of the slope at which a line search ends. */
    Newton(Run run, Curvature curvature, Loss loss, double level, boolean isCold) {
        this.run = run;
        this.level = level;
        this.curvature = curvature;
        trusting = loss.isQuadratic() || curvature.isFactored();
        damping = isCold && !loss.isQuadratic() && !loss.classifies() ? 1 : 0;
    }

    Step step(Iterate at, double goal) {
        return curvature.step(at, damping, goal);
    }

    /** Returns the next point, or null if none along the step is lower. A short step goes no further than size 1. */
    @Nullable
    Iterate move(Iterate from, Step step, boolean isShort) {
        if (!(step.slope() < 0)) {
            return null;
        }
        StepSize search = new StepSize(from, step);
        Iterate to = from.rows().isDistributed() ? searchByJobs(from, search) : searchInMemory(search, isShort);
        if (to == null || !to.isFinite() || Arrays.equals(to.x(), from.x())) {
            trusting = false;
            return null;
        }
        run.describe(stepSize, from.sample().size(), from.sample().size());
        LOG.debug("pass {}: a step of size {} to the objective {}", Math.round(run.passes()), stepSize, to.objective());
        curvature.learn(from, step, stepSize, to);
        if (stepSize < 0.25
                && !from.shape().loss().isQuadratic()
                && !from.shape().loss().isSoftmax()) {
            damping = Math.min(1, Math.max(FIRST_DAMPING, 10 * damping));
        } else if (stepSize > 0.5) {
            damping = damping < LEAST_DAMPING ? 0 : damping / (stepSize > 0.9 ? 100 : 10);
        }
        return to;
    }

    private @Nullable Iterate searchInMemory(StepSize search, boolean isShort) {
        if (trusting || isShort) {
            Iterate reached = search.reach(1, updatesScores);
            StepSize.Trial trial = search.of(1, reached);
            double left = Math.abs(search.slopeLeft(trial));
            if (search.descends(trial) && left <= GOOD_ENOUGH) {
                trusting = left <= ABOUT_RIGHT;
                stepSize = 1;
                return reached;
            }
        }
        stepSize = search.search(search.onScores(), level);
        trusting = Math.abs(stepSize - 1) <= NEAR_ONE && level >= 0.1;
        return stepSize == 0 ? null : search.reach(stepSize, updatesScores);
    }

    /** Each trial is a job, so it brings the gradient along and the search is content with little. */
    private @Nullable Iterate searchByJobs(Iterate from, StepSize search) {
        Iterate[] latest = {from};
        double[] latestSize = {0};
        stepSize = search.search(
                size -> {
                    latest[0] = search.reach(size, false);
                    latestSize[0] = size;
                    return search.of(size, latest[0]);
                },
                0.9);
        return stepSize == 0 ? null : stepSize == latestSize[0] ? latest[0] : search.reach(stepSize, updatesScores);
    }

    void saveOrRestore(State state, int dimension, Function<double[], Iterate> evaluate) {
        trusting = state.flag("trusting", trusting);
        damping = state.size("damping", damping);
        stepSize = state.size("step-size", stepSize);
        curvature.saveOrRestore(state.within("curvature"), dimension, evaluate);
    }
}
