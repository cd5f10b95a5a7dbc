package dev.surestep.core.internal.scaling;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.LinearRows;
import java.util.Arrays;

/**
 * Importance sampling. A row that is k times as steep as the mean is split into about k equal terms, so that it is drawn
 * k times as often with a k-th of its weight. The step size then follows the mean row rather than the steepest.
 *
 * @param rowOf the row behind each term
 * @param weights the factor on each term, which keeps the mean of all terms that of the rows
 */
record SplitRows(LinearRows rows, int[] rowOf, double[] weights) implements LinearRows {
    /** Splitting gives terms of up to twice the mean, so it gains little unless a row is well beyond that. */
    private static final double UNEVEN = 3;

    /** Returns the rows split, or as they are if that would gain little. */
    static LinearRows of(LinearRows rows, int count, boolean intercept) {
        int[] columns = new int[rows.columns()];
        double[] values = new double[rows.columns()];
        double[] steepness = new double[count];
        for (int row = 0; row < count; row++) {
            int length = rows.copyRow(row, columns, values);
            // A loss whose curvature has no bound is judged by the lengths of its rows.
            double curvature = Double.isFinite(rows.curvature(row)) ? rows.curvature(row) : 1;
            steepness[row] = curvature * (Vectors.dot(values, values, length) + (intercept ? 1 : 0));
        }
        double mean = Arrays.stream(steepness).average().orElseThrow();
        if (!(Arrays.stream(steepness).max().orElseThrow() > UNEVEN * mean) || count > Integer.MAX_VALUE / 3) {
            return rows;
        }
        int[] parts = Arrays.stream(steepness)
                .mapToInt(size -> (int) Math.max(1, Math.ceil(size / mean)))
                .toArray();
        int[] rowOf = new int[Arrays.stream(parts).sum()];
        for (int row = 0, term = 0; row < count; term += parts[row++]) {
            Arrays.fill(rowOf, term, term + parts[row], row);
        }
        double[] weights = Arrays.stream(rowOf)
                .mapToDouble(row -> (double) rowOf.length / count / parts[row])
                .toArray();
        return new SplitRows(rows, rowOf, weights);
    }

    @Override
    public long terms(long rowCount) {
        return rowOf.length;
    }

    @Override
    public int columns() {
        return rows.columns();
    }

    @Override
    public int outputs() {
        return rows.outputs();
    }

    @Override
    public long entries() {
        return rows.entries();
    }

    @Override
    public int copyRow(int term, int[] columns, double[] values) {
        return rows.copyRow(rowOf[term], columns, values);
    }

    @Override
    public double curvature(int term) {
        return weights[term] * rows.curvature(rowOf[term]);
    }

    @Override
    public void slopes(int term, double[] scores, double[] slopes) {
        rows.slopes(rowOf[term], scores, slopes);
        Vectors.scale(slopes, weights[term]);
    }
}
