package dev.surestep.models.internal.data;

import dev.surestep.models.internal.matrix.Matrix;

/** The standard deviation of each feature. */
public final class Spreads {
    /** Some hundred rounding errors, as a chain of arithmetic leaves them. Nanoseconds since 1970 vary by more within 0.1 ms. */
    private static final double ROUNDING = 5e-14;

    private Spreads() {}

    /** Returns whether a column's spread is no more than rounding would give to values of its size. */
    public static boolean isRounding(double spread, double mean) {
        return spread <= ROUNDING * Math.abs(mean);
    }

    /** Returns them under the row weights, dividing by the total weight. A feature that is constant but for rounding gets exactly 0. */
    public static double[] of(Table table) {
        Matrix matrix = table.matrix();
        int[] columns = new int[matrix.columns()];
        double[] values = new double[columns.length];
        // Welford's updates over the values that are stored; the zeros join at the end.
        double[] weights = new double[columns.length];
        double[] means = new double[columns.length];
        double[] squares = new double[columns.length];
        double total = 0;
        for (int row = 0; row < matrix.rows(); row++) {
            double weight = table.weight(row);
            total += weight;
            for (int k = weight > 0 ? matrix.copyRow(row, columns, values) - 1 : -1; k >= 0; k--) {
                int j = columns[k];
                double distance = values[k] - means[j];
                weights[j] += weight;
                means[j] += distance * (weight / weights[j]);
                squares[j] += weight * distance * (values[k] - means[j]);
            }
        }
        double[] spreads = new double[columns.length];
        for (int j = 0; j < spreads.length; j++) {
            double stored = weights[j] / total;
            spreads[j] = Math.hypot(Math.sqrt(squares[j] / total), means[j] * Math.sqrt(stored * (1 - stored)));
            spreads[j] = isRounding(spreads[j], means[j]) ? 0 : spreads[j];
        }
        return spreads;
    }
}
