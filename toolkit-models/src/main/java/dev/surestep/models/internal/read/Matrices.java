package dev.surestep.models.internal.read;

import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.NativeCode;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;

/** Copies rows that can be visited twice into a dense or a sparse matrix, whichever suits them. */
final class Matrices {
    /** Gives the non-zero values of a row with their ascending columns, and returns their count. */
    @FunctionalInterface
    interface RowSource {
        int copy(int row, int[] columns, double[] values);
    }

    private Matrices() {}

    static Matrix of(String source, int rows, int width, RowSource row) {
        int[] columns = new int[width];
        double[] values = new double[width];
        long entries = 0;
        for (int i = 0; i < rows; i++) {
            entries += row.copy(i, columns, values);
        }
        if (chooseDense(source, rows, width, entries, false)) {
            DenseMatrix matrix = new DenseMatrix(rows, width);
            double[] cells = new double[width];
            for (int i = 0; i < rows; i++) {
                Arrays.fill(cells, 0);
                for (int k = row.copy(i, columns, values) - 1; k >= 0; k--) {
                    cells[columns[k]] = values[k];
                }
                matrix.setRow(i, cells);
            }
            return matrix;
        }
        int[] starts = new int[rows + 1];
        int[] allColumns = new int[(int) entries];
        double[] allValues = new double[allColumns.length];
        for (int i = 0; i < rows; i++) {
            int count = row.copy(i, columns, values);
            System.arraycopy(columns, 0, allColumns, starts[i], count);
            System.arraycopy(values, 0, allValues, starts[i], count);
            starts[i + 1] = starts[i] + count;
        }
        return new SparseMatrix(width, starts, allColumns, allValues);
    }

    /** Chooses the storage, and refuses a matrix that is too large. Off the heap, too, the heap's limit holds. */
    static boolean chooseDense(String source, long rows, long width, long entries, boolean allOnes) {
        boolean dense = Matrix.prefersDense(rows, width, entries) && NativeCode.usable();
        if (!dense && entries > Limits.ARRAY) {
            throw Limits.exceeded(source, "non-zero values in sparse rows", Limits.ARRAY);
        }
        Limits.requireMemory(source + ": the data", bytes(dense, rows, width, entries, allOnes));
        return dense;
    }

    static double bytes(long rows, long width, long entries, boolean allOnes) {
        return bytes(Matrix.prefersDense(rows, width, entries), rows, width, entries, allOnes);
    }

    private static double bytes(boolean dense, long rows, long width, long entries, boolean allOnes) {
        return dense
                ? (double) Double.BYTES * rows * width
                : (double) Integer.BYTES * rows + (double) entries * (Integer.BYTES + (allOnes ? 0 : Double.BYTES));
    }
}
