package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Decimals;
import java.io.IOException;
import java.io.InputStream;

/** The words of an ASCII text, one at a time, with errors that name their line. */
final class Words {
    private static final int LONGEST_WORD = 400;
    private static final int LONGEST_QUOTE = 40;

    private final InputStream in;
    private final String source;
    private final byte[] buffer = new byte[1 << 16];
    private final StringBuilder word = new StringBuilder();
    private int position;
    private int limit;
    private long line = 1;
    private long wordLine = 1;

    Words(InputStream in, String source) {
        this.in = in;
        this.source = source;
    }

    String source() {
        return source;
    }

    /** Returns the next word, or an empty text at the end. */
    String next() throws IOException {
        word.setLength(0);
        for (int next = read(); next >= 0; next = read()) {
            if (next == '\n') {
                line++;
            }
            if (!Character.isWhitespace(next)) {
                wordLine = line;
                word.append(next > ' ' && next <= '~' ? (char) next : '?');
                if (word.length() > LONGEST_WORD) {
                    throw fault(quote(word.toString()) + " is too long for a word or a number");
                }
            } else if (!word.isEmpty()) {
                return word.toString();
            }
        }
        // What is left of a number that was cut would still read as one.
        if (!word.isEmpty()) {
            throw fault("the file is cut short: no line end follows " + quote(word.toString()));
        }
        return "";
    }

    /** Returns the next word, which must exist; {@code what} names it in errors. */
    String required(String what) throws IOException {
        String text = next();
        if (text.isEmpty()) {
            throw fault("the file is cut short: " + what + " is missing");
        }
        return text;
    }

    double number(String what) throws IOException {
        String text = required(what);
        double value = Decimals.parse(text, '.');
        if (!Double.isFinite(value)) {
            throw fault(what + " must be a finite number, but is " + quote(text));
        }
        return value;
    }

    int whole(String what, int least, int most) throws IOException {
        double value = number(what);
        if (value != Math.rint(value) || value < least || value > most) {
            throw fault(Text.format(
                    "%s must be a whole number from %,d to %,d, but is %s", what, least, most, Text.number(value)));
        }
        return (int) value;
    }

    BadInputException fault(String cause) {
        return new BadInputException(source + ", line " + wordLine + ": " + cause);
    }

    static String quote(String text) {
        return "'" + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text) + "'";
    }

    private int read() throws IOException {
        if (position == limit) {
            position = 0;
            limit = in.readNBytes(buffer, 0, buffer.length);
        }
        return limit == 0 ? -1 : buffer[position++] & 0xff;
    }
}
