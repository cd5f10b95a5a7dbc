package dev.surestep.models.internal.cluster;

import dev.surestep.core.BadInputException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The names of the columns that a fit reads, for its messages. One that is not used is null.
 *
 * @param features the column of the features, or the first of them
 * @param label the column to predict
 * @param weight the rows' weights
 * @param offset what is added to the score
 * @param exposure what is added as its logarithm
 */
public record ColumnRoles(
        String features,
        String label,
        @Nullable String weight,
        @Nullable String offset,
        @Nullable String exposure) implements Serializable {
    boolean hasOffsets() {
        return offset != null || exposure != null;
    }

    public static BadInputException fault(@Nullable String column, String cause) {
        return new BadInputException("column '" + column + "': " + cause);
    }
}
