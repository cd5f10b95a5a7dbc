package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.task.Recipe;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to search. A strength s stands for l1 = s · ratio and l2 = s · (1 − ratio); a penalty with no share in it stays as
 * the recipe has it.
 *
 * @param recipe the rest of the problem, with the solver
 * @param l1Ratio the share of L1 in the strength
 * @param points the length of the path, if that is worked out from the data; null for the default, which may end early
 * @param strengths the path from strong to weak; empty to work it out
 * @param folds the number of folds
 * @param metric what to judge by
 */
public record Search(
        Recipe recipe, double l1Ratio, @Nullable Integer points, List<Double> strengths, int folds, Metric metric) {
    private static final int MOST_POINTS = 10_000;

    public Search {
        if (!(l1Ratio >= 0 && l1Ratio <= 1)) {
            throw new BadInputException("the L1 ratio must be from 0 to 1, but is " + Text.number(l1Ratio));
        }
        if (points != null && (points < 2 || points > MOST_POINTS)) {
            throw new BadInputException("a path needs from 2 to " + MOST_POINTS + " points, but has " + points);
        }
        if (folds < 2) {
            throw new BadInputException("cross-validation needs 2 or more folds, but has " + folds);
        }
        if (!metrics(recipe).contains(metric)) {
            throw new BadInputException(
                    "the " + recipe.loss().name() + " loss has no " + metric + "; its metrics are " + metrics(recipe));
        }
        strengths = strengths.stream()
                .map(strength -> Checks.positive("a strength", strength))
                .distinct()
                .sorted(Comparator.reverseOrder())
                .toList();
    }

    /** Returns the search for L2 over 5 folds, by the loss's first metric. */
    public static Search standard(Recipe recipe) {
        return new Search(recipe, 0, null, List.of(), 5, recipe.loss().usualMetric());
    }

    /** The number of classes is not known yet, so this has the metrics for two. */
    private static List<Metric> metrics(Recipe recipe) {
        return Measures.applyingTo(Readout.of(recipe.loss(), recipe.classifies() ? 2 : 0));
    }

    /** Refuses a recipe that fixes what is searched, since one of the two would be silently ignored. */
    public void requireFreePenalty() {
        boolean fixedL2 = l1Ratio < 1 && (recipe.has(Recipe.L2) || recipe.has(Recipe.INVERSE_STRENGTH));
        if (fixedL2 || (l1Ratio > 0 && recipe.has(Recipe.L1))) {
            throw new BadInputException("the " + (fixedL2 ? "L2" : "L1")
                    + " strength is both given and to be tuned; leave it out, or tune only the other penalty");
        }
    }

    /** Returns the recipe at one strength. */
    public Recipe at(double strength) {
        Recipe penalised = recipe;
        if (l1Ratio > 0) {
            penalised = penalised.with(Recipe.L1, strength * l1Ratio);
        }
        if (l1Ratio < 1) {
            penalised = penalised.with(Recipe.L2, strength * (1 - l1Ratio));
        }
        return penalised;
    }

    /** Returns what a strength is called in tables and figures. */
    public String strengthName() {
        return l1Ratio == 0 ? "l2" : l1Ratio == 1 ? "l1" : "l1 + l2";
    }
}
