package dev.surestep.core.internal.structure;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a linear objective knows of itself. Any other has {@link #NONE}.
 *
 * @param ridge the quadratic penalty that is part of every estimate
 * @param rowSource gives the rows if they are in memory, and otherwise null
 * @param geometry the variables in which it is well conditioned
 * @param certifier what proves a point
 * @param isRescaled whether its variables have been changed, after which an estimate's gradient variance means nothing
 */
public record LinearStructure(
        Ridge ridge,
        Supplier<@Nullable LinearRows> rowSource,
        @Nullable Geometry geometry,
        @Nullable Certifier certifier,
        boolean isRescaled) {
    public static final LinearStructure NONE = new LinearStructure(Ridge.of(0, 0), () -> null, null, null, false);

    public @Nullable LinearRows rows() {
        return rowSource.get();
    }

    /** Returns what still holds once (pull/2)·‖x − centre‖² is added. */
    public LinearStructure pulled(double pull, double[] centre) {
        return new LinearStructure(ridge.pulled(pull, centre), rowSource, null, null, isRescaled);
    }
}
