package dev.surestep.models.internal.data;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A number for each row that takes part in training, but is neither a feature nor the label. */
public enum SideColumn {
    WEIGHT("a weight must be finite and 0 or more"),
    OFFSET("an offset must be finite"),
    EXPOSURE("an exposure must be finite and 0 or more"),
    /** Rows with one value stay on one side of every split. */
    GROUP("a group must be given"),
    /** Held-out rows come after the training rows. */
    TIME("a time must be given and finite"),
    /** The user's own fold; a row with a negative one is never held out. */
    FOLD("a fold must be finite");

    private final String rule;

    SideColumn(String rule) {
        this.rule = rule;
    }

    /** Tells whether a model that was trained with such a column needs it in order to predict. */
    public boolean isNeededToPredict() {
        return this == OFFSET || this == EXPOSURE;
    }

    /** Returns what is wrong with a value, or null. */
    public @Nullable String fault(double value) {
        return Double.isFinite(value) && (value >= 0 || (this != WEIGHT && this != EXPOSURE))
                ? null
                : rule + ", but is " + Text.number(value);
    }

    /** Returns the method that names such a column, for messages. */
    public Hint option() {
        return switch (this) {
            case WEIGHT -> Hint.WEIGHT;
            case OFFSET -> Hint.OFFSET;
            case EXPOSURE -> Hint.EXPOSURE;
            case GROUP, FOLD -> Hint.GROUP;
            case TIME -> Hint.TIME;
        };
    }

    /** Returns the number that stands for the name of a group. */
    public static double group(String name) {
        return (double) (NameIndex.fold(name).chars().asLongStream().reduce(0, Seeds::mix) >>> 11);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
