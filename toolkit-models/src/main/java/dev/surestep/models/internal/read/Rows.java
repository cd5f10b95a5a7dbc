package dev.surestep.models.internal.read;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The rows of a table as text, before anything is known about its header or its columns. */
interface Rows {
    /** Returns what to call the table in messages. */
    String source();

    /** Returns the next row, or null at the end. */
    @Nullable
    Row next();

    /** Names a row in messages. */
    String place(long line);

    /** Returns the separator of the cells, or 0 if the source is not text. */
    char separator();

    /**
     * A row of trimmed cells.
     *
     * @param line the line on which it starts, from 1
     * @param cells its cells
     */
    record Row(long line, String[] cells) {
        /** Returns a cell, which is empty beyond the end of the row. */
        String cell(int column) {
            return column < cells.length ? cells[column] : "";
        }

        int filled() {
            return (int) Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
        }

        /** Returns the number of cells up to the last that is not empty. */
        int usedWidth() {
            int width = cells.length;
            while (width > 0 && cells[width - 1].isEmpty()) {
                width--;
            }
            return width;
        }
    }

    /** Removes the blanks around a cell, the invisible ones of spreadsheets and web pages included. */
    static String trim(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isBlank(cell.charAt(from))) {
            from++;
        }
        while (from < to && isBlank(cell.charAt(to - 1))) {
            to--;
        }
        return cell.substring(from, to);
    }

    static boolean isBlank(char c) {
        return c <= ' ' || (c >= '\u00a0' && (Character.isSpaceChar(c) || c == '\ufeff' || c == '\u200b'));
    }
}
