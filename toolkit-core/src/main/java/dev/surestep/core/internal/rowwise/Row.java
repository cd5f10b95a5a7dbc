package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.RandomOrder;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.LinearRows;
import java.util.Arrays;

/** One row of a linear objective at a time. The intercept is its last entry, a 1 in the column past the data. */
final class Row {
    final int outputs;
    final int[] columns;
    final double[] values;
    /** The stored values, without the intercept. */
    int stored;

    private final LinearRows rows;
    private final boolean hasIntercept;
    private final double[] scores;
    private int index = -1;
    private int length;

    Row(LinearRows rows, int dimension) {
        this.rows = rows;
        outputs = rows.outputs();
        hasIntercept = dimension > rows.columns() * outputs;
        columns = new int[rows.columns() + 1];
        values = new double[rows.columns() + 1];
        scores = new double[outputs];
    }

    void load(int row) {
        if (row != index) {
            index = row;
            stored = rows.copyRow(row, columns, values);
            columns[stored] = rows.columns();
            values[stored] = 1;
            length = hasIntercept ? stored + 1 : stored;
        }
    }

    /** Returns a bound on the curvature of this row's loss in x. */
    double smoothness() {
        return rows.curvature(index) * Vectors.dot(values, values, length);
    }

    /** Sets the slopes of this row's loss at x. */
    void slopes(double[] x, double[] slopes) {
        rows.slopes(index, scores(x), slopes);
    }

    /** Returns the scores at x, in an array that the next call reuses. */
    double[] scores(double[] x) {
        if (outputs == 1) {
            scores[0] = singleScore(x);
            return scores;
        }
        for (int output = 0; output < outputs; output++) {
            double sum = 0;
            for (int e = 0; e < length; e++) {
                sum += values[e] * x[columns[e] * outputs + output];
            }
            scores[output] = sum;
        }
        return scores;
    }

    /** Returns one output's score at the point a·u + b·v. */
    double score(double a, double[] u, double b, double[] v, int output) {
        double atU = 0;
        double atV = 0;
        for (int e = 0; e < length; e++) {
            int j = columns[e] * outputs + output;
            atU += values[e] * u[j];
            atV += values[e] * v[j];
        }
        return a * atU + b * atV;
    }

    /** Two sums hide the latency of addition, which one output has no other work to fill. */
    private double singleScore(double[] x) {
        double even = 0;
        double odd = length % 2 == 0 ? 0 : values[length - 1] * x[columns[length - 1]];
        for (int e = 0; e < length - 1; e += 2) {
            even += values[e] * x[columns[e]];
            odd += values[e + 1] * x[columns[e + 1]];
        }
        return even + odd;
    }

    /** Adds {@code factor} times the gradient that the slopes from {@code at} on stand for to {@code sum}. */
    void addTo(double[] sum, double factor, double[] slopes, int at) {
        for (int output = 0; output < outputs; output++) {
            double slope = factor * slopes[at + output];
            for (int e = 0; e < length; e++) {
                sum[columns[e] * outputs + output] += slope * values[e];
            }
        }
    }

    /** Fills {@code batch} with distinct rows, drawn by a seed. */
    static void draw(long seed, long rows, int[] batch) {
        if (batch.length == 1) {
            batch[0] = (int) Math.multiplyHigh(seed >>> 1, 2 * rows);
        } else {
            RandomOrder order = new RandomOrder(seed, rows);
            Arrays.setAll(batch, i -> batch.length == rows ? i : (int) order.row(i));
        }
    }
}
