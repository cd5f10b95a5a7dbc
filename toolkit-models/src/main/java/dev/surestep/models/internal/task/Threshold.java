package dev.surestep.models.internal.task;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.util.Locale;

/**
 * How the threshold of a classifier is set.
 *
 * @param goal what it is for
 * @param level the probability, the precision or the recall
 */
public record Threshold(Goal goal, double level) {
    /** What a threshold is for. */
    public enum Goal {
        PROBABILITY,
        F1,
        PRECISION,
        RECALL
    }

    public Threshold {
        if (goal != Goal.F1 && !(level > 0 && (level < 1 || (level == 1 && goal != Goal.PROBABILITY)))) {
            throw new BadInputException("a threshold's " + goal.name().toLowerCase(Locale.ROOT)
                    + " must lie between 0 and 1, but is " + Text.number(level));
        }
    }

    @Override
    public String toString() {
        return goal == Goal.F1
                ? "f1"
                : (goal == Goal.PROBABILITY ? "" : goal.name().toLowerCase(Locale.ROOT) + "=") + Text.number(level);
    }
}
