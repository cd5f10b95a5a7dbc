package dev.surestep.models.internal.matrix;

import java.util.Arrays;

/** The products of any matrix, by a copy of each block of rows. */
final class GatheredProducts implements Products {
    private static final int BLOCK_ROWS = 128;
    private static final int[] FIRST_ROWS = RowPicker.range(BLOCK_ROWS);

    private final Matrix matrix;
    private final int outputs;
    private final int[] rowColumns;
    private final double[] rowValues;
    private final int[] starts = new int[BLOCK_ROWS + 1];
    private int[] indices = new int[1024];
    private double[] values = new double[indices.length];
    private double[] weights = {};
    private Products block;

    GatheredProducts(Matrix matrix, int outputs) {
        this.matrix = matrix;
        this.outputs = outputs;
        rowColumns = new int[matrix.columns()];
        rowValues = new double[rowColumns.length];
        block = new SparseMatrix(matrix.columns(), starts, indices, values).products(outputs);
    }

    @Override
    public int blockRows() {
        return BLOCK_ROWS;
    }

    @Override
    public void setWeights(double[] all) {
        weights = all;
        block.setWeights(all);
    }

    @Override
    public void select(int[] rows, int from, int count) {
        for (int i = 0; i < count; i++) {
            int length = matrix.copyRow(rows[from + i], rowColumns, rowValues);
            starts[i + 1] = starts[i] + length;
            if (starts[i + 1] > indices.length) {
                grow(2 * starts[i + 1]);
            }
            System.arraycopy(rowColumns, 0, indices, starts[i], length);
            System.arraycopy(rowValues, 0, values, starts[i], length);
        }
        block.select(FIRST_ROWS, 0, count);
    }

    private void grow(int entries) {
        indices = Arrays.copyOf(indices, entries);
        values = Arrays.copyOf(values, entries);
        block = new SparseMatrix(matrix.columns(), starts, indices, values).products(outputs);
        block.setWeights(weights);
    }

    @Override
    public void scores(double[] scores) {
        block.scores(scores);
    }

    @Override
    public void addGradient(double[] slopes, double[] sum) {
        block.addGradient(slopes, sum);
    }

    @Override
    public void flush(double[] sum) {}

    @Override
    public void addSquares(double[] factors, double[] sum) {
        block.addSquares(factors, sum);
    }

    @Override
    public void squaredNorms(double[] norms) {
        block.squaredNorms(norms);
    }

    /** A copy has about as many entries as there are columns, which each call must clear anyway. */
    @Override
    public void addGram(
            int[] rows, double[] factors, int from, int to, int[] columns, boolean rough, double[] triangle) {
        int step = (int) Math.max(
                BLOCK_ROWS,
                Math.min(
                        1 << 16,
                        Math.max(1 << 16, matrix.columns()) / matrix.storage().sparse()));
        for (int begin = from; begin < to; begin += step) {
            int first = begin;
            int count = Math.min(step, to - begin);
            SparseMatrix copy = Matrices.sparse(
                    count, matrix.columns(), (i, own, cells) -> matrix.copyRow(rows[first + i], own, cells));
            copy.products(1)
                    .addGram(
                            RowPicker.range(count),
                            Arrays.copyOfRange(factors, begin, begin + count),
                            0,
                            count,
                            columns,
                            rough,
                            triangle);
        }
    }

    @Override
    public void close() {}
}
