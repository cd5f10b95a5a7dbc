package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import java.lang.ref.Reference;
import java.nio.DoubleBuffer;

/** Products with dense rows on native BLAS. Consecutive rows are used where they lie; others are gathered first. */
final class DenseProducts implements Products {
    /** A block of this many values stays in the second-level cache between its two products. */
    private static final int BLOCK_CELLS = 1 << 15;

    private static final int GRAM_ROWS = 256;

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
    private DoubleBuffer panel = DoubleBuffer.allocate(0);
    private DoubleBuffer square = DoubleBuffer.allocate(0);
    private DoubleBuffer block;
    private int count;
    private boolean gradientPending;

    DenseProducts(DenseMatrix matrix, int outputs) {
        this.matrix = matrix;
        this.columns = matrix.columns();
        this.outputs = outputs;
        // With several outputs BLAS repacks the weights for each block, which a taller block pays for.
        blockRows = Math.max(4, Math.min(512, (outputs > 1 ? 2 : 1) * BLOCK_CELLS / columns / 8 * 8));
        try {
            weights = blas.doubles(columns * outputs);
            gradient = blas.doubles(columns * outputs);
            perRow = blas.doubles(blockRows * outputs);
            gathered = blas.doubles(blockRows * columns);
            row = new double[columns + 1];
        } catch (RuntimeException | Error e) {
            // A session left open would keep the whole process's BLAS on one thread.
            blas.close();
            throw e;
        }
        block = gathered;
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
        for (int i = 0; inPlace == null && i < count; i++) {
            matrix.getRow(rows[from + i], gathered, i * columns);
        }
    }

    @Override
    public void scores(double[] scores) {
        blas.times(block, count, columns, weights, outputs, perRow);
        perRow.get(0, scores, 0, count * outputs);
    }

    @Override
    public void addGradient(double[] slopes, double[] sum) {
        perRow.put(0, slopes, 0, count * outputs);
        blas.transposeTimes(block, count, columns, perRow, outputs, gradientPending ? 1 : 0, gradient);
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
            for (int output = 0; output < outputs; output++) {
                double factor = factors[i * outputs + output];
                for (int j = 0; j < columns; j++) {
                    sum[j * outputs + output] += factor * row[j] * row[j];
                }
            }
        }
    }

    @Override
    public double squaredNorm(int i) {
        block.get(i * columns, row, 0, columns);
        return Vectors.dot(row, row, columns);
    }

    @Override
    public void addGram(int[] rows, double[] factors, int from, int to, int[] chosen, double[] triangle) {
        int width = chosen.length + 1;
        if (square.capacity() < width * width) {
            // Room for growth: a working set widens from one call to the next.
            int room = Math.min(columns + 1, 2 * width);
            panel = blas.doubles(GRAM_ROWS * room);
            square = blas.doubles(room * room);
        }
        for (int first = from; first < to; first += GRAM_ROWS) {
            int panelRows = Math.min(GRAM_ROWS, to - first);
            for (int i = 0; i < panelRows; i++) {
                scaleRow(rows[first + i], Math.sqrt(factors[first + i]), chosen);
                panel.put(i * width, row, 0, width);
            }
            blas.gram(panel, panelRows, width, first == from ? 0 : 1, square);
        }
        for (int a = 0, at = 0; a < width && from < to; a++) {
            square.get(a * width, row, 0, a + 1);
            for (int b = 0; b <= a; b++) {
                triangle[at++] += row[b];
            }
        }
    }

    private void scaleRow(int index, double scale, int[] chosen) {
        matrix.getRow(index, row);
        for (int j = 0; chosen.length < columns && j < chosen.length; j++) {
            row[j] = row[chosen[j]];
        }
        for (int j = 0; j < chosen.length; j++) {
            row[j] *= scale;
        }
        row[chosen.length] = scale;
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
