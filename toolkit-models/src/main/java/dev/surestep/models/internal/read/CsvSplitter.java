package dev.surestep.models.internal.read;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Blanks;
import dev.surestep.models.internal.read.input.LineFault;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Splits the records that {@link PlainLines} leaves. It takes what programs write, not only RFC 4180: an inch mark is text, a blank
 * may follow a closing quote, and a quote inside a cell is doubled or has a backslash before it.
 */
final class CsvSplitter {
    private final char separator;

    /** Gives the next line, or null at the end. */
    private final Supplier<@Nullable String> lines;

    /** Makes lines that were taken the next ones again. */
    private final Consumer<List<String>> putBack;

    private final StringBuilder cell = new StringBuilder();
    private String line = "";

    /** The number of cells in the last record. */
    private int width;

    CsvSplitter(char separator, Supplier<@Nullable String> lines, Consumer<List<String>> putBack) {
        this.separator = separator;
        this.lines = lines;
        this.putBack = putBack;
    }

    /** Returns the next record's trimmed cells, or null at the end. If space is the separator, so is any run of blanks. */
    String @Nullable [] next() {
        String first = lines.get();
        if (first == null) {
            return null;
        }
        line = separator == ' ' ? Blanks.trim(first).replace('\t', ' ') : first;
        List<String> cells = new ArrayList<>();
        for (int at = 0; at <= line.length(); at++) {
            if (cells.size() == Limits.TABLE_COLUMNS) {
                throw new LineFault(
                        0, Text.format("there are more than %,d columns, which is the limit", Limits.TABLE_COLUMNS));
            }
            int from = skipBlanks(at, separator == ' ');
            at = line.startsWith("\"", from) ? quotedCell(from, "\"\"") : -1;
            at = at < 0 && line.startsWith("\"", from) ? quotedCell(from, "\\\"") : at;
            if (at >= 0) {
                cells.add(Blanks.trim(cell.toString()));
            } else {
                at = line.indexOf(separator, from) < 0 ? line.length() : line.indexOf(separator, from);
                cells.add(Blanks.trim(line.substring(from, at)));
            }
        }
        width = cells.size();
        return cells.toArray(String[]::new);
    }

    /** Copies a quoted cell and returns its end, or returns −1 if the quote only starts a text such as {@code "a" b}. */
    private int quotedCell(int from, String innerQuote) {
        cell.setLength(0);
        List<String> crossed = new ArrayList<>(List.of(line));
        for (int at = from + 1; ; at++) {
            if (at == line.length()) {
                if (!continueOnNextLine(crossed)) {
                    return neverClosed(crossed);
                }
                at = -1;
            } else if (line.startsWith(innerQuote, at)) {
                cell.append('"');
                at++;
            } else if (line.charAt(at) != '"') {
                cell.append(line.charAt(at));
            } else if (endsCell(at + 1)) {
                return skipBlanks(at + 1, false);
            } else {
                return crossed.size() > 1 ? neverClosed(crossed) : -1;
            }
        }
    }

    /** Takes the next line into a quoted cell, unless there is none, or both lines are whole rows of tab-separated text. */
    private boolean continueOnNextLine(List<String> crossed) {
        String next = cell.length() > Limits.LINE_BYTES ? null : lines.get();
        if (next == null) {
            return false;
        }
        crossed.add(next);
        line = next;
        cell.append('\n');
        return separator != '\t'
                || tabs(next) == 0
                || tabs(next) != tabs(crossed.get(0))
                || (width > 0 && tabs(next) != width - 1);
    }

    private static long tabs(String text) {
        return text.chars().filter(c -> c == '\t').count();
    }

    /** Tab-separated text is often written without quoting, so there a lone quote is text, and the cell is read again. */
    private int neverClosed(List<String> crossed) {
        line = crossed.get(0);
        putBack.accept(crossed.subList(1, crossed.size()));
        if (separator != '\t') {
            throw new LineFault(
                    0,
                    cell.length() > Limits.LINE_BYTES
                            ? "a quoted cell is longer than the limit of " + (Limits.LINE_BYTES >> 20)
                                    + " MiB, or its quote is never closed"
                            : "a quote is never closed");
        }
        return -1;
    }

    private boolean endsCell(int from) {
        int at = skipBlanks(from, false);
        return at == line.length() || line.charAt(at) == separator;
    }

    private int skipBlanks(int from, boolean andSeparators) {
        int at = from;
        while (at < line.length()
                && Blanks.isBlank(line.charAt(at))
                && (andSeparators || line.charAt(at) != separator)) {
            at++;
        }
        return at;
    }
}
