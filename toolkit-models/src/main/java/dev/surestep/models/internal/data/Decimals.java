package dev.surestep.models.internal.data;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;

/** Parses numbers from bytes, correctly rounded. */
public final class Decimals {
    /** The largest power of ten that a double holds exactly. */
    public static final int EXACT_POWER = 22;

    /** Any whole number with this many digits is exact as a double. */
    private static final int EXACT_DIGITS = 15;

    private static final double[] POWERS = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22
    };

    /** A service that only predicts may lack the library. Java's own parser gives the same numbers, more slowly. */
    private static final boolean HAS_FAST_PARSER = hasFastParser();

    private Decimals() {}

    private static boolean hasFastParser() {
        try {
            return JavaDoubleParser.parseDouble("1") == 1;
        } catch (NoClassDefFoundError absent) {
            return false;
        }
    }

    /** Returns digits / 10^places. Both are exact, so the one division rounds correctly. */
    public static double scaled(long digits, int places) {
        return digits / POWERS[places];
    }

    /** As {@link #parse(byte[], int, int, char)}, and also reads the typographic minus sign. */
    public static double parse(String text, char mark) {
        byte[] bytes = text.replace('\u2212', '-').getBytes(StandardCharsets.ISO_8859_1);
        return parse(bytes, 0, bytes.length, mark);
    }

    /**
     * Returns the number that the bytes spell with the given decimal mark: infinite if it is too large, NaN if they spell
     * none, and never −0. Fortran's exponent {@code 1D5} is read; the words NaN and Infinity are not.
     */
    public static double parse(byte[] text, int from, int to, char mark) {
        boolean negative = from < to && text[from] == '-';
        int start = from < to && (negative || text[from] == '+') ? from + 1 : from;
        long digits = 0;
        int markAt = -1;
        int at = start;
        for (; at < to; at++) {
            if (isDigit(text[at])) {
                digits = digits * 10 + (text[at] - '0');
            } else if (text[at] == mark && markAt < 0) {
                markAt = at;
            } else {
                break;
            }
        }
        int count = at - start - (markAt < 0 ? 0 : 1);
        double power = (at == to ? 0 : exponent(text, at, to)) - (markAt < 0 ? 0 : at - markAt - 1);
        if (count == 0 || Double.isNaN(power)) {
            return Double.NaN;
        }
        if (count > EXACT_DIGITS || Math.abs(power) > EXACT_POWER) {
            return parseLong(text, from, to, markAt, at) + 0.0;
        }
        long signed = negative ? -digits : digits;
        return power <= 0 ? scaled(signed, (int) -power) : signed * POWERS[(int) power];
    }

    /** Tells whether a word stands for NaN or infinity, as C, Java, Python, R and old Windows programs print them. */
    public static boolean isNonFinite(String word) {
        String bare = word.toLowerCase(Locale.ROOT).substring(word.startsWith("-") || word.startsWith("+") ? 1 : 0);
        return Set.of("nan", "inf", "infinity", "\u221e").contains(bare)
                || bare.startsWith("nan(")
                || bare.startsWith("1.#");
    }

    public static boolean isDigit(int character) {
        return (char) (character - '0') < 10;
    }

    /** Returns the value of a tail such as e-5, or NaN if it is none. */
    private static double exponent(byte[] text, int from, int to) {
        int letter = text[from] | ' ';
        int start = from + 1 < to && (text[from + 1] == '-' || text[from + 1] == '+') ? from + 2 : from + 1;
        if ((letter != 'e' && letter != 'd') || start == to) {
            return Double.NaN;
        }
        double value = 0;
        for (int at = start; at < to; at++) {
            if (!isDigit(text[at])) {
                return Double.NaN;
            }
            value = value * 10 + (text[at] - '0');
        }
        return text[from + 1] == '-' ? -value : value;
    }

    /** Parses a well-formed number that one exact operation cannot give. */
    private static double parseLong(byte[] text, int from, int to, int markAt, int exponentAt) {
        if (HAS_FAST_PARSER
                && (markAt < 0 || text[markAt] == '.')
                && (exponentAt == to || (text[exponentAt] | ' ') == 'e')) {
            return JavaDoubleParser.parseDouble(text, from, to - from);
        }
        byte[] usual = Arrays.copyOfRange(text, from, to);
        if (markAt >= 0) {
            usual[markAt - from] = '.';
        }
        if (exponentAt < to) {
            usual[exponentAt - from] = 'e';
        }
        return HAS_FAST_PARSER
                ? JavaDoubleParser.parseDouble(usual)
                : Double.parseDouble(new String(usual, StandardCharsets.ISO_8859_1));
    }
}
