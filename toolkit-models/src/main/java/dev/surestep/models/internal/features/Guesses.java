package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Dimension;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.Quantities;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a column holds, when nobody has said. The first rule that applies decides, and one that could be wrong says so. */
final class Guesses {
    /** Up to this many amounts, such as 36 and 60 months, are categories. */
    private static final int FEW = 10;

    private static final Set<String> POSTCODES =
            Set.of("zip", "zipcode", "postcode", "postal", "postalcode", "plz", "pincode", "fips", "sku", "naics");
    private static final Set<String> CODES = Set.of("id", "code", "cd");
    /** A heading such as storeid, but no word that ends so by chance. */
    private static final String JOINED_ID = ".{3,}(?<!ac|lip|qu|flu|hybr|gr|rap|sol|val|hum|pa|o|pyram|cov)id";

    private static final Set<String> SERIALS = Set.of("no", "nr", "num", "number", "key");

    /**
     * One rule.
     *
     * @param isEarly whether releases 1.0 and 1.1 had it
     * @param applies tells whether it decides a column
     * @param type the type; null for text that may turn out to be categories, words or an identifier
     * @param doubt what was assumed, or empty if there is no doubt
     * @param other the type that the column may have instead
     */
    record Rule(
            boolean isEarly,
            Predicate<Profile> applies,
            @Nullable ColumnType type,
            String doubt,
            ColumnType other) {
        static Rule early(Predicate<Profile> applies, @Nullable ColumnType type) {
            return new Rule(true, applies, type, "", ColumnType.NUMBER);
        }

        static Rule sure(Predicate<Profile> applies, ColumnType type) {
            return new Rule(false, applies, type, "", type);
        }

        static Rule asText(Predicate<Profile> applies, String doubt) {
            return new Rule(false, applies, null, doubt, ColumnType.NUMBER);
        }

        /** Returns what to tell the user about a column, if anything. */
        String remark(String column) {
            return doubt.isEmpty()
                    ? ""
                    : "column " + Faults.quote(column) + " " + doubt + "; " + Hint.type(column, other)
                            + " changes that";
        }
    }

    private static final List<Rule> RULES = List.of(
            Rule.sure(Guesses::holdsDurations, ColumnType.NUMBER),
            Rule.early(column -> column.plainDates > 0.9 * column.filled(), ColumnType.DATE),
            Rule.sure(column -> column.dates > 0.9 * column.filled() && column.distinctWords > FEW, ColumnType.DATE),
            Rule.early(column -> column.filled() == 0 && holdsOnlyGaps(column.cells), ColumnType.NUMBER),
            // Nothing but marks such as None and Unknown, which then are categories.
            Rule.early(column -> column.filled() == 0, null),
            Rule.sure(column -> column.distinctWords > FEW && column.holdsAmounts(), ColumnType.NUMBER),
            Rule.asText(
                    Guesses::mixesUnits,
                    "holds numbers in several units that do not convert, so it is taken as text. Bring them to one unit"),
            Rule.early(column -> column.words > column.numbers || mixesCodes(column), null),
            Rule.asText(
                    Guesses::isPadded,
                    "has numbers with zeros in front, so they are taken as codes and not as amounts"),
            Rule.asText(Guesses::isHeadedAsCodes, "is headed as codes, so its numbers are taken as categories"),
            new Rule(
                    false,
                    Guesses::mayBeCodes,
                    ColumnType.NUMBER,
                    "is taken as numbers, though its few long values look like codes",
                    ColumnType.CATEGORY),
            new Rule(
                    false,
                    column -> column.hasBrackets,
                    ColumnType.NUMBER,
                    "has numbers in brackets, which are taken as negative",
                    ColumnType.CATEGORY),
            Rule.early(column -> true, ColumnType.NUMBER));

    private Guesses() {}

    static Rule of(Profile column, boolean early) {
        for (Rule rule : RULES) {
            if ((rule.isEarly || !early) && rule.applies.test(column)) {
                return rule;
            }
        }
        throw new IllegalStateException("the last rule always applies");
    }

    private static boolean holdsOnlyGaps(Cells cells) {
        return IntStream.range(0, cells.codes()).allMatch(code -> Missing.isLabel(cells.text(code)));
    }

    /** Stopwatch times look like times of day, until one passes 24. */
    private static boolean holdsDurations(Profile column) {
        return column.plainDates > 0
                && column.plainDates < column.words
                && column.rowsIn(Dimension.TIME.unit()) == column.words;
    }

    private static boolean mixesUnits(Profile column) {
        return column.distinctWords > 2 * FEW
                && column.units.size() > 1
                && column.units.size() <= 4
                && column.words > column.numbers
                && column.units.values().stream().mapToDouble(rows -> rows).sum() > 0.9 * column.words;
    }

    /**
     * Tells codes, many of them numbers and many not, from measurements with slips. The words must be many and various, as with tickets and
     * diagnoses, or be common in a column of few values, such as 0, 1, 2 and 3+.
     */
    private static boolean mixesCodes(Profile column) {
        double share = column.words / column.filled();
        if (column.distinctWords >= 20 && share >= 0.005) {
            return true;
        }
        return share >= 0.05
                && column.words >= 5
                && (column.distinctWords >= 5
                        || IntStream.range(0, column.cells.rows())
                                        .mapToDouble(column.cells::cell)
                                        .distinct()
                                        .limit(20)
                                        .count()
                                < 20);
    }

    private static boolean repeats(Profile column) {
        return column.words == 0 && column.wholes().length > 2 && column.variety() < 0.9;
    }

    private static boolean isPadded(Profile column) {
        return column.padded > 0
                && !column.isHeaded(Identifiers.MEASURES)
                && !column.isHeaded(Quantities.WORDS)
                && repeats(column);
    }

    private static boolean isHeadedAsCodes(Profile column) {
        if (column.isHeaded(POSTCODES) && !column.isHeaded(Quantities.WORDS)) {
            return column.words == 0 && column.wholes().length > 2;
        }
        // A short number may as well count something, as that of a floor does.
        return (CODES.contains(column.lastWord())
                        || column.heading.indexOf("id") == 0
                        || column.lastWord().matches(JOINED_ID))
                ? repeats(column)
                : SERIALS.contains(column.lastWord()) && repeats(column) && column.wholes()[0] >= 100;
    }

    /** Codes have one length and lie far apart, and unlike prices they are not round. */
    private static boolean mayBeCodes(Profile column) {
        double[] values = column.words > 0 ? new double[0] : column.wholes();
        if (values.length < FEW
                || values[0] < 1000
                || column.variety() > 0.2
                || column.isHeaded(Quantities.WORDS)
                || column.isHeaded(Identifiers.MEASURES)) {
            return false;
        }
        double most = values[values.length - 1];
        return most < 1e8
                && Math.floor(Math.log10(values[0])) == Math.floor(Math.log10(most))
                && most - values[0] > 20.0 * values.length
                && 2
                                * Arrays.stream(values)
                                        .filter(value -> value % 5 == 0 || value % 10 == 9)
                                        .count()
                        < values.length;
    }
}
