package dev.surestep.models.internal.data;

import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a table writes its numbers.
 *
 * @param mark the decimal mark
 * @param certain whether that is known, so that the other mark may be read as grouping thousands
 */
public record NumberStyle(char mark, boolean certain) {
    public static final NumberStyle PLAIN = new NumberStyle('.', false);

    private static final int LONGEST_GROUPED = 40;
    private static final Pattern GROUPED = Pattern.compile(
            "[-+\u2212]?[1-9]\\d{0,2}([., '\u2019\u00a0\u202f\u2009])\\d{3}(?:\\1\\d{3})*(?:(?!\\1)[.,]\\d*)?");

    /** What spreadsheets put around a number. */
    private static final Pattern DRESSING = Pattern.compile("\\h?[\\p{Sc}%]\\h?|[()\"]|^['=]|-$");

    /** Tells whether a cell is meant as a number, in whatever style, and even as money or a percentage. */
    public static boolean looksNumeric(String cell) {
        if (cell.chars().noneMatch(Character::isDigit)) {
            return false;
        }
        return parsesEitherWay(cell) || parsesEitherWay(DRESSING.matcher(cell).replaceAll(""));
    }

    private static boolean parsesEitherWay(String cell) {
        return !Double.isNaN(new NumberStyle('.', true).parse(cell))
                || !Double.isNaN(new NumberStyle(',', true).parse(cell));
    }

    /** Returns the currency or percent sign at either end of a cell, or the empty text. */
    public static String unit(String cell) {
        int first = cell.startsWith("-") ? 1 : 0;
        int last = cell.length() - 1;
        if (last <= first) {
            return "";
        }
        boolean trails = cell.charAt(last) == '%' || Character.getType(cell.charAt(last)) == Character.CURRENCY_SYMBOL;
        boolean leads = Character.getType(cell.charAt(first)) == Character.CURRENCY_SYMBOL;
        return trails == leads ? "" : cell.substring(leads ? first : last, (leads ? first : last) + 1);
    }

    /** As {@link #parse}, and also reads $5 as 5, and 5% as 0.05. */
    public double parseAmount(String cell) {
        String unit = unit(cell);
        if (unit.isEmpty()) {
            return parse(cell);
        }
        return parse(cell.replaceFirst("\\h*" + Pattern.quote(unit) + "\\h*", "")) / (unit.equals("%") ? 100 : 1);
    }

    /** Returns a cell's number, or NaN. */
    public double parse(String cell) {
        if (cell.isEmpty() || (cell.charAt(0) > '9' && cell.charAt(0) < 0x80)) {
            return Double.NaN;
        }
        double value = Decimals.parse(cell, mark);
        if (!Double.isNaN(value) || cell.length() > LONGEST_GROUPED) {
            return value;
        }
        if (cell.chars().anyMatch(c -> c >= '\uff10' && c <= '\uff19')) {
            // The full-width digits of East Asian keyboards.
            return Decimals.parse(Normalizer.normalize(cell, Normalizer.Form.NFKC), mark);
        }
        Matcher grouped = GROUPED.matcher(cell);
        if (!grouped.matches()) {
            return Double.NaN;
        }
        char group = grouped.group(1).charAt(0);
        boolean doubtful = group == mark || (!certain && (group == '.' || group == ','));
        return doubtful ? Double.NaN : Decimals.parse(cell.replace(grouped.group(1), ""), mark);
    }
}
