package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/**
 * Compressed sparse rows: row i holds the entries from {@code starts[i]} to {@code starts[i + 1]}.
 *
 * @param columns the width
 * @param starts where each row begins, and where the last one ends
 * @param indices each entry's column, ascending within a row
 * @param values each entry's value; null when all are 1
 */
public record SparseMatrix(int columns, int[] starts, int[] indices, double @Nullable [] values)
        implements Matrix, Serializable {
    private static final int SHORT_ROW = 24;
    private static final int NEIGHBOURS = 512;

    /** Drops the values if they are all 1. */
    public SparseMatrix {
        int ones = 0;
        while (values != null && ones < values.length && values[ones] == 1) {
            ones++;
        }
        if (values != null && ones == values.length) {
            values = null;
        }
    }

    @Override
    public int rows() {
        return starts.length - 1;
    }

    @Override
    public long entries() {
        return starts[rows()];
    }

    public double value(int entry) {
        return values == null ? 1 : values[entry];
    }

    @Override
    public double get(int row, int column) {
        int entry = Arrays.binarySearch(indices, starts[row], starts[row + 1], column);
        return entry < 0 ? 0 : value(entry);
    }

    @Override
    public double largest() {
        return values == null ? 1 : Vectors.largest(values, starts[rows()]);
    }

    /** Returns the transpose of some rows, with one more row of ones. Each half of them is sorted on its own thread. */
    public SparseMatrix transposed(int[] rows, Workers workers) {
        int[] cuts = {0, rows.length / 2, rows.length};
        int[][] next = new int[2][columns + 1];
        workers.run(2, (half, worker) -> count(rows, cuts[half], cuts[half + 1], next[half]));
        int[] newStarts = new int[columns + 2];
        for (int j = 0; j <= columns; j++) {
            newStarts[j + 1] = Math.addExact(newStarts[j], next[0][j] + next[1][j]);
            next[1][j] = newStarts[j] + next[0][j];
            next[0][j] = newStarts[j];
        }
        int[] positions = new int[newStarts[columns + 1]];
        double[] newValues = values == null ? null : new double[positions.length];
        workers.run(2, (half, worker) -> {
            for (int i = cuts[half]; i < cuts[half + 1]; i++) {
                place(rows[i], i, next[half], positions, newValues);
            }
        });
        return new SparseMatrix(rows.length, newStarts, positions, newValues);
    }

    private void count(int[] rows, int begin, int end, int[] counts) {
        for (int i = begin; i < end; i++) {
            for (int e = starts[rows[i]], last = starts[rows[i] + 1]; e < last; e++) {
                counts[indices[e]]++;
            }
        }
        counts[columns] = end - begin;
    }

    private void place(int row, int position, int[] next, int[] positions, double @Nullable [] newValues) {
        for (int e = starts[row], last = starts[row + 1]; e <= last; e++) {
            int at = next[e < last ? indices[e] : columns]++;
            positions[at] = position;
            if (newValues != null) {
                newValues[at] = e < last ? value(e) : 1;
            }
        }
    }

    @Override
    public int copyRow(int row, int[] rowColumns, double[] rowValues) {
        int count = starts[row + 1] - starts[row];
        System.arraycopy(indices, starts[row], rowColumns, 0, count);
        if (values == null) {
            Arrays.fill(rowValues, 0, count, 1);
        } else {
            System.arraycopy(values, starts[row], rowValues, 0, count);
        }
        return count;
    }

    @Override
    public SparseMatrix select(int[] rows) {
        int[] newStarts = new int[rows.length + 1];
        for (int i = 0; i < rows.length; i++) {
            newStarts[i + 1] = Math.addExact(newStarts[i], starts[rows[i] + 1] - starts[rows[i]]);
        }
        int[] newIndices = new int[newStarts[rows.length]];
        double[] newValues = values == null ? null : new double[newIndices.length];
        for (int i = 0; i < rows.length; i++) {
            int count = newStarts[i + 1] - newStarts[i];
            System.arraycopy(indices, starts[rows[i]], newIndices, newStarts[i], count);
            if (values != null && newValues != null) {
                System.arraycopy(values, starts[rows[i]], newValues, newStarts[i], count);
            }
        }
        return new SparseMatrix(columns, newStarts, newIndices, newValues);
    }

    /**
     * On short rows, the mispredicted end of each row's loop costs more than its arithmetic. Sorting neighbours by
     * length makes it predictable, and leaves them near enough for the cache.
     */
    @Override
    public int[] inFastOrder(int[] rows) {
        if (entries() > (long) SHORT_ROW * rows()) {
            return rows;
        }
        int[] sorted = new int[rows.length];
        int[] next = new int[4 * SHORT_ROW + 2];
        for (int from = 0; from < rows.length; from += NEIGHBOURS) {
            sortByLength(rows, from, Math.min(rows.length, from + NEIGHBOURS), next, sorted);
        }
        return sorted;
    }

    private void sortByLength(int[] rows, int from, int to, int[] next, int[] sorted) {
        int longest = next.length - 2;
        Arrays.fill(next, 0);
        next[0] = from;
        for (int i = from; i < to; i++) {
            next[1 + Math.min(longest, starts[rows[i] + 1] - starts[rows[i]])]++;
        }
        for (int length = 0; length < longest; length++) {
            next[length + 1] += next[length];
        }
        for (int i = from; i < to; i++) {
            sorted[next[Math.min(longest, starts[rows[i] + 1] - starts[rows[i]])]++] = rows[i];
        }
    }

    @Override
    public Products products(int outputs) {
        return new SparseProducts(this, outputs);
    }

    @Override
    public void addTo(Checksum checksum) {
        Checksums.add(checksum, starts);
        Checksums.add(checksum, indices);
        if (values != null) {
            Checksums.add(checksum, values);
        }
    }

    @Override
    public Storage storage() {
        return new Storage(0, (double) entries() / rows());
    }

    @Override
    public boolean isIndicators() {
        return values == null;
    }

    @Override
    public SparseMatrix sparse() {
        return this;
    }

    @Override
    public RowReader reader() {
        return new RowReader.Sparse(starts, indices, values);
    }
}
