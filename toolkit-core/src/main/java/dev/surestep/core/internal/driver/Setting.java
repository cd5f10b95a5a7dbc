package dev.surestep.core.internal.driver;

import java.util.List;
import java.util.function.Predicate;

/**
 * One key of a solver.
 *
 * @param key its name
 * @param meaning what it does
 * @param standard its default; for a number that the solver works out, words that say how
 * @param range the values it takes, in words
 * @param accepts whether a value is in that range
 * @param hasUnits whether it is a length, a slope or a curvature in the units of the data, which a metric would not keep
 */
public record Setting(
        String key, String meaning, String standard, String range, Predicate<String> accepts, boolean hasUnits) {
    /** Returns a key that takes one of some words, of which the first is the default. */
    public static Setting choice(String key, String meaning, String... words) {
        return new Setting(key, meaning, words[0], String.join("|", words), List.of(words)::contains, false);
    }

    /** Returns a key that takes a number in an interval, written as {@code (0, 1]} or {@code [1, inf)}. */
    public static Setting number(String key, String meaning, String standard, String interval) {
        int comma = interval.indexOf(',');
        double low = parse(interval.substring(1, comma).replace("inf", "Infinity"));
        double high = parse(interval.substring(comma + 1, interval.length() - 1).replace("inf", "Infinity"));
        return new Setting(
                key,
                meaning,
                standard,
                "a number in " + interval,
                text -> {
                    double value = parse(text);
                    return (interval.startsWith("[") ? value >= low : value > low)
                            && (interval.endsWith("]") ? value <= high : value < high);
                },
                false);
    }

    /** Like {@link #number} for a quantity in the units of the data. */
    public static Setting quantity(String key, String meaning, String standard, String interval) {
        Setting number = number(key, meaning, standard, interval);
        return new Setting(key, meaning, standard, number.range, number.accepts, true);
    }

    /** Returns a key that takes a whole number from {@code least} up. */
    public static Setting count(String key, String meaning, String standard, int least) {
        return new Setting(
                key,
                meaning,
                standard,
                "a whole number in [" + least + ", 1e15]",
                text -> {
                    double value = parse(text);
                    return value >= least && value <= 1e15 && value == Math.rint(value);
                },
                false);
    }

    private static double parse(String text) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }
}
