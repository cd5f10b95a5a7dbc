package dev.surestep.models.internal.tuning;

import dev.surestep.core.internal.driver.Plan;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.task.Recipe;

/**
 * The gap to which a fold's fit is proved. A gap g moves a held-out score by less than √g of itself, so a fit that scores far from the best
 * may be rough without changing the choice.
 *
 * @param least the gap of a fit that may be the best
 * @param most the gap of one that is far from it
 */
record Exactness(double least, double most) {
    /** Near the best, the gap is at most this, and at most the next over the root of the rows. Both are far below a standard error. */
    private static final double NEAR = 1e-4;

    private static final double NEAR_TIMES_ROOT = 0.02;

    private static final double FAR = 1e-2;

    /** A score's excess over the best must be this many times the root of the gap. */
    private static final double MARGIN = 3;

    /** A user's tolerance holds for every fit. So does the default under a metric that counts rows, since it moves by whole rows. */
    static Exactness of(Search search, int rows) {
        Plan plan = Plan.of(search.recipe().get(Recipe.SOLVER));
        return plan.hasTolerance || Measures.of(search.metric()).oftenTies()
                ? new Exactness(plan.tolerance, plan.tolerance)
                : new Exactness(Math.max(plan.tolerance, Math.min(NEAR, NEAR_TIMES_ROOT / Math.sqrt(rows))), FAR);
    }

    /** Returns the gap for a score that exceeds the best by some share. */
    double at(double excess) {
        return excess > 0 ? Math.max(least, Math.min(most, Math.pow(excess / MARGIN, 2))) : least;
    }
}
