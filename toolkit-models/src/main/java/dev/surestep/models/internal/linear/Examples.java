package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Rows in memory, ready for a loss.
 *
 * @param matrix the features
 * @param targets each row's number, or the position of its class
 * @param weights each row's weight over the mean weight; null when all are 1
 * @param offsets what is added to each row's score for each output; null for nothing
 */
public record Examples(Matrix matrix, double[] targets, double @Nullable [] weights, double @Nullable [] offsets) {
    public Examples(Matrix matrix, double[] targets, double @Nullable [] weights) {
        this(matrix, targets, weights, null);
    }

    public static Examples of(Table table, double[] targets) {
        double[] given = table.weights();
        double mean = table.totalWeight() / table.rows();
        return new Examples(
                table.matrix(),
                targets,
                given == null
                        ? null
                        : Arrays.stream(given).map(weight -> weight / mean).toArray(),
                table.totalOffsets());
    }

    Examples with(Matrix other) {
        return new Examples(other, targets, weights, offsets);
    }

    public double weight(int row) {
        return weights == null ? 1 : weights[row];
    }

    /** Returns the least weight that is not zero. */
    public double leastWeight() {
        return weights == null
                ? 1
                : Arrays.stream(weights).filter(weight -> weight > 0).min().orElse(1);
    }
}
