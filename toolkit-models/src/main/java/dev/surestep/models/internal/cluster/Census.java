package dev.surestep.models.internal.cluster;

import dev.surestep.models.internal.linear.Centre;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What the driver learns about one partition. Rows without weight are left out of it.
 *
 * @param rows the number of rows
 * @param width the number of features; −1 if there is no row
 * @param entries the number of stored values
 * @param dense whether products run on BLAS
 * @param totalWeight the sum of the weights
 * @param leastWeight the least of them
 * @param squaredWeights the sum of their squares
 * @param classes the distinct labels, if those were asked for, up to one more than the limit
 * @param classRows the rows of each
 * @param centre the offsets of its columns
 * @param largest the largest magnitude of a value
 * @param fingerprint changes when the rows do, but not with their order
 * @param fault the first thing wrong with a row. It is not thrown, because Spark would retry the task.
 */
public record Census(
        int rows,
        int width,
        long entries,
        boolean dense,
        double totalWeight,
        double leastWeight,
        double squaredWeights,
        double[] classes,
        long[] classRows,
        Centre centre,
        double largest,
        long fingerprint,
        @Nullable String fault)
        implements Serializable {
    static Census ofNoRows(@Nullable String fault) {
        return new Census(
                0, -1, 0, false, 0, Double.POSITIVE_INFINITY, 0, new double[0], new long[0], Centre.NONE, 0, 0, fault);
    }

    static void requireSameWidth(int width, int other, ColumnRoles columns) {
        if (width != other) {
            throw ColumnRoles.fault(
                    columns.features(), "the rows differ in size: one has " + width + " features and another " + other);
        }
    }
}
