package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.Products;
import dev.surestep.models.internal.matrix.RowReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's workspace, and the steps of a pass on its current block of rows. */
final class Lane implements AutoCloseable {
    final Products products;

    /** The block's scores, or other numbers for each of its rows and outputs. */
    final double[] scores;

    /** The block's weighted losses. */
    final double[] losses;

    private final Shape shape;
    private final int outputs;
    private @Nullable RowReader reader;
    private int[] rows = {};
    private int from;
    private int count;

    Lane(Matrix matrix, Shape shape, int outputs) {
        this.shape = shape;
        this.outputs = outputs;
        products = matrix.products(outputs);
        scores = new double[products.blockRows() * outputs];
        losses = new double[products.blockRows()];
    }

    /** Runs {@code work} on each block of {@code rows[begin]} to {@code rows[end - 1]}. */
    void forBlocks(int[] rows, int begin, int end, Runnable work) {
        this.rows = rows;
        for (from = begin; from < end; from += count) {
            count = Math.min(products.blockRows(), end - from);
            products.select(rows, from, count);
            work.run();
        }
    }

    /** Returns this thread's reader of a matrix, which must be the same in every call. */
    RowReader reader(Matrix matrix) {
        if (reader == null) {
            reader = matrix.reader();
        }
        return reader;
    }

    int count() {
        return count;
    }

    /** Returns the position in the sample of the block's first row. */
    int position() {
        return from;
    }

    int row(int i) {
        return rows[from + i];
    }

    /** Computes the block's scores; the products already hold the weights of {@code x}, unless all are zero. */
    void forward(double[] x, boolean hasWeights) {
        if (hasWeights) {
            products.scores(scores);
        } else {
            Arrays.fill(scores, 0);
        }
        for (int c = 0; c < shape.intercepts(); c++) {
            double intercept = x[shape.weights() + c];
            for (int i = c; i < count * outputs; i += outputs) {
                scores[i] += intercept;
            }
        }
    }

    void addOffsets(double @Nullable [] offsets) {
        for (int i = 0; offsets != null && i < count; i++) {
            for (int c = 0; c < outputs; c++) {
                scores[i * outputs + c] += offsets[rows[from + i] * outputs + c];
            }
        }
    }

    /** Copies the block's scores or slopes into an array for the whole sample. */
    void keep(double[] kept) {
        System.arraycopy(scores, 0, kept, from * outputs, count * outputs);
    }

    void recall(double[] kept) {
        System.arraycopy(kept, from * outputs, scores, 0, count * outputs);
    }

    /** Fills the losses, and turns the scores into slopes. A row without weight has neither. */
    void applyLoss(Loss loss, Examples examples) {
        double[] targets = examples.targets();
        double[] weights = examples.weights();
        for (int i = 0; weights == null && i < count; i++) {
            losses[i] = loss.evaluate(scores, i * outputs, targets[rows[from + i]], scores);
        }
        for (int i = 0; weights != null && i < count; i++) {
            double weight = weights[rows[from + i]];
            losses[i] = weight == 0 ? 0 : weight * loss.evaluate(scores, i * outputs, targets[rows[from + i]], scores);
            for (int at = i * outputs; weight == 0 && at < (i + 1) * outputs; at++) {
                scores[at] = 0;
            }
        }
    }

    double totalLoss() {
        double total = 0;
        for (int i = 0; i < count; i++) {
            total += losses[i];
        }
        return total;
    }

    void weighSlopes(double @Nullable [] weights) {
        for (int i = 0; weights != null && i < count; i++) {
            for (int c = 0; c < outputs; c++) {
                scores[i * outputs + c] *= weights[rows[from + i]];
            }
        }
    }

    /** Adds the block's transpose times its slopes to {@code sum}, by the products' next flush. */
    void backward(double[] sum) {
        products.addGradient(scores, sum);
        for (int c = 0; shape.intercept() && c < outputs; c++) {
            double total = 0;
            for (int i = c; i < count * outputs; i += outputs) {
                total += scores[i];
            }
            sum[shape.columns() * outputs + c] += total;
        }
    }

    @Override
    public void close() {
        products.close();
    }
}
