package dev.surestep.models.internal.data;

import java.util.regex.Pattern;

/** The rarer spellings of numbers, and the reasons for refusing one. */
public final class Numbers {
    private static final Pattern HEXADECIMAL =
            Pattern.compile("[-+]?0[xX](\\p{XDigit}++\\.?\\p{XDigit}*+|\\.\\p{XDigit}++)([pP][-+]?\\d++)?");

    private Numbers() {}

    /** Also reads the typographic minus and C's hexadecimal numbers. Returns NaN for other text. */
    public static double parseUnusual(String text, char mark) {
        if (HEXADECIMAL.matcher(text).matches()) {
            return Double.parseDouble(text.contains("p") || text.contains("P") ? text : text + "p0") + 0.0;
        }
        return Decimals.parse(text, mark);
    }

    /** Ends the sentence that refuses a value. */
    public static String whyNot(String text, char mark) {
        if (Decimals.isNonFinite(text) || Double.isInfinite(parseUnusual(text, mark))) {
            return "is not a finite number";
        }
        char other = mark == '.' ? ',' : '.';
        return Double.isNaN(Decimals.parse(text, other))
                ? "is not a number"
                : "is not a number with the decimal mark '" + mark + "'; "
                        + (other == '.' ? Hint.DECIMAL_POINT : Hint.DECIMAL_COMMA)
                        + " sets the other";
    }
}
