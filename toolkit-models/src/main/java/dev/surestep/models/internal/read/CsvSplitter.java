package dev.surestep.models.internal.read;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import java.io.IOException;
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

    CsvSplitter(char separator, Supplier<@Nullable String> lines) {
        this.separator = separator;
        this.lines = lines;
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
                cells[j] = Rows.trim(plain ? cells[j] : cells[j].replace(HIDDEN_QUOTE, '"'));
            }
            return cells;
        } catch (IOException e) {
            throw new LineFault(0, "a quote is never closed");
        }
    }

    /** Returns the record with quotes only around whole cells. A run of spaces is one separator if space is that. */
    private String tidy(String first) {
        record.setLength(0);
        line = separator == ' ' ? Rows.trim(first) : first;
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
        boolean crossedLines = false;
        for (int at = from + 1; ; at++) {
            if (at == line.length()) {
                continueOnNextLine();
                crossedLines = true;
                at = -1;
            } else if (line.startsWith(innerQuote, at)) {
                record.append(HIDDEN_QUOTE);
                at++;
            } else if (line.charAt(at) != '"') {
                record.append(line.charAt(at));
            } else if (endsCell(at + 1)) {
                record.append('"');
                return skipBlanks(at + 1, false);
            } else if (crossedLines) {
                throw new LineFault(0, "a quote is never closed");
            } else {
                record.setLength(mark);
                return -1;
            }
        }
    }

    private void continueOnNextLine() {
        String next = lines.get();
        if (next == null || record.length() > Limits.LINE_BYTES) {
            throw new LineFault(0, "a quote is never closed");
        }
        line = next;
        record.append('\n');
    }

    private boolean endsCell(int from) {
        int at = skipBlanks(from, false);
        return at == line.length() || line.charAt(at) == separator;
    }

    private int skipBlanks(int from, boolean andSeparators) {
        int at = from;
        while (at < line.length() && Rows.isBlank(line.charAt(at)) && (andSeparators || line.charAt(at) != separator)) {
            at++;
        }
        return at;
    }
}
