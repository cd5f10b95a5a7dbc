package dev.surestep.models.internal.data;

import java.util.Locale;

/** A column of numbers that takes part in training, but is neither a feature nor the label. */
public enum SideColumn {
    WEIGHT,
    OFFSET,
    EXPOSURE;

    /** Tells whether a model that was trained with such a column needs it in order to predict. */
    public boolean isNeededToPredict() {
        return this != WEIGHT;
    }

    /** Returns the method that names such a column, for messages. */
    public Hint option() {
        return switch (this) {
            case WEIGHT -> Hint.WEIGHT;
            case OFFSET -> Hint.OFFSET;
            case EXPOSURE -> Hint.EXPOSURE;
        };
    }

    /** Returns the table with this column's values. */
    public Table addTo(Table table, double[] values, boolean isPart) {
        return switch (this) {
            case WEIGHT -> table.withWeights(values, isPart);
            case OFFSET -> table.withOffsets(values);
            case EXPOSURE -> table.withExposures(values);
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
