package dev.surestep.models.internal.read.table;

import dev.surestep.models.internal.cells.CellsBuilder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Some rows of a table, split into cells but not yet parsed. It is small enough to stay in the processor's cache. */
public final class CellBatch implements Batches.Batch {
    private static final int CELLS = 1 << 15;
    private static final int BYTES = 1 << 19;

    /** The number of cells in a row. */
    final int width;

    private final int mostRows;
    private byte[] text = new byte[0];
    private int length;

    /** Where each cell starts and ends, row by row. */
    private int[] bounds = {};

    private long[] lines = {};
    private int rows;
    private final SortedMap<Integer, String> faults = new TreeMap<>();
    private final Map<Integer, Double> weights = new HashMap<>();

    CellBatch(int width) {
        this.width = width;
        mostRows = mostRows(width);
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public long line(int row) {
        return lines[row];
    }

    @Override
    public SortedMap<Integer, String> faults() {
        return faults;
    }

    @Override
    public double weight(int row) {
        return weights.isEmpty() ? 1 : weights.getOrDefault(row, 1.0);
    }

    /** Returns how many rows of some width a batch takes. */
    static int mostRows(int width) {
        // A wide table still needs several rows at once, or each visit to a column would miss the cache.
        return Math.max(CELLS / width, Math.max(1, Math.min(32, 32 * CELLS / width)));
    }

    public boolean isFull() {
        return rows == mostRows || (length >= BYTES && rows >= 32) || length >= 32 * BYTES;
    }

    void clear() {
        rows = 0;
        length = 0;
        faults.clear();
        weights.clear();
    }

    /** Adds the line that lies between two places of an array, given the start and end there of each cell. */
    public void add(long line, byte[] source, int from, int to, int[] cells) {
        reserve(to - from);
        System.arraycopy(source, from, text, length, to - from);
        for (int i = 0, base = 2 * width * rows; i < 2 * width; i++) {
            bounds[base + i] = cells[i] - from + length;
        }
        length += to - from;
        lines[rows++] = line;
    }

    void add(TextRows.Row row) {
        for (int j = 0; j < width; j++) {
            byte[] cell = row.cell(j).getBytes(StandardCharsets.UTF_8);
            reserve(cell.length);
            System.arraycopy(cell, 0, text, length, cell.length);
            bounds[2 * (width * rows + j)] = length;
            length += cell.length;
            bounds[2 * (width * rows + j) + 1] = length;
        }
        if (row.weight() != 1) {
            weights.put(rows, row.weight());
        }
        lines[rows++] = row.line();
    }

    void addFaulty(long line, String fault) {
        faults.put(rows, fault);
        add(TextRows.Row.faulty(line, fault));
    }

    @Override
    public void copy(int column, CellsBuilder builder) {
        for (int at = 2 * column, end = 2 * width * rows; at < end; at += 2 * width) {
            builder.add(text, bounds[at], bounds[at + 1]);
        }
    }

    private void reserve(int bytes) {
        if (length + bytes > text.length) {
            text = Arrays.copyOf(text, 2 * (length + bytes));
        }
        if (rows == lines.length) {
            lines = Arrays.copyOf(lines, Math.min(mostRows, 2 * rows + 2));
            bounds = Arrays.copyOf(bounds, 2 * width * lines.length);
        }
    }
}
