package dev.surestep.models.internal.data;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** The customary marks for a missing value. */
public final class Missing {
    private static final int LONGEST = 9;

    /** These are not used for anything else. */
    private static final Set<String> MARKS =
            Set.of("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "null", "(null)", "\\n", "?");

    /** These may also be a class or a category, but not a number or a date. */
    private static final Set<String> AMONG_NUMBERS = Set.of(
            "-",
            "--",
            "---",
            "\u2013",
            "\u2014",
            ".",
            "..",
            "...",
            "none",
            "nat",
            "nil",
            "missing",
            "unknown",
            "undefined");

    private Missing() {}

    /** Tells whether a cell in a column of numbers or dates stands for a missing one. */
    public static boolean isValue(String cell) {
        return isLabel(cell) || (cell.length() <= LONGEST && AMONG_NUMBERS.contains(cell.toLowerCase(Locale.ROOT)));
    }

    /** Returns the cells of {@link #isLabel}, in lower case. */
    public static List<String> labels() {
        return MARKS.stream().sorted().toList();
    }

    /** Returns the cells of {@link #isValue} that are plain ASCII, in lower case. */
    public static List<String> values() {
        return Stream.concat(MARKS.stream(), AMONG_NUMBERS.stream())
                .filter(mark -> mark.chars().allMatch(c -> c < 128))
                .sorted()
                .toList();
    }

    /** Tells whether a cell is a missing value even among words. */
    public static boolean isLabel(String cell) {
        return cell.length() <= LONGEST && MARKS.contains(cell.toLowerCase(Locale.ROOT));
    }
}
