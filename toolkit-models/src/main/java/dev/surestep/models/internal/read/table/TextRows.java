package dev.surestep.models.internal.read.table;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Hint;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The rows of a table as text, before anything is known about its header or its columns. */
public interface TextRows {
    /** Returns what to call the table in messages. */
    String source();

    /** Returns the next row, or null at the end. */
    @Nullable
    Row next();

    /** Returns what adds to a batch the next rows that need no closer look, if the source has a fast way to tell. */
    default Consumer<CellBatch> plainRows(Headings headings) {
        return batch -> {};
    }

    /** Returns the types that the source declares, by position. */
    default Map<Integer, ColumnType> declaredTypes() {
        return Map.of();
    }

    /** Returns what names a row in messages. It outlives the reading, so it must not hold on to the source. */
    LongFunction<String> places();

    default String place(long line) {
        return places().apply(line);
    }

    /** Returns the share that has been read, or NaN. */
    default double progress() {
        return Double.NaN;
    }

    default void close() {}

    /** Returns the separator of the cells, or 0 if the source is not text. */
    char separator();

    /** Ends a refusal that a wrong guess at the separator could have caused. */
    default String separatorAdvice() {
        String shown = separator() == '\t' ? "a tab" : "'" + separator() + "'";
        return separator() == 0
                ? ""
                : ". The separator was taken to be " + shown + "; " + Hint.SEPARATOR + " sets another";
    }

    /**
     * A row of trimmed cells.
     *
     * @param line the line on which it starts, from 1
     * @param cells its cells
     * @param weight the weight that the format gives it
     * @param fault why it could not be split, or else empty
     */
    record Row(long line, String[] cells, double weight, String fault) {
        public Row(long line, String[] cells) {
            this(line, cells, 1, "");
        }

        public static Row faulty(long line, String fault) {
            return new Row(line, new String[0], 1, fault);
        }

        /** Returns a cell, which is empty beyond the end of the row. */
        public String cell(int column) {
            return column < cells.length ? cells[column] : "";
        }

        int filled() {
            return (int) Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
        }

        /** Returns the number of cells up to the last that is not empty. */
        public int usedWidth() {
            int width = cells.length;
            while (width > 0 && cells[width - 1].isEmpty()) {
                width--;
            }
            return width;
        }
    }
}
