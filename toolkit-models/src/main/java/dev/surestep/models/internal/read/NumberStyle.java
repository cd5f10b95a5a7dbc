package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.read.Rows.Row;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a table writes its numbers.
 *
 * @param mark the decimal mark
 * @param certain whether that is known, so that the other mark may be read as grouping thousands
 */
record NumberStyle(char mark, boolean certain) {
    private static final int LONGEST_GROUPED = 40;
    private static final Pattern GROUPED = Pattern.compile(
            "[-+\u2212]?[1-9]\\d{0,2}([., '\u2019\u00a0\u202f\u2009])\\d{3}(?:\\1\\d{3})*(?:(?!\\1)[.,]\\d*)?");

    /** What spreadsheets put around a number. */
    private static final Pattern DRESSING = Pattern.compile("\\h?[\\p{Sc}%]\\h?|[()\"]|^['=]|-$");

    /** Works out the decimal mark from cells that can be read only one way, such as 0,5 or 1,234.5. */
    static NumberStyle of(List<Row> sample, Rows rows, @Nullable Character given) {
        if (given != null) {
            return new NumberStyle(given, true);
        }
        int points = 0;
        int commas = 0;
        String ambiguous = null;
        for (Row row : sample) {
            for (String cell : row.cells()) {
                double withPoint = new NumberStyle('.', true).parse(cell);
                double withComma = new NumberStyle(',', true).parse(cell);
                points += Double.isNaN(withComma) && !Double.isNaN(withPoint) ? 1 : 0;
                commas += Double.isNaN(withPoint) && !Double.isNaN(withComma) ? 1 : 0;
                // Only where semicolons hint at a decimal comma is 1.234 in doubt.
                if (ambiguous == null
                        && Math.abs(withPoint - withComma) > 0
                        && (cell.contains(",") || rows.separator() == ';')) {
                    ambiguous = rows.place(row.line()) + ": " + Faults.quote(cell);
                }
            }
        }
        if (points + commas == 0 && ambiguous != null) {
            throw new BadInputException(ambiguous
                    + " may have a decimal mark or group thousands; say which with --decimal . or --decimal ,");
        }
        return new NumberStyle(commas > points ? ',' : '.', points + commas > 0);
    }

    /** Tells whether a cell is meant as a number, in whatever style, and even as money or a percentage. */
    static boolean looksNumeric(String cell) {
        if (cell.chars().noneMatch(Character::isDigit)) {
            return false;
        }
        return parsesEitherWay(cell) || parsesEitherWay(DRESSING.matcher(cell).replaceAll(""));
    }

    private static boolean parsesEitherWay(String cell) {
        return !Double.isNaN(new NumberStyle('.', true).parse(cell))
                || !Double.isNaN(new NumberStyle(',', true).parse(cell));
    }

    /** Returns a cell's number, or NaN. */
    double parse(String cell) {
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
