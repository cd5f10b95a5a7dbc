package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowRange;
import java.util.Arrays;
import java.util.stream.IntStream;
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

    /** Returns the same rows with other weights, of any total. */
    public Examples withWeights(double[] others) {
        double[] relative = others.clone();
        Vectors.scale(relative, others.length / Vectors.sum(others));
        return new Examples(matrix, targets, relative, offsets);
    }

    /** Returns a copy of some rows, with their weights as they are. */
    public Examples select(int[] rows) {
        return new Examples(
                matrix.select(rows),
                at(targets, rows),
                weights == null ? null : at(weights, rows),
                offsets == null ? null : at(offsets, rows));
    }

    private static double[] at(double[] numbers, int[] rows) {
        return Arrays.stream(rows).mapToDouble(row -> numbers[row]).toArray();
    }

    /** Returns some consecutive rows, with their weights as they are. */
    public Examples range(int first, int count) {
        return new Examples(
                new RowRange(matrix, first, count),
                Arrays.copyOfRange(targets, first, first + count),
                weights == null ? null : Arrays.copyOfRange(weights, first, first + count),
                offsets == null ? null : Arrays.copyOfRange(offsets, first, first + count));
    }

    /** Does the work of {@link Rows#leastSample()}. */
    public long leastSample(Loss loss) {
        long[] classRows = new long[loss.classifies() ? Math.max(2, loss.outputs()) : 0];
        for (int row = 0; classRows.length > 0 && row < targets.length; row++) {
            classRows[(int) targets[row]]++;
        }
        return Rows.leastSample(
                targets.length, weights == null ? 1 : Vectors.squaredNorm(weights) / weights.length, classRows);
    }

    public double weight(int row) {
        return weights == null ? 1 : weights[row];
    }

    /** Returns the interquartile range of the distinct targets that have weight; infinite if there is only one. */
    public double targetSpread() {
        double[] distinct = IntStream.range(0, targets.length)
                .filter(row -> weight(row) > 0)
                .mapToDouble(row -> targets[row])
                .sorted()
                .toArray();
        int last = 0;
        for (double target : distinct) {
            if (target != distinct[last]) {
                distinct[++last] = target;
            }
        }
        return last == 0 ? Double.POSITIVE_INFINITY : distinct[Math.max(1, (int) (0.75 * last))] - distinct[last / 4];
    }

    /** Returns the least weight that is not zero. */
    public double leastWeight() {
        return weights == null
                ? 1
                : Arrays.stream(weights).filter(weight -> weight > 0).min().orElse(1);
    }
}
