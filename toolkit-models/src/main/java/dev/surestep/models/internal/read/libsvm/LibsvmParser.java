package dev.surestep.models.internal.read.libsvm;

import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Numbers;
import dev.surestep.models.internal.read.input.Blocks;
import dev.surestep.models.internal.read.input.LineFault;
import dev.surestep.models.internal.storage.Spill;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One thread's parser of LIBSVM lines, {@code label index:value ... # comment}. A tight loop takes the pairs that are
 * spelt plainly; everything else, faults included, goes token by token.
 */
final class LibsvmParser {
    /** Nine digits cannot overflow an int. */
    private static final int SAFE_DIGITS = 9;

    private final char mark;
    private byte[] text = {};
    private final boolean skipsBadRows;
    private final Entries entries;

    // The state of the block.
    private int lines;
    private int smallest;
    private int largest;
    private int rows;
    private int[] ends = new int[1024];
    private int[] rowLines = new int[ends.length];
    private int[] labelEnds = new int[ends.length];
    private int labelBytes;
    private byte[] labels = new byte[1024];

    // The state of the row.
    private int lastIndex;
    private boolean unsorted;
    private boolean hasZeros;

    LibsvmParser(char mark, boolean skipsBadRows, Spill spill) {
        this.skipsBadRows = skipsBadRows;
        entries = new Entries(spill);
        this.mark = mark;
    }

    /** Parses a block, or throws a {@link LineFault}. */
    Chunk parse(Blocks.Block block) {
        text = block.bytes;
        lines = 0;
        smallest = Integer.MAX_VALUE;
        largest = -1;
        rows = 0;
        labelBytes = 0;
        // The shortest pair takes four bytes with the blank after it.
        entries.clear(Math.max(block.length, Blocks.SIZE) / 4 + 1);
        List<LineFault> faults = new ArrayList<>();
        for (int at = 0; at < block.length; lines++) {
            try {
                at = line(at);
            } catch (LineFault fault) {
                if (!skipsBadRows) {
                    throw fault;
                }
                faults.add(fault);
                entries.count = rows == 0 ? 0 : ends[rows - 1];
                labelBytes = rows == 0 ? 0 : labelEnds[rows - 1];
            }
            at = Blocks.nextLine(text, at, block.length);
        }
        ByteBuffer perRow = entries.reserve(3 * Integer.BYTES * rows + labelBytes);
        perRow.asIntBuffer().put(ends, 0, rows).put(rowLines, 0, rows).put(labelEnds, 0, rows);
        perRow.put(3 * Integer.BYTES * rows, labels, 0, labelBytes);
        return new Chunk(lines, smallest, largest, entries.pack(largest), rows, perRow, faults);
    }

    /** Parses a line up to its comment or end, and returns that place. */
    private int line(int from) {
        int at = skipBlanks(from);
        if (isEnd(text[at])) {
            return at;
        }
        int first = entries.count;
        lastIndex = -1;
        unsorted = false;
        hasZeros = false;
        at = label(at);
        while (true) {
            at = skipBlanks(plainPairs(at));
            if (isEnd(text[at])) {
                break;
            }
            int next = plainPairs(at);
            at = next > at ? next : anyPair(at);
        }
        finishRow(first);
        return at;
    }

    /** Keeps the label and returns its end; a line that starts with a pair has none. */
    private int label(int from) {
        int end = tokenEnd(from);
        int colon = find(':', from, end);
        if (colon < end && (isQueryId(from, colon) || !Double.isNaN(Decimals.parse(text, from, colon, mark)))) {
            return from;
        }
        if (find(',', from, end) < end && (mark != ',' || Double.isNaN(Decimals.parse(text, from, end, mark)))) {
            throw fault("the row has several labels, " + quote(from, end) + ", and only one is supported"
                    + (Double.isNaN(Decimals.parse(text, from, end, ','))
                            ? ""
                            : ". For a decimal comma use " + Hint.DECIMAL_COMMA));
        }
        if (labels.length < labelBytes + end - from) {
            labels = Arrays.copyOf(labels, 2 * labelBytes + end - from);
        }
        System.arraycopy(text, from, labels, labelBytes, end - from);
        labelBytes += end - from;
        return text[end] == ' ' ? end + 1 : end;
    }

    /** Takes ascending pairs such as {@code 12:-0.25} with one blank after each, and returns where they stop. */
    private int plainPairs(int from) {
        byte[] bytes = text;
        int[] indices = entries.indices;
        int[] codes = entries.codes;
        int count = entries.count;
        int last = lastIndex;
        int start = from;
        while (true) {
            int at = start;
            int index = 0;
            int c = bytes[at];
            for (; Decimals.isDigit(c); c = bytes[++at]) {
                index = index * 10 + (c - '0');
            }
            if (c != ':' || at == start || at - start > SAFE_DIGITS || index <= last) {
                break;
            }
            int negative = bytes[at + 1] == '-' ? 1 : 0;
            at += 1 + negative;
            int digitsAt = at;
            long digits = 0;
            for (c = bytes[at]; Decimals.isDigit(c); c = bytes[++at]) {
                digits = digits * 10 + (c - '0');
            }
            int places = 0;
            if (c == mark) {
                int markAt = at;
                for (c = bytes[++at]; Decimals.isDigit(c); c = bytes[++at]) {
                    digits = digits * 10 + (c - '0');
                }
                places = at - markAt - 1;
            }
            if (c > ' ' || c < '\t' || at == digitsAt) {
                break;
            }
            if (digits > 0 && digits < Entries.DIGITS_BOUND && at - digitsAt <= 2 * SAFE_DIGITS) {
                codes[count] = Entries.code(((int) digits ^ -negative) + negative, places);
            } else {
                codes[count] = code(index, digitsAt - negative, at);
            }
            indices[count++] = index;
            last = index;
            start = c == ' ' ? at + 1 : at;
        }
        entries.count = count;
        lastIndex = last;
        return start;
    }

