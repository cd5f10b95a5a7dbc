package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.cells.CellsBuilder;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Values;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Some rows of values. A cell that is not set is a gap. */
public final class ValueBatch implements Batches.Batch {
    /** Stands for a value that holds others. */
    public static final Object NESTED = new int[0];

    private final LongFunction<String> places;
    private final CellType[] types;
    private final double[][] numbers;

    /** What is not a double; null where the cell is one. */
    private final @Nullable Object[][] others;

    private final long[] lines;
    private final SortedMap<Integer, String> faults = new TreeMap<>();
    private int rows;

    ValueBatch(CellType[] types, LongFunction<String> places) {
        this.types = types;
        this.places = places;
        lines = new long[CellBatch.mostRows(types.length)];
        numbers = new double[types.length][lines.length];
        others = new Object[types.length][lines.length];
        for (double[] column : numbers) {
            Arrays.fill(column, Double.NaN);
        }
    }

    /** Returns how many more rows this takes. */
    public int room() {
        return lines.length - rows;
    }

    /** Adds a row of gaps, and returns its position. */
    public int addRow(long line) {
        lines[rows] = line;
        return rows++;
    }

    /** Adds a row that could not be read. */
    public void addFaulty(long line, String cause) {
        faults.put(addRow(line), places.apply(line) + ": " + cause);
    }

    public void set(int row, int column, double number) {
        types[column] = types[column].and(CellType.DOUBLE);
        numbers[column][row] = number;
    }

    public void set(int row, int column, @Nullable Object value) {
        types[column] = types[column].and(CellType.of(value));
        Object cell = Values.isNested(value) ? NESTED : Values.cell(value);
        if (cell instanceof Double number) {
            numbers[column][row] = number;
        } else {
            others[column][row] = cell;
        }
    }

    /** Returns a row as text, with or without its numbers. */
    TextRows.Row spelt(int row, boolean withNumbers) {
        String[] cells = new String[types.length];
        Arrays.setAll(
                cells,
                j -> others[j][row] instanceof String text ? text : withNumbers ? Values.text(numbers[j][row]) : "");
        return new TextRows.Row(lines[row], cells);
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
    public void copy(int column, CellsBuilder builder) {
        for (int row = 0; row < rows; row++) {
            Object other = others[column][row];
            if (other == null) {
                builder.add(numbers[column][row]);
            } else if (other instanceof String text) {
                builder.add(text);
            } else if (other instanceof BigDecimal exact) {
                builder.add(exact);
            } else {
                throw new BadInputException(Faults.place(places.apply(lines[row]), builder.name())
                        + ": it holds nested values or bytes, but a cell must be one number, text or date. Flatten the column,"
                        + " or leave it out with "
                        + Hint.DROP);
            }
        }
    }
}
