package dev.surestep.models.internal.matrix;

/**
 * One thread's workspace for products with blocks of rows. A block fits the cache, so the backward product finds the
 * rows that the forward product has just read.
 *
 * <p>With k outputs, the weight of column j for output c is at {@code j * k + c}, and the score of a block's row i is at
 * {@code i * k + c}. Entries past the last column, where intercepts live, are left alone.
 */
public interface Products extends AutoCloseable {
    /** Returns the most rows that a block may have. */
    int blockRows();

    /** Sets the weights of the forward products that follow. */
    void setWeights(double[] weights);

    /** Makes {@code rows[from]} to {@code rows[from + count - 1]}, which ascend or are in {@link Matrix#inFastOrder}, the current block. */
    void select(int[] rows, int from, int count);

    /** The forward product: sets {@code scores} to block · weights. */
    void scores(double[] scores);

    /** The backward product: adds blockᵀ · slopes to {@code sum}, by the next {@link #flush} at the latest. */
    void addGradient(double[] slopes, double[] sum);

    /** Completes the sums that were added to {@code sum}. */
    void flush(double[] sum);

    /** Like {@link #addGradient} with one output, for the squares of the values. */
    void addSquares(double[] factors, double[] sum);

    /** Like {@link #scores} with one output, for the squares of the values. */
    void squaredNorms(double[] norms);

    /**
     * Adds Σ factors[i]·v·vᵀ to a packed lower triangle, for i from {@code from} to {@code to}, where v is {@code
     * rows[i]} at the ascending {@code columns} followed by a 1. The factors must not be negative.
     *
     * @param rough whether single precision will do
     */
    void addGram(int[] rows, double[] factors, int from, int to, int[] columns, boolean rough, double[] triangle);

    @Override
    void close();
}
