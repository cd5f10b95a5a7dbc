package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Storage;
import java.io.Serializable;

/**
 * The sizes of a linear problem. A point holds the weight of column j for output c at {@code j * outputs + c}, and then
 * the intercepts, as if they were the weights of one more column.
 *
 * @param rows the number of rows
 * @param columns the number of features
 * @param entries the number of stored values
 * @param storage how they are stored
 * @param loss the loss
 * @param intercept whether there are intercepts
 */
public record Shape(long rows, int columns, long entries, Storage storage, Loss loss, boolean intercept)
        implements Serializable {
    public Shape with(Loss other) {
        return new Shape(rows, columns, entries, storage, other, intercept);
    }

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

    /** Returns whether any weight of a point is other than zero. */
    public boolean hasWeights(double[] point) {
        for (int j = 0; j < weights(); j++) {
            if (point[j] != 0) {
                return true;
            }
        }
        return false;
    }

    /** Takes the mean over the outputs off each column's entries, which changes no probability of a softmax. */
    public void removeCommonShift(double[] vector) {
        int outputs = outputs();
        for (int at = 0; loss.isSoftmax() && at < vector.length; at += outputs) {
            double mean = 0;
            for (int c = at; c < at + outputs; c++) {
                mean += vector[c] / outputs;
            }
            for (int c = at; c < at + outputs; c++) {
                vector[c] -= mean;
            }
        }
    }

    public double entriesInRow() {
        return (double) entries / rows;
    }

    /** Returns the share of a row's cells that are stored. */
    public double fill() {
        return entriesInRow() / columns;
    }

    /** Returns the cost of one row's value and gradient, in the rough nanoseconds of {@link Storage}. */
    public double rowCost() {
        return 12.0 * outputs() + storage.productsCost(outputs());
    }

    /** Returns the cost of a pass over some rows, with the work on whole vectors that goes with it. */
    public double passCost(long sampleSize) {
        return sampleSize * rowCost() + 8.0 * dimension();
    }

    /** Returns the cost of one row's outer product among some columns. */
    public double outerProductCost(int width, GramOrder.Precision precision) {
        return precision == GramOrder.Precision.QR
                ? 20.0 * width + width * (width / 4.0)
                : storage.outerProductCost(width, precision == GramOrder.Precision.SINGLE);
    }

    /** Returns the cost of a Cholesky factorisation. */
    public double factorCost(double size) {
        return size * size * (3 + size / (storage.usesBlas() && size >= Cholesky.LEAST_BLAS_SIZE ? 150 : 30));
    }
}
