package dev.surestep.models.internal.read;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Blanks;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.datavec.api.records.reader.impl.csv.SerializableCSVParser;
import org.jspecify.annotations.Nullable;

/**
 * Splits records into cells with DataVec's parser. Left alone, that drops backslashes, lets an inch mark open a quote
 * that swallows the next rows, keeps a closing quote that a blank follows, and carries state from line to line. So its
 * escape character is off, each record gets a new parser, and the quotes that are only text are hidden from it.
 */
final class CsvSplitter {
    /** Stands for a quote that is text. Unicode never assigns it. */
    private static final char HIDDEN_QUOTE = '\uffff';

    private static final char NO_ESCAPE = SerializableCSVParser.NULL_CHARACTER;

    private final char separator;
    /** Gives the next line, or null at the end. */
    private final Supplier<@Nullable String> lines;

    private final StringBuilder record = new StringBuilder();
    private String line = "";

    /** Makes lines that were taken the next ones again. */
    private final Consumer<List<String>> putBack;

    /** The number of cells in the last record. */
    private int width;

    CsvSplitter(char separator, Supplier<@Nullable String> lines, Consumer<List<String>> putBack) {
        this.separator = separator;
        this.lines = lines;
        this.putBack = putBack;
    }

    /** Returns the next record's trimmed cells, or null at the end. A {@link LineFault} counts from its first line. */
    String @Nullable [] next() {
        String first = lines.get();
        if (first == null) {
            return null;
        }
        boolean plain = first.indexOf('"') < 0 && separator != ' ';
        String text = plain ? first : tidy(first);
        if (text.length() >= Limits.TABLE_COLUMNS
                && text.chars().filter(c -> c == separator).count() >= Limits.TABLE_COLUMNS) {
            throw new LineFault(
                    0, Text.format("there are more than %,d columns, which is the limit", Limits.TABLE_COLUMNS));
        }
        try {
            String[] cells = new SerializableCSVParser(separator, '"', NO_ESCAPE).parseLine(text);
            for (int j = 0; j < cells.length; j++) {
                cells[j] = Blanks.trim(plain ? cells[j] : cells[j].replace(HIDDEN_QUOTE, '"'));
            }
            width = cells.length;
            return cells;
        } catch (IOException e) {
            throw new LineFault(0, "a quote is never closed");
        }
    }

    /** Returns the record with quotes only around whole cells. If space is the separator, so is any run of blanks. */
    private String tidy(String first) {
        record.setLength(0);
        line = separator == ' ' ? Blanks.trim(first).replace('\t', ' ') : first;
        int at = 0;
        while (true) {
            at = skipBlanks(at, separator == ' ');
            int end = -1;
            if (line.startsWith("\"", at)) {
                // The standard doubles a quote inside a cell; R and some databases put a backslash before it.
                end = quotedCell(at, "\"\"");
                end = end < 0 ? quotedCell(at, "\\\"") : end;
            }
            if (end < 0) {
                end = line.indexOf(separator, at);
                end = end < 0 ? line.length() : end;
                record.append(line.substring(at, end).replace('"', HIDDEN_QUOTE));
            }
            if (end == line.length()) {
                return record.toString();
            }
            record.append(separator);
            at = end + 1;
        }
    }

    /** Copies a quoted cell and returns its end, or returns −1 if the quote only starts a text such as {@code "a" b}. */
    private int quotedCell(int from, String innerQuote) {
        int mark = record.length();
        record.append('"');
        List<String> crossed = new ArrayList<>(List.of(line));
        for (int at = from + 1; ; at++) {
            if (at == line.length()) {
                if (!continueOnNextLine(crossed)) {
                    return neverClosed(crossed, mark);
                }
                at = -1;
            } else if (line.startsWith(innerQuote, at)) {
                record.append(HIDDEN_QUOTE);
                at++;
            } else if (line.charAt(at) != '"') {
                record.append(line.charAt(at));
            } else if (endsCell(at + 1)) {
                record.append('"');
                return skipBlanks(at + 1, false);
            } else if (crossed.size() > 1) {
                return neverClosed(crossed, mark);
            } else {
                record.setLength(mark);
                return -1;
            }
        }
    }

    /** Takes the next line into a quoted cell, unless there is none, or both lines are whole rows of tab-separated text. */
    private boolean continueOnNextLine(List<String> crossed) {
        String next = record.length() > Limits.LINE_BYTES ? null : lines.get();
        if (next == null) {
            return false;
        }
        crossed.add(next);
        line = next;
        record.append('\n');
        return separator != '\t'
                || tabs(next) == 0
                || tabs(next) != tabs(crossed.get(0))
                || (width > 0 && tabs(next) != width - 1);
    }

    private static long tabs(String text) {
        return text.chars().filter(c -> c == '\t').count();
    }

    /** Tab-separated text is often written without quoting, so there a lone quote is text, and the cell is read again. */
    private int neverClosed(List<String> crossed, int mark) {
        if (separator != '\t') {
            throw new LineFault(0, "a quote is never closed");
        }
        line = crossed.get(0);
        putBack.accept(crossed.subList(1, crossed.size()));
        record.setLength(mark);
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
