package dev.surestep.models.internal.read.libsvm;

import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.MappedSparse;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.SparseMatrix;
import dev.surestep.models.internal.storage.Longs;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Joins chunks into a dense or a sparse matrix, and chooses which indices get a column. */
final class Assembly {
    /** Up to this width, unused columns cost too little to look for. */
    private static final int NARROW = 1 << 10;

    private final List<Chunk> chunks;
    private final ChunkTotals totals;
    private final int first;
    private final int[] indices;
    /** Null when every index from the first has a column. */
    private final @Nullable IndexMap columns;

    Assembly(String source, List<Chunk> chunks, ChunkTotals totals) {

        this.chunks = chunks;
        this.totals = totals;
        first = totals.first();
        IndexMap occurring = totals.span() <= NARROW ? null : IndexMap.of(chunks, totals);
        columns = occurring != null && 2L * occurring.size() < totals.span() ? occurring : null;
        long width = columns != null ? columns.size() : totals.span();
        if (width > Limits.FEATURES) {
            throw Limits.exceeded(source, "features", Limits.FEATURES);
        }
        indices = columns != null ? columns.indices() : new int[(int) width];
        for (int j = 0; columns == null && j < indices.length; j++) {
            indices[j] = first + j;
        }
    }

    Schema schema() {
        return new Schema.Indexed(first, indices);
    }

    Matrix matrix(Workers workers, boolean staysSparse) {
        int[] firstRows = new int[chunks.size() + 1];
        for (int i = 0; i < chunks.size(); i++) {
            firstRows[i + 1] = firstRows[i] + chunks.get(i).rows();
        }
        if (!staysSparse && Matrices.chooseDense(totals.rows, indices.length, totals.entries)) {
            return dense(workers, firstRows);
        }
        return Matrices.isLarge(totals.rows, totals.entries, totals.allOnes)
                ? mapped(workers, firstRows)
                : sparse(workers, firstRows);
    }

    @FunctionalInterface
    private interface RowVisitor {
        /** Sees the entries of one row on one of the threads. */
        void see(int row, Entries entries, int from, int to, int worker);
    }

    private void forEachRow(Workers workers, int[] firstRows, RowVisitor visitor) {
        Entries[] unpacked = scratch(workers);
        workers.run(chunks.size(), (number, worker) -> {
            int[] ends = chunks.get(number).ends();
            unpacked[worker].unpack(chunks.get(number).entries());
            for (int row = 0; row < ends.length; row++) {
                visitor.see(firstRows[number] + row, unpacked[worker], row == 0 ? 0 : ends[row - 1], ends[row], worker);
            }
        });
    }

    private Matrix dense(Workers workers, int[] firstRows) {
        DenseMatrix matrix = new DenseMatrix((int) totals.rows, indices.length, workers);
        double[][] buffers = new double[workers.threads()][indices.length];
        forEachRow(workers, firstRows, (row, entries, from, to, worker) -> {
            double[] cells = buffers[worker];
            Arrays.fill(cells, 0);
            for (int entry = from; entry < to; entry++) {
                cells[column(entries.indices[entry])] = entries.value(entry);
            }
            matrix.setRow(row, cells);
        });
        return matrix;
    }

    private Matrix mapped(Workers workers, int[] firstRows) {
        Longs starts = new Longs(totals.rows + 1);
        for (int number = 0; number < chunks.size(); number++) {
            int[] ends = chunks.get(number).ends();
            for (int row = 0; row < ends.length; row++) {
                starts.set(firstRows[number] + row + 1L, starts.get(firstRows[number]) + ends[row]);
            }
        }
        MappedSparse matrix = new MappedSparse(indices.length, starts, totals.allOnes);
        int[][] rowColumns = new int[workers.threads()][indices.length];
        double[][] rowValues = new double[workers.threads()][indices.length];
        forEachRow(workers, firstRows, (row, entries, from, to, worker) -> {
            copy(entries, from, to, -from, rowColumns[worker], rowValues[worker]);
            matrix.setRow(row, rowColumns[worker], rowValues[worker]);
        });
        return matrix;
    }

    private Matrix sparse(Workers workers, int[] firstRows) {
        int[] starts = new int[(int) totals.rows + 1];
        for (int number = 0; number < chunks.size(); number++) {
            int[] ends = chunks.get(number).ends();
            for (int row = 0, first = firstRows[number]; row < ends.length; row++) {
                starts[first + row + 1] = starts[first] + ends[row];
            }
        }
        int[] entryColumns = new int[(int) totals.entries];
        double[] values = totals.allOnes ? null : new double[entryColumns.length];
        forEachRow(
                workers,
                firstRows,
                (row, entries, from, to, worker) -> copy(entries, from, to, starts[row] - from, entryColumns, values));
        return new SparseMatrix(indices.length, starts, entryColumns, values);
    }

    /** One call for each row, because the JVM compiles a method that is called often sooner than one long loop. */
    private void copy(Entries entries, int from, int to, int offset, int[] entryColumns, double @Nullable [] values) {
        for (int entry = from; entry < to; entry++) {
            entryColumns[offset + entry] = column(entries.indices[entry]);
            if (values != null) {
                values[offset + entry] = entries.value(entry);
            }
        }
    }

    private static Entries[] scratch(Workers workers) {
        Entries[] scratch = new Entries[workers.threads()];
        for (int worker = 0; worker < scratch.length; worker++) {
            scratch[worker] = new Entries();
        }
        return scratch;
    }

    private int column(int index) {
        return columns == null ? index - first : columns.column(index);
    }
}
