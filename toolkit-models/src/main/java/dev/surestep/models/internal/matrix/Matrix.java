package dev.surestep.models.internal.matrix;

import dev.surestep.models.internal.Workers;
import java.util.Arrays;
import java.util.zip.Checksum;

/**
 * Immutable feature values, which any number of threads may read. A kind of block implements {@link #copyRow} and its
 * {@link #products}, and gets the rest from those unless it knows a faster way.
 */
public interface Matrix {
    /**
     * Dense storage pays when a third of the cells are filled, and there are enough of them to start ND4J for. BLAS
     * gains little on narrow rows, which must be three quarters full.
     */
    static boolean prefersDense(long rows, long columns, long nonZeros) {
        long cells = rows * columns;
        return cells >= 100_000 && nonZeros >= cells * (columns < 32 ? 3.0 / 4 : 1.0 / 3);
    }

    int rows();

    int columns();

    /** Returns the number of stored values, which is what a product costs. */
    long entries();

    /** Copies a row's stored values and their ascending columns into arrays of {@link #columns()}, and counts them. */
    int copyRow(int row, int[] columns, double[] values);

    /** Returns one value. */
    double get(int row, int column);

    /** Returns the largest magnitude of any value. */
    double largest();

    Storage storage();

    /** Returns whether every stored value is 1, so that squares need not be summed. */
    default boolean isIndicators() {
        return false;
    }

    /** Returns whether the values lie on disk, so that no copy of them may be made on the heap. */
    default boolean isMapped() {
        return false;
    }

    /** Returns these values as compressed rows. */
    default SparseMatrix sparse() {
        return Matrices.sparse(rows(), columns(), this::copyRow);
    }

    /** Opens one thread's products with single rows. */
    default RowReader reader() {
        return new RowReader.Copying(this);
    }

    /** Returns the rows of the lower triangle of X·Xᵀ, for all rows in their {@link #inFastOrder fast order}. */
    default double[][] rowProducts(int[] allRows, Workers workers) {
        return RowProducts.of(sparse(), allRows, workers);
    }

    /** Returns the same values in the blocks in which products are fastest, if that many fits repay the sorting. */
    default Matrix inBlocks(Workers workers, int fits) {
        return isMapped() || Matrices.isLarge(rows(), entries(), true) ? this : BlockLayout.of(this, workers, fits);
    }

    /** Returns a copy in which each of some ascending columns is lowered by its amount. */
    default Matrix minus(int[] lowered, double[] amounts) {
        return Matrices.compressed(rows(), columns(), new Workers(1), (row, columns, values) -> {
            int count = copyRow(row, columns, values);
            for (int i = 0; i < lowered.length; i++) {
                int at = Arrays.binarySearch(columns, 0, count, lowered[i]);
                if (at < 0) {
                    at = -at - 1;
                    System.arraycopy(columns, at, columns, at + 1, count - at);
                    System.arraycopy(values, at, values, at + 1, count++ - at);
                    columns[at] = lowered[i];
                    values[at] = 0;
                }
                values[at] -= amounts[i];
            }
            return count;
        });
    }

    /** Returns a copy in which each column is multiplied by its factor. */
    default Matrix times(double[] factors) {
        return Matrices.compressed(rows(), columns(), new Workers(1), (row, columns, values) -> {
            int count = copyRow(row, columns, values);
            for (int e = 0; e < count; e++) {
                values[e] *= factors[columns[e]];
            }
            return count;
        });
    }

    /** Returns a matrix of the given rows, in that order. */
    default Matrix select(int[] rows) {
        return Matrices.compressed(
                rows.length, columns(), new Workers(1), (i, columns, values) -> copyRow(rows[i], columns, values));
    }

    /** Returns ascending rows in the order in which a pass gets through them fastest. */
    default int[] inFastOrder(int[] rows) {
        return rows;
    }

    /** Opens one thread's workspace for products with {@code outputs} weights for each column. */
    Products products(int outputs);

    /** Adds the stored values to a checksum. */
    default void addTo(Checksum checksum) {
        sparse().addTo(checksum);
    }

    /** Frees memory off the heap without waiting for the collector. Nothing may read this matrix afterwards. */
    default void free() {}
}
