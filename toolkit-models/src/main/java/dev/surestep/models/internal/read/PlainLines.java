package dev.surestep.models.internal.read;

import dev.surestep.models.internal.data.Blanks;
import dev.surestep.models.internal.read.input.Blocks;
import dev.surestep.models.internal.read.input.TextLines;
import dev.surestep.models.internal.read.table.CellBatch;
import dev.surestep.models.internal.read.table.Headings;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits the ordinary lines of delimited text straight from their bytes, many times faster than {@link CsvSplitter}. It
 * leaves to that every line that needs thought: quotes within quotes, line breaks in a cell, comments, a repeated header,
 * a wrong number of cells, and text that is not UTF-8 or has unusual blanks.
 */
final class PlainLines {
    private final TextLines lines;
    private final byte separator;
    private final byte @Nullable [] firstHeading;

    /** The start and end of each cell of the line. */
    private final int[] cells;

    /** The separator must be in ASCII. */
    PlainLines(TextLines lines, char separator, Headings headings) {
        this.lines = lines;
        this.separator = (byte) separator;
        firstHeading =
                headings.header() == null ? null : headings.header().cell(0).getBytes(StandardCharsets.UTF_8);
        cells = new int[2 * headings.names().size()];
    }

    /** Adds lines until the batch is full or the next one is not ordinary. */
    void addTo(CellBatch batch) {
        while (!batch.isFull() && lines.hasBytes()) {
            byte[] text = lines.block.bytes;
            int end = split(text, lines.at);
            if (end < 0
                    || text[cells[0]] == '#'
                    || (firstHeading != null
                            && Arrays.equals(text, cells[0], cells[1], firstHeading, 0, firstHeading.length))) {
                return;
            }
            batch.add(lines.number(), text, lines.at, end, cells);
            lines.skipTo(end);
        }
    }

    /** Finds the cells of a line and returns its end, or returns −1. */
    private int split(byte[] text, int start) {
        int filled = 0;
        int allBytes = 0;
        for (int at = start, count = 0; ; at++, count += 2) {
            while (text[at] == ' ') {
                at++;
            }
            boolean quoted = text[at] == '"';
            int from = quoted ? ++at : at;
            byte stop = quoted ? (byte) '"' : separator;
            for (byte next = text[at]; next != stop && (next & 0xe0) != 0; next = text[++at]) {
                allBytes |= next;
            }
            int to = at;
            if (quoted && text[at++] != '"') {
                return -1;
            }
            while (from < to && text[to - 1] == ' ') {
                to--;
            }
            if (count < cells.length) {
                cells[count] = from;
                cells[count + 1] = to;
                filled += to - from;
            }
            boolean odd = count < cells.length
                    ? (from == to ? separator == ' ' : text[from] == ' ')
                    : from < to || count > cells.length;
            if (odd || text[at] != separator) {
                boolean whole = !odd && Blocks.isLineEnd(text[at]) && count + 2 >= cells.length && filled > 0;
                return whole && (allBytes >= 0 || isOrdinaryUnicode(text, start, at)) ? at : -1;
            }
        }
    }

    private static boolean isOrdinaryUnicode(byte[] text, int from, int to) {
        String line = new String(text, from, to - from, StandardCharsets.UTF_8);
        for (int at = 0; at < line.length(); at++) {
            char character = line.charAt(at);
            if (character > '\u007f' && (character >= '\ufffd' || Blanks.isBlank(character))) {
                return false;
            }
        }
        return true;
    }
}
