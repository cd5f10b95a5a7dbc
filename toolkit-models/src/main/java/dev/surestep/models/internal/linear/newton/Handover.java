package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.Stop;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.linear.Shape;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Backs a Newton method with the interior-point method, where the loss or the penalty has kinks. The first takes cheap steps, but their
 * number has no bound. The second needs a few dozen whatever the data, but each factors an exact Hessian. So the first runs until it has
 * cost as much as the second would, and whichever stalls gives way to the other.
 */
final class Handover implements Iteration {
    private static final Logger LOG = LoggerFactory.getLogger(Handover.class);

    /** The usual iterations of the interior-point method, and the passes in each. */
    private static final double ITERATIONS = 25;

    private static final double PASSES = 8;

    /** In nanoseconds: the most that it may cost at all, which is some minutes. */
    private static final double MOST_COST = 2e11;

    /** Passes cost more than their estimate where steps iterate over single columns, so there is a limit on them too. */
    private static final double MOST_PASSES = 1500;

    /** The steps crawl once this many, and a third of all, have been this short, and then get a share of their allowance. */
    private static final int CRAWLING_STEPS = 6;

    private static final double SHORT_STEP = 0.05;
    private static final double CRAWLING_SHARE = 1.0 / 8;

    private final Run run;
    private final Goal goal;
    private final Iteration newton;
    private final double interiorCost;
    private @Nullable InteriorPoint interior;
    private boolean hasTriedInterior;
    private long steps;
    private long shortSteps;

    Handover(Run run, Goal goal, Iteration newton) {
        this.run = run;
        this.goal = goal;
        this.newton = newton;
        Shape shape = goal.rows().shape();
        interiorCost = ITERATIONS * (InteriorPoint.factorCost(goal) + PASSES * shape.passCost(shape.rows()));
        hasTriedInterior = !(interiorCost < MOST_COST);
    }

    @Override
    public void step() {
        if (!hasTriedInterior && isInteriorDue()) {
            enter("it is the cheaper way");
        }
        try {
            current().step();
            steps++;
            shortSteps += run.stepSize() < SHORT_STEP ? 1 : 0;
        } catch (Halt halt) {
            if (halt.stop != Stop.STALLED || (interior == null && hasTriedInterior)) {
                throw halt;
            }
            if (interior == null) {
                enter("Newton's method stalls");
            } else {
                LOG.debug("the interior-point method stalls");
                run.startOver();
                interior = null;
            }
        }
    }

    /** With kinks in both the loss and the penalty, Newton's steps on wide data are always many. Each counts as part of a factorisation. */
    private boolean isInteriorDue() {
        Shape shape = goal.rows().shape();
        double spent = Math.max(run.passes() * shape.passCost(shape.rows()), steps * interiorCost / ITERATIONS / 3);
        return (!goal.penalty().isSmooth() && !shape.loss().isSmooth() && shape.columns() > shape.rows())
                || spent >= interiorCost * (shortSteps >= Math.max(CRAWLING_STEPS, steps / 3) ? CRAWLING_SHARE : 1)
                || run.passes() > MOST_PASSES;
    }

    private void enter(String cause) {
        LOG.debug("pass {}: the interior-point method takes over, since {}", Math.round(run.passes()), cause);
        run.startOver();
        hasTriedInterior = true;
        interior = new InteriorPoint(run, goal, newton.point());
    }

    private Iteration current() {
        return interior == null ? newton : interior;
    }

    @Override
    public double[] point() {
        return current().point();
    }

    @Override
    public void saveOrRestore(State state) {
        steps = state.count("handover.steps", steps);
        shortSteps = state.count("handover.short-steps", shortSteps);
        hasTriedInterior = state.flag("handover.tried", hasTriedInterior);
        newton.saveOrRestore(state);
        if (state.flag("handover.done", interior != null)) {
            interior = interior == null ? new InteriorPoint(run, goal, newton.point()) : interior;
            interior.saveOrRestore(state.within("interior"));
        }
    }
}
