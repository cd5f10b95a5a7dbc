package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import java.lang.ref.Reference;
import java.nio.DoubleBuffer;

/** Products with dense rows on native BLAS. Consecutive rows are used where they lie; others are gathered first. */
final class DenseProducts implements Products {
    /** A block of this many values stays in the second-level cache between its two products. */
    private static final int BLOCK_CELLS = 1 << 15;

    private final Blas blas = new Blas();
    private final DenseMatrix matrix;
    private final int columns;
    private final int outputs;
    private final int blockRows;
    private final DoubleBuffer weights;
    private final DoubleBuffer gradient;
    private final DoubleBuffer perRow;
    private final DoubleBuffer gathered;
    private final double[] row;
    private final DenseGram gram;
    private DoubleBuffer block;
    private int count;
    private boolean gradientPending;
    double prefetched;

    DenseProducts(DenseMatrix matrix, int outputs) {
        this.matrix = matrix;
        this.columns = matrix.columns();
        this.outputs = outputs;
        // With several outputs BLAS repacks the weights for each block, which a taller block pays for.
        blockRows = Math.max(8, Math.min(512, (outputs > 1 ? 2 : 1) * BLOCK_CELLS / columns / 8 * 8));
        try {
            weights = blas.doubles(columns * outputs);
            gradient = blas.doubles(columns * outputs);
            perRow = blas.doubles(blockRows * outputs);
            gathered = blas.doubles(blockRows * columns);
            row = new double[columns];
        } catch (RuntimeException | Error e) {
            // A session left open would keep the whole process's BLAS on one thread.
            blas.close();
            throw e;
        }
        block = gathered;
        gram = new DenseGram(matrix, blas);
    }

    @Override
    public int blockRows() {
        return blockRows;
    }

    @Override
    public void setWeights(double[] values) {
        weights.put(0, values, 0, columns * outputs);
    }

    @Override
    public void select(int[] rows, int from, int rowCount) {
        count = rowCount;
        DoubleBuffer inPlace = rows[from + count - 1] - rows[from] == count - 1 ? matrix.view(rows[from], count) : null;
        block = inPlace != null ? inPlace : gathered;
        prefetched = inPlace == null ? matrix.prefetch(rows, from, from + count) : 0;
        for (int i = 0; inPlace == null && i < count; i++) {
            matrix.getRow(rows[from + i], gathered, i * columns);
        }
    }

    @Override
    public void scores(double[] scores) {
        blas.multiply(
                View.of(block, count, columns), View.of(weights, columns, outputs), View.of(perRow, count, outputs));
        perRow.get(0, scores, 0, count * outputs);
    }

    @Override
    public void addGradient(double[] slopes, double[] sum) {
        perRow.put(0, slopes, 0, count * outputs);
        blas.multiply(
                1,
                View.of(block, count, columns).transposed(),
                View.of(perRow, count, outputs),
                gradientPending ? 1 : 0,
                View.of(gradient, columns, outputs));
        gradientPending = true;
    }

    @Override
    public void flush(double[] sum) {
        for (int j = 0; gradientPending && j < columns * outputs; j++) {
            sum[j] += gradient.get(j);
        }
        gradientPending = false;
    }

    @Override
    public void addSquares(double[] factors, double[] sum) {
        for (int i = 0; i < count; i++) {
            block.get(i * columns, row, 0, columns);
            addSquared(sum, factors[i], row);
        }
    }

    private static void addSquared(double[] sum, double factor, double[] values) {
        for (int j = 0; j < values.length; j++) {
            sum[j] += factor * values[j] * values[j];
        }
    }

    @Override
    public void squaredNorms(double[] norms) {
        double[] factors = new double[columns];
        weights.get(0, factors);
        for (int i = 0; i < count; i++) {
            block.get(i * columns, row, 0, columns);
            for (int j = 0; j < columns; j++) {
                row[j] *= row[j];
            }
            norms[i] = Vectors.dot(row, factors, columns);
        }
    }

    @Override
    public void addGram(
            int[] rows, double[] factors, int from, int to, int[] chosen, boolean rough, double[] triangle) {
        gram.add(rows, factors, from, to, chosen, rough, triangle);
    }

    @Override
    public void close() {
        try {
            blas.close();
        } finally {
            Reference.reachabilityFence(matrix);
        }
    }
}
