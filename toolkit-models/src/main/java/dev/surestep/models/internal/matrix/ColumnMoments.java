package dev.surestep.models.internal.matrix;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The weighted mean and spread of each column of a matrix, gathered a row at a time by Welford's updates. Absent entries count as 0. */
public final class ColumnMoments {
    /** Some hundred rounding errors, as a chain of arithmetic leaves them. Nanoseconds since 1970 vary by more within 0.1 ms. */
    private static final double ROUNDING = 5e-14;

    // These are of the stored values; the zeros join at the end.
    private final double[] stored;
    private final double[] means;
    private final double[] squares;
    private final double[] lows;
    private final double[] highs;
    private final double[] nonZero;
    private double total;
    private boolean areFull = true;

    public ColumnMoments(int count) {
        stored = new double[count];
        means = new double[count];
        squares = new double[count];
        lows = new double[count];
        highs = new double[count];
        nonZero = new double[count];
        Arrays.fill(lows, Double.POSITIVE_INFINITY);
        Arrays.fill(highs, Double.NEGATIVE_INFINITY);
    }

    public static ColumnMoments of(Matrix matrix, int[] rows, IntToDoubleFunction weight) {
        ColumnMoments moments = new ColumnMoments(matrix.columns());
        int[] columns = new int[matrix.columns()];
        double[] values = new double[columns.length];
        for (int row : rows) {
            moments.add(columns, values, matrix.copyRow(row, columns, values), weight.applyAsDouble(row));
        }
        return moments;
    }

    public void add(int[] columns, double[] values, int count, double weight) {
        if (!(weight > 0)) {
            return;
        }
        total += weight;
        areFull &= count == means.length;
        if (areFull) {
            addFull(values, weight);
            return;
        }
        for (int e = 0; e < count; e++) {
            int j = columns[e];
            double distance = values[e] - means[j];
            stored[j] += weight;
            means[j] += distance * (weight / stored[j]);
            squares[j] += weight * distance * (values[e] - means[j]);
            nonZero[j] += weight * Math.abs(Math.signum(values[e]));
            lows[j] = Math.min(lows[j], values[e]);
            highs[j] = Math.max(highs[j], values[e]);
        }
    }

    /** The same in loops simple enough for the compiler to vectorise. */
    private void addFull(double[] row, double weight) {
        double share = weight / total;
        for (int j = 0; j < means.length; j++) {
            double distance = row[j] - means[j];
            means[j] += distance * share;
            squares[j] += weight * distance * (row[j] - means[j]);
        }
        for (int j = 0; j < means.length; j++) {
            nonZero[j] += weight * Math.min(1, Math.abs(row[j]) * Double.MAX_VALUE);
            stored[j] += weight;
        }
        for (int j = 0; j < means.length; j++) {
            lows[j] = Math.min(lows[j], row[j]);
            highs[j] = Math.max(highs[j], row[j]);
        }
    }

    public double totalWeight() {
        return total;
    }

    /** Returns the share of the rows that store a value in a column. */
    public double fill(int column) {
        return stored[column] / total;
    }

    public double nonZeroShare(int column) {
        return nonZero[column] / total;
    }

    public double mean(int column) {
        return means[column] * fill(column);
    }

    /** Returns the standard deviation, which is not finite where squaring the values overflows. */
    public double deviation(int column) {
        return Math.hypot(
                Math.sqrt(squares[column] / total), means[column] * Math.sqrt(fill(column) * (1 - fill(column))));
    }

    /** Returns the standard deviation, or exactly 0 for a column that is constant but for rounding. */
    public double spread(int column) {
        return isRounding(deviation(column), means[column]) ? 0 : deviation(column);
    }

    /** Returns whether a spread is no more than rounding would give to values of some size. */
    public static boolean isRounding(double spread, double mean) {
        return spread <= ROUNDING * Math.abs(mean);
    }

    /** Returns the greatest distance of a value from the mean. */
    public double reach(int column) {
        double ofStored = Math.max(highs[column] - mean(column), mean(column) - lows[column]);
        return Math.max(ofStored, fill(column) < 1 ? Math.abs(mean(column)) : 0);
    }
}
