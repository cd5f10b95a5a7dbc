package dev.surestep.models.internal.inference;

import java.util.Arrays;

/** A symmetric matrix that sums products of rows with themselves. It has a square block for each pair of scores. */
final class WideGram {
    private final int blockSize;
    /** The lower triangle. */
    private final WideVector[] rows;

    WideGram(int blocks, int blockSize) {
        this.blockSize = blockSize;
        rows = new WideVector[blocks * blockSize];
        Arrays.setAll(rows, i -> new WideVector(i + 1));
    }

    /** Adds factor·v·vᵀ to block (a, b), where b is at most a, and v is the design's current row. */
    void add(int a, int b, double factor, Design row) {
        int[] columns = row.columns;
        double[] values = row.values;
        int start = b * blockSize;
        for (int i = 0; factor != 0 && i < row.count; i++) {
            double high = factor * values[i];
            double low = Math.fma(factor, values[i], -high);
            WideVector sums = rows[a * blockSize + columns[i]];
            int end = high == 0 ? 0 : a == b ? i + 1 : row.count;
            if (start == 0 && row.count == blockSize) {
                // Without the look-up, the compiler can use vector instructions.
                for (int j = 0; j < end; j++) {
                    sums.add(j, high, low, values[j]);
                }
            } else {
                for (int j = 0; j < end; j++) {
                    sums.add(start + columns[j], high, low, values[j]);
                }
            }
        }
    }

    /** Returns the lower triangle of the given rows and columns, in that order. */
    WideVector[] part(int[] order) {
        WideVector[] part = new WideVector[order.length];
        for (int i = 0; i < order.length; i++) {
            part[i] = new WideVector(i + 1);
            for (int j = 0; j <= i; j++) {
                part[i].set(j, rows[Math.max(order[i], order[j])], Math.min(order[i], order[j]));
            }
        }
        return part;
    }

    /** Returns vᵀ·G·v. */
    double quadraticForm(double[] v) {
        WideVector total = new WideVector(1);
        WideVector inner = new WideVector(rows.length);
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; v[i] != 0 && j <= i; j++) {
                inner.add(i, rows[i].high[j], rows[i].low[j], j < i ? 2 * v[j] : v[j]);
            }
            total.add(0, inner.high[i], inner.low[i], v[i]);
        }
        return total.get(0);
    }
}
