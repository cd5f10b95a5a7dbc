package dev.surestep.models.internal.matrix;

import java.util.Arrays;

/**
 * Some consecutive rows of a matrix, without a copy.
 *
 * @param whole the matrix
 * @param first the first of its rows
 * @param rows their number
 */
public record RowRange(Matrix whole, int first, int rows) implements Matrix {
    @Override
    public int columns() {
        return whole.columns();
    }

    /** Returns the share of these rows, which is near enough for a cost. */
    @Override
    public long entries() {
        return (long) Math.ceil((double) whole.entries() * rows / whole.rows());
    }

    @Override
    public int copyRow(int row, int[] columns, double[] values) {
        return whole.copyRow(first + row, columns, values);
    }

    @Override
    public double get(int row, int column) {
        return whole.get(first + row, column);
    }

    @Override
    public double largest() {
        return whole.largest();
    }

    @Override
    public Storage storage() {
        return whole.storage();
    }

    @Override
    public boolean isIndicators() {
        return whole.isIndicators();
    }

    @Override
    public Products products(int outputs) {
        Products inner = whole.products(outputs);
        int[] block = new int[inner.blockRows()];
        return new Products() {
            @Override
            public int blockRows() {
                return block.length;
            }

            @Override
            public void setWeights(double[] weights) {
                inner.setWeights(weights);
            }

            @Override
            public void select(int[] own, int from, int count) {
                for (int i = 0; i < count; i++) {
                    block[i] = first + own[from + i];
                }
                inner.select(block, 0, count);
            }

            @Override
            public void scores(double[] scores) {
                inner.scores(scores);
            }

            @Override
            public void addGradient(double[] slopes, double[] sum) {
                inner.addGradient(slopes, sum);
            }

            @Override
            public void flush(double[] sum) {
                inner.flush(sum);
            }

            @Override
            public void addSquares(double[] factors, double[] sum) {
                inner.addSquares(factors, sum);
            }

            @Override
            public void squaredNorms(double[] norms) {
                inner.squaredNorms(norms);
            }

            @Override
            public void addGram(
                    int[] own, double[] factors, int from, int to, int[] columns, boolean rough, double[] triangle) {
                int[] shifted =
                        Arrays.stream(own, from, to).map(row -> first + row).toArray();
                inner.addGram(shifted, Arrays.copyOfRange(factors, from, to), 0, to - from, columns, rough, triangle);
            }

            @Override
            public void close() {
                inner.close();
            }
        };
    }
}
