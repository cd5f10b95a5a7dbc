package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Dataset;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Seeded rows that can be stored either way. */
record Synthetic(double[][] rows, double[] targets) {
    /** Labels follow a noisy linear rule; {@code classes} is 0 for regression. */
    static Synthetic of(int count, int columns, double filled, int classes, long seed) {
        Random random = new Random(seed);
        double[][] rules = new double[Math.max(1, classes)][];
        Arrays.setAll(rules, c -> random.doubles(columns, -2, 2).toArray());
        double[][] rows = new double[count][columns];
        double[] targets = new double[count];
        for (int i = 0; i < count; i++) {
            double[] row = rows[i];
            Arrays.setAll(row, j -> random.nextDouble() < filled ? random.nextGaussian() : 0);
            double[] scores = Arrays.stream(rules)
                    .mapToDouble(rule -> Vectors.dot(rule, row) + random.nextGaussian())
                    .toArray();
            targets[i] = classes == 0
                    ? scores[0] + 3
                    : IntStream.range(0, classes)
                            .reduce((a, b) -> scores[a] > scores[b] ? a : b)
                            .orElseThrow();
        }
        return new Synthetic(rows, targets);
    }

    Matrix dense() {
        DenseMatrix matrix = new DenseMatrix(rows.length, rows[0].length);
        IntStream.range(0, rows.length).forEach(row -> matrix.setRow(row, rows[row]));
        return matrix;
    }

    Matrix sparse() {
        int[] starts = new int[rows.length + 1];
        IntStream.Builder indices = IntStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        for (int i = 0; i < rows.length; i++) {
            starts[i + 1] = starts[i];
            for (int j = 0; j < rows[i].length; j++) {
                if (rows[i][j] != 0) {
                    indices.add(j);
                    values.add(rows[i][j]);
                    starts[i + 1]++;
                }
            }
        }
        return new SparseMatrix(
                rows[0].length,
                starts,
                indices.build().toArray(),
                values.build().toArray());
    }

    Dataset dataset(boolean dense) {
        Schema schema = new Schema.Positional(rows[0].length);
        return Internals.dataset(Table.of("rows", dense ? dense() : sparse(), schema, Labels.ofNumbers(targets)));
    }
}
