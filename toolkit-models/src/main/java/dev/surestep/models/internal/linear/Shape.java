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

    /** Lets {@code change} work on the entries of a point that belong to one output. */
    void changeOutput(double[] point, int output, Consumer<double[]> change) {
        int outputs = outputs();
        double[] part = new double[point.length / outputs];
        for (int j = 0; j < part.length; j++) {
            part[j] = point[j * outputs + output];
        }
        change.accept(part);
        for (int j = 0; j < part.length; j++) {
            point[j * outputs + output] = part[j];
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
