package dev.surestep.models.internal.matrix;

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
}
