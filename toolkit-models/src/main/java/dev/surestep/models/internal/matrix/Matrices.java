package dev.surestep.models.internal.matrix;

import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.storage.Longs;
import dev.surestep.models.internal.storage.Spill;
import java.util.Arrays;

/** Copies rows that can be visited twice into a dense or a sparse matrix, whichever suits them, and on disk if need be. */
public final class Matrices {
    /** Gives the non-zero values of a row with their ascending columns, and returns their count. */
    @FunctionalInterface
    public interface RowSource {
        int copy(int row, int[] columns, double[] values);
    }

    private Matrices() {}

    public static Matrix of(int rows, int width, RowSource row) {
        return of(rows, width, new Workers(1), row);
    }

    /** Shares the work among threads, which may then ask for different rows at once. */
    public static Matrix of(int rows, int width, Workers workers, RowSource row) {
        int[] starts = lengths(rows, width, workers, row);
        long entries = Arrays.stream(starts).asLongStream().sum();
        if (chooseDense(rows, width, entries)) {
            DenseMatrix matrix = new DenseMatrix(rows, width, workers);
            visit(rows, width, workers, row, (i, count, columns, values) -> {
                spread(count, columns, values);
                matrix.setRow(i, values);
            });
            return matrix;
        }
        return compressed(starts, width, workers, row);
    }

    /** Returns compressed rows, on the heap or on disk. */
    public static Matrix compressed(int rows, int width, Workers workers, RowSource row) {
        return compressed(lengths(rows, width, workers, row), width, workers, row);
    }

    private static Matrix compressed(int[] lengths, int width, Workers workers, RowSource row) {
        int rows = lengths.length - 1;
        if (!isLarge(rows, Arrays.stream(lengths).asLongStream().sum(), false)) {
            return sparse(lengths, width, workers, row);
        }
        Longs starts = new Longs(lengths.length);
        int[] someColumns = new int[width];
        double[] someValues = new double[width];
        boolean allOnes = true;
        for (int i = 0; i < rows; i++) {
            starts.set(i + 1L, starts.get(i) + lengths[i + 1]);
            allOnes = allOnes
                    && Arrays.stream(someValues, 0, row.copy(i, someColumns, someValues))
                            .allMatch(value -> value == 1);
        }
        MappedSparse matrix = new MappedSparse(width, starts, allOnes);
        visit(rows, width, workers, row, (i, count, columns, values) -> matrix.setRow(i, columns, values));
        return matrix;
    }

    public static SparseMatrix sparse(int rows, int width, RowSource row) {
        Workers alone = new Workers(1);
        return sparse(lengths(rows, width, alone, row), width, alone, row);
    }

    /** Returns a 0 and then each row's length. */
    private static int[] lengths(int rows, int width, Workers workers, RowSource row) {
        int[] lengths = new int[rows + 1];
        visit(rows, width, workers, row, (i, count, columns, values) -> lengths[i + 1] = count);
        return lengths;
    }

    private static SparseMatrix sparse(int[] starts, int width, Workers workers, RowSource row) {
        int rows = starts.length - 1;
        for (int i = 0; i < rows; i++) {
            starts[i + 1] = Math.addExact(starts[i + 1], starts[i]);
        }
        int[] allColumns = new int[starts[rows]];
        double[] allValues = new double[allColumns.length];
        visit(rows, width, workers, row, (i, count, columns, values) -> {
            System.arraycopy(columns, 0, allColumns, starts[i], count);
            System.arraycopy(values, 0, allValues, starts[i], count);
        });
        return new SparseMatrix(width, starts, allColumns, allValues);
    }

    @FunctionalInterface
    private interface Visitor {
        void see(int row, int count, int[] columns, double[] values);
    }

    private static void visit(int rows, int width, Workers workers, RowSource row, Visitor visitor) {
        int parts = workers.threads() == 1 ? 1 : 4 * workers.threads();
        workers.run(parts, (part, worker) -> {
            int[] columns = new int[width];
            double[] values = new double[width];
            for (int i = (int) ((long) rows * part / parts), end = (int) (rows * (part + 1L) / parts); i < end; i++) {
                visitor.see(i, row.copy(i, columns, values), columns, values);
            }
        });
    }

    /** Moves each value to the place of its column, with zeros between. From the back, none is overwritten too soon. */
    private static void spread(int count, int[] columns, double[] values) {
        for (int j = values.length - 1, k = count - 1; j > k; j--) {
            values[j] = k >= 0 && columns[k] == j ? values[k--] : 0;
        }
    }

    public static boolean chooseDense(long rows, long width, long entries) {
        return Matrix.prefersDense(rows, width, entries) && NativeCode.usable();
    }

    /** Tells whether compressed rows would leave too little of the heap for a fit, which may transpose them. */
    public static boolean isLarge(long rows, long entries, boolean allOnes) {
        return entries > Limits.ARRAY
                || Integer.BYTES * rows + entries * (Integer.BYTES + (allOnes ? 0 : Double.BYTES)) > Spill.heap() / 4;
    }
}
