package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Products;

/** One thread's workspace, and the steps of a pass on its current block of rows. */
final class Lane implements AutoCloseable {
    final Products products;
    /** The block's scores, which {@link #applyLoss} turns into slopes. */
    final double[] scores;
    /** The block's weighted losses. */
    final double[] losses;

    private final Examples examples;
    private final Loss loss;
    private final int outputs;
    private int[] rows = {};
    private int from;
    private int count;

    Lane(Examples examples, Loss loss) {
        this.examples = examples;
        this.loss = loss;
        outputs = loss.outputs();
        products = examples.matrix().products(outputs);
        scores = new double[products.blockRows() * outputs];
        losses = new double[products.blockRows()];
    }

    /** Runs {@code work} on each block of {@code rows[begin]} to {@code rows[end - 1]}. */
    void forBlocks(int[] rows, int begin, int end, Runnable work) {
        this.rows = rows;
        for (from = begin; from < end; from += count) {
            count = Math.min(products.blockRows(), end - from);
            work.run();
        }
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

    void select() {
        products.select(rows, from, count);
    }

    /** Computes the block's scores; the products already hold the weights of {@code x}. */
    void forward(double[] x, Shape shape) {
        select();
        products.scores(scores);
        if (shape.intercept()) {
            shift(x, shape.weights());
        }
    }

    /** Adds {@code amounts[at + c]} to each row's score for output c. */
    void shift(double[] amounts, int at) {
        for (int c = 0; c < outputs; c++) {
            double amount = amounts[at + c];
            for (int i = c; i < count * outputs; i += outputs) {
                scores[i] += amount;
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

    void applyLoss() {
        double[] targets = examples.targets();
        for (int i = 0; i < count; i++) {
            losses[i] = loss.evaluate(scores, i * outputs, targets[rows[from + i]], scores);
        }
        double[] weights = examples.weights();
        for (int i = 0; weights != null && i < count; i++) {
            losses[i] *= weights[rows[from + i]];
        }
    }

    void weighSlopes() {
        double[] weights = examples.weights();
        for (int i = 0; weights != null && i < count; i++) {
            for (int c = 0; c < outputs; c++) {
                scores[i * outputs + c] *= weights[rows[from + i]];
            }
        }
    }

    /** Adds the block's slopes for output c to {@code sum[at + c]}. */
    void addSlopes(double[] sum, int at) {
        for (int c = 0; c < outputs; c++) {
            double total = 0;
            for (int i = c; i < count * outputs; i += outputs) {
                total += scores[i];
            }
            sum[at + c] += total;
        }
    }

    /**
     * Sums the squared norms of the rows' gradients, each ‖slopes‖²·‖row‖².
     *
     * @param rowNorms the squared row norms that are known so far, and 0 for the others
     */
    double squaredGradients(double[] rowNorms, boolean intercept) {
        double total = 0;
        for (int i = 0; i < count; i++) {
            if (rowNorms[row(i)] == 0) {
                rowNorms[row(i)] = products.squaredNorm(i) + (intercept ? 1 : 0);
            }
            for (int c = i * outputs; c < (i + 1) * outputs; c++) {
                total += scores[c] * scores[c] * rowNorms[row(i)];
            }
        }
        return total;
    }

    @Override
    public void close() {
        products.close();
    }
}
