package dev.surestep.models.internal.matrix;

import java.util.Arrays;
import java.util.List;

/** Compressed rows that are written one entry at a time: all of them with a value, or all without. */
final class GrowingRows {
    private final int[] ends;
    private int[] indices;
    private double[] values = {};
    private int rows;
    private int count;

    GrowingRows(int rows, int expectedEntries) {
        ends = new int[rows];
        indices = new int[expectedEntries + 16];
    }

    void add(int index) {
        if (count == indices.length) {
            indices = Arrays.copyOf(indices, count + count / 2);
        }
        indices[count++] = index;
    }

    void add(int index, double value) {
        add(index);
        values = values.length < indices.length ? Arrays.copyOf(values, indices.length) : values;
        values[count - 1] = value;
    }

    void endRow() {
        ends[rows++] = count;
    }

    /** Returns the parts' rows one after the other, with each index replaced by its column. */
    static SparseMatrix join(int width, List<GrowingRows> parts, int[] columnOf) {
        int[] starts = new int[parts.stream().mapToInt(part -> part.rows).sum() + 1];
        int[] columns = new int[parts.stream().mapToInt(part -> part.count).sum()];
        double[] all = parts.stream().allMatch(part -> part.values.length == 0) ? null : new double[columns.length];
        int row = 0;
        for (GrowingRows part : parts) {
            int first = starts[row];
            for (int i = 0; i < part.rows; i++) {
                starts[++row] = first + part.ends[i];
            }
            for (int e = 0; e < part.count; e++) {
                columns[first + e] = columnOf[part.indices[e]];
            }
            if (all != null) {
                System.arraycopy(part.values, 0, all, first, part.count);
            }
        }
        return new SparseMatrix(width, starts, columns, all);
    }
}
