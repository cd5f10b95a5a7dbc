package dev.surestep.models.internal.matrix;

import java.util.zip.Checksum;

/** The immutable feature values of a data set, which any number of threads may read. */
public sealed interface Matrix permits DenseMatrix, SparseMatrix {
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

    /** Returns a copy in which each of some ascending columns is lowered by its amount. */
    Matrix minus(int[] columns, double[] amounts);

    /** Returns a matrix of the given rows, in that order. */
    Matrix select(int[] rows);

    /** Returns ascending rows in the order in which a pass gets through them fastest. */
    default int[] inFastOrder(int[] rows) {
        return rows;
    }

    /** Opens one thread's workspace for products with {@code outputs} weights for each column. */
    Products products(int outputs);

    /** Adds the stored values to a checksum. */
    void addTo(Checksum checksum);
}
