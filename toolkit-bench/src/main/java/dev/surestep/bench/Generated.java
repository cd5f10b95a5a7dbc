package dev.surestep.bench;

import dev.surestep.models.Dataset;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded two-class problems of any size, whose labels follow a noisy linear rule. */
final class Generated {
    private Generated() {}

    static Dataset dense(int rows, int columns) {
        SplittableRandom random = new SplittableRandom(1);
        DenseMatrix matrix = new DenseMatrix(rows, columns);
        double[] values = new double[columns];
        for (int row = 0; row < rows; row++) {
            Arrays.setAll(values, j -> random.nextDouble() - 0.5);
            matrix.setRow(row, values);
        }
        return labelled(matrix);
    }

    /** Neighbouring features have a correlation of 0.9, units from 0.01 to 1,000, and means of a few deviations. */
    static Dataset raw(int rows, int columns, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] units =
                random.doubles(columns, -2, 3).map(power -> Math.pow(10, power)).toArray();
        double[] means = random.doubles(columns, 0, 5).toArray();
        double[] rule = random.doubles(columns, -0.5, 0.5).toArray();
        DenseMatrix matrix = new DenseMatrix(rows, columns);
        double[] values = new double[columns];
        double[] labels = new double[rows];
        for (int row = 0; row < rows; row++) {
            double standard = random.nextGaussian();
            double score = 0;
            for (int j = 0; j < columns; j++) {
                standard = 0.9 * standard + Math.sqrt(1 - 0.9 * 0.9) * random.nextGaussian();
                score += rule[j] * standard;
                values[j] = units[j] * (means[j] + standard);
            }
            matrix.setRow(row, values);
            labels[row] = random.nextDouble() < 1 / (1 + Math.exp(-score)) ? 1 : 0;
        }
        return Internals.dataset(
                Table.of("generated", matrix, new Schema.Positional(columns), Labels.ofNumbers(labels)));
    }

    /** Each row has one value in each of {@code filled} equal bands of columns. */
    static Dataset sparse(int rows, int columns, int filled) {
        SplittableRandom random = new SplittableRandom(1);
        int band = columns / filled;
        int[] starts = IntStream.rangeClosed(0, rows).map(row -> row * filled).toArray();
        int[] indices = new int[rows * filled];
        double[] values = new double[indices.length];
        Arrays.setAll(indices, e -> e % filled * band + random.nextInt(band));
        Arrays.setAll(values, e -> random.nextDouble() - 0.5);
        return labelled(new SparseMatrix(columns, starts, indices, values));
    }

    private static Dataset labelled(Matrix matrix) {
        SplittableRandom random = new SplittableRandom(2);
        double[] rule = random.doubles(matrix.columns(), -1, 1).toArray();
        int[] columns = new int[rule.length];
        double[] values = new double[rule.length];
        double[] labels = new double[matrix.rows()];
        for (int row = 0; row < labels.length; row++) {
            double score = 0;
            for (int e = matrix.copyRow(row, columns, values) - 1; e >= 0; e--) {
                score += rule[columns[e]] * values[e];
            }
            labels[row] = random.nextDouble() < 1 / (1 + Math.exp(-score)) ? 1 : 0;
        }
        return Internals.dataset(
                Table.of("generated", matrix, new Schema.Positional(rule.length), Labels.ofNumbers(labels)));
    }
}
