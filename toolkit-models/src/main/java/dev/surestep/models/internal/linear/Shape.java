package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.loss.Loss;
import java.io.Serializable;
import java.util.function.Consumer;

/**
 * The sizes of a linear problem. A point holds the weight of column j for output c at {@code j * outputs + c}, and then
 * the intercepts, as if they were the weights of one more column.
 *
 * @param rows the number of rows
 * @param columns the number of features
 * @param entries the number of stored values
 * @param dense whether products run on BLAS
 * @param loss the loss
 * @param intercept whether there are intercepts
 */
public record Shape(long rows, int columns, long entries, boolean dense, Loss loss, boolean intercept)
        implements Serializable {
    private static final int COLUMNS_IN_CACHE = 128;

    public int outputs() {
        return loss.outputs();
    }

    /** Returns the number of penalised entries of a point. */
    public int weights() {
        return columns * outputs();
    }

    public int intercepts() {
        return intercept ? outputs() : 0;
    }

    public int dimension() {
        return weights() + intercepts();
    }

    /** Splits a point into one vector for each output, lets {@code change} work on those, and joins them again. */
    void changeByOutput(double[] point, Consumer<double[][]> change) {
        double[][] parts = new double[outputs()][point.length / outputs()];
        for (int from = 0; from < parts[0].length; from += COLUMNS_IN_CACHE) {
            for (int output = 0; output < parts.length; output++) {
                copy(point, output, parts[output], from, true);
            }
        }
        change.accept(parts);
        for (int from = 0; from < parts[0].length; from += COLUMNS_IN_CACHE) {
            for (int output = 0; output < parts.length; output++) {
                copy(point, output, parts[output], from, false);
            }
        }
    }

    private void copy(double[] point, int output, double[] part, int from, boolean toPart) {
        int outputs = outputs();
        for (int j = from, end = Math.min(part.length, from + COLUMNS_IN_CACHE); j < end; j++) {
            if (toPart) {
                part[j] = point[j * outputs + output];
            } else {
                point[j * outputs + output] = part[j];
            }
        }
    }

    // The costs below are rough nanoseconds. They only choose between algorithms, and never depend on a clock, so that
    // a seed always gives the same model.

    /** Returns the cost of one row's value and gradient. */
    public double rowCost() {
        return 12.0 * outputs() + (double) entries / rows * (dense ? 0.25 + 0.08 * outputs() : 1.2 * outputs());
    }

    /** Returns the cost of one row's outer product among some columns. */
    public double outerProductCost(int width) {
        double filled = Math.min(width, (double) entries / rows);
        return 20 + (dense ? columns / 2.0 + width * (width / 50.0) : filled * filled / 2);
    }
}