    /** Takes one pair in any spelling, and returns its end. */
    private int anyPair(int from) {
        int end = tokenEnd(from);
        int colon = find(':', from, end);
        int indexEnd = colon;
        if (colon == end) {
            colon = skipBlanks(end);
            if (text[colon] != ':') {
                throw fault(quote(from, end) + " is not an index:value pair");
            }
            end = tokenEnd(colon);
        }
        int valueAt = colon + 1;
        if (valueAt == end) {
            valueAt = skipBlanks(end);
            end = tokenEnd(valueAt);
            if (valueAt == end || find(':', valueAt, end) < end) {
                throw fault(quote(from, colon + 1) + " has no value");
            }
        }
        if (!isQueryId(from, indexEnd)) {
            int index = index(from, indexEnd);
            unsorted |= index <= lastIndex;
            lastIndex = index;
            entries.codes[entries.count] = code(index, valueAt, end);
            entries.indices[entries.count++] = index;
        }
        return end;
    }

    private int index(int from, int to) {
        long index = from == to ? -1 : 0;
        for (int at = to - from > 1 && text[from] == '+' ? from + 1 : from; at < to && index >= 0; at++) {
            index = Decimals.isDigit(text[at]) ? Math.min(index * 10 + (text[at] - '0'), 1L << Integer.SIZE) : -1;
        }
        if (index < 0 || index > Integer.MAX_VALUE) {
            throw fault("the index " + quote(from, to) + " is not a whole number from 0 to " + Integer.MAX_VALUE);
        }
        return (int) index;
    }

    private int code(int index, int from, int to) {
        double value = Decimals.parse(text, from, to, mark);
        if (!Double.isFinite(value)) {
            String spelt = new String(text, from, to - from, StandardCharsets.UTF_8);
            value = Numbers.parseUnusual(spelt, mark);
            if (!Double.isFinite(value)) {
                throw fault(
                        "the value " + Faults.quote(spelt) + " of index " + index + " " + Numbers.whyNot(spelt, mark));
            }
        }
        hasZeros |= value == 0;
        return entries.code(value);
    }

    private void finishRow(int first) {
        int repeated = unsorted ? entries.sort(first) : -1;
        if (repeated >= 0) {
            throw fault("index " + repeated + " occurs twice");
        }
        if (entries.count > first) {
            smallest = Math.min(smallest, entries.indices[first]);
            largest = Math.max(largest, entries.indices[entries.count - 1]);
        }
        if (hasZeros) {
            entries.dropZeros(first);
        }
        if (rows == ends.length) {
            ends = Arrays.copyOf(ends, 2 * rows);
            rowLines = Arrays.copyOf(rowLines, 2 * rows);
            labelEnds = Arrays.copyOf(labelEnds, 2 * rows);
        }
        ends[rows] = entries.count;
        rowLines[rows] = lines;
        labelEnds[rows++] = labelBytes;
    }

    private boolean isQueryId(int from, int to) {
        return to - from == 3
                && (text[from] | ' ') == 'q'
                && (text[from + 1] | ' ') == 'i'
                && (text[from + 2] | ' ') == 'd';
    }

    private static boolean isEnd(int character) {
        return character == '#' || Blocks.isLineEnd(character);
    }

    private int skipBlanks(int from) {
        int at = from;
        for (int width = blankWidth(at); width > 0; width = blankWidth(at)) {
            at += width;
        }
        return at;
    }

    /** A # starts a comment unless it follows a letter or point, as in the label C# or the value 1.#INF. */
    private int tokenEnd(int from) {
        int at = from;
        while (!Blocks.isLineEnd(text[at]) && blankWidth(at) == 0) {
            if (text[at] == '#' && (at == from || Decimals.isDigit(text[at - 1]))) {
                break;
            }
            if (text[at++] == 0) {
                throw fault(LineFault.ZERO_BYTE);
            }
        }
        return at;
    }

    /** Returns the length of the blank at a place, or 0. No-break spaces, byte-order marks and Ctrl-Z count. */
    private int blankWidth(int at) {
        int c = text[at] & 0xff;
        if (c <= ' ') {
            return c >= '\t' && !Blocks.isLineEnd(c) ? 1 : 0;
        }
        if (c < 0xa0) {
            return 0;
        }
        if (c == 0xa0) {
            // Alone it is the no-break space of the Windows code pages; after a high byte it is part of a letter.
            return at == 0 || text[at - 1] >= 0 ? 1 : 0;
        }
        int two = c << 8 | (text[at + 1] & 0xff);
        int three = two << 8 | (text[at + 2] & 0xff);
        if (three == 0xefbbbf || three == 0xe280af || three == 0xe38080 || (three >= 0xe28080 && three <= 0xe2808b)) {
            return 3;
        }
        return two == 0xc2a0 ? 2 : 0;
    }

    private int find(char wanted, int from, int to) {
        int at = from;
        while (at < to && text[at] != wanted) {
            at++;
        }
        return at;
    }

    private String quote(int from, int to) {
        return Faults.quote(new String(text, from, to - from, StandardCharsets.UTF_8));
    }

    private LineFault fault(String cause) {
        return new LineFault(lines, cause);
    }
}
