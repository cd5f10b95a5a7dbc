package dev.surestep.models.internal.features;

import dev.surestep.models.internal.data.NameIndex;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Recognises columns that only name the rows. To lose a true feature costs more than to keep an identifier, so the values
 * must be nearly all different, and numbers also need a heading or a place that says so.
 */
final class Identifiers {
    /** Fewer rows are all different by chance. */
    private static final int LEAST_ROWS = 10;

    private static final Set<String> ID_WORDS =
            Set.of("id", "ids", "uid", "uuid", "guid", "identifier", "rownames", "rowname", "rowid");

    /** The last word of a heading such as "invoice no", but also of "atomic number" and "price index". */
    private static final Set<String> SERIAL_WORDS =
            Set.of("no", "nr", "num", "number", "key", "code", "index", "idx", "row", "serial", "unnamed");

    /** What counts upwards and is a feature nonetheless. */
    static final Set<String> MEASURES = Set.of(
            "year", "yr", "quarter", "month", "week", "day", "date", "hour", "minute", "second", "time", "t", "period",
            "step", "epoch", "trend", "age", "rank", "atomic", "size", "dose");

    private Identifiers() {}

    /** Judges a column of numbers, given in the order of the rows; {@code leading} tells the first of several columns. */
    static boolean areNumbers(String heading, double[] values, boolean leading) {
        List<String> words = NameIndex.words(heading);
        String last = words.isEmpty() ? "" : words.get(words.size() - 1);
        boolean named = isNamedId(words);
        boolean serial = SERIAL_WORDS.contains(last) || last.endsWith("id");
        if (values.length < LEAST_ROWS
                || !(named || serial || leading)
                || (!named && words.stream().anyMatch(word -> MEASURES.contains(word.replaceFirst("s$", ""))))
                || Arrays.stream(values).anyMatch(value -> value < 0 || value != Math.rint(value))) {
            return false;
        }
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        long distinct = 1
                + IntStream.range(1, sorted.length)
                        .filter(i -> sorted[i] > sorted[i - 1])
                        .count();
        double least = sorted[0];
        double most = sorted[sorted.length - 1];
        if (named || distinct < 0.9 * values.length) {
            return distinct >= 0.9 * values.length;
        }
        // Splitting a file leaves gaps in a count, and may take its first rows.
        boolean counts = distinct == values.length && most - least < 2.0 * values.length;
        boolean years = least >= 1000 && most <= 2200;
        boolean longCodes = least >= 10_000 && Math.floor(Math.log10(least)) == Math.floor(Math.log10(most));
        return serial
                ? (counts && !years) || longCodes
                : counts && least <= 5 && values.length >= 3 * LEAST_ROWS && Arrays.equals(values, sorted);
    }

    /** Judges a column of text that is not made of words, by its numbers of distinct and of filled cells. */
    static boolean areTexts(String heading, int distinct, int filled) {
        return isNamedId(NameIndex.words(heading))
                ? distinct >= LEAST_ROWS && distinct > 0.5 * filled
                : distinct >= 2 * LEAST_ROWS && distinct > 0.9 * filled;
    }

    private static boolean isNamedId(List<String> words) {
        return !words.isEmpty() && (ID_WORDS.contains(words.get(0)) || ID_WORDS.contains(words.get(words.size() - 1)));
    }
}
