package dev.surestep.core.internal;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A number for each entry of a vector, which takes no array where all are alike.
 *
 * @param common the number of the first {@code count} entries, unless they have their own
 * @param own their own numbers
 * @param count the entries that this covers
 * @param beyond the number of any later entry, such as an intercept
 */
public record PerEntry(double common, double @Nullable [] own, int count, double beyond) {
    public static PerEntry all(double number) {
        return new PerEntry(number, null, Integer.MAX_VALUE, number);
    }

    /** Takes the array, which must not change afterwards. */
    public static PerEntry of(double[] numbers, double beyond) {
        boolean areAlike = numbers.length > 0 && Arrays.stream(numbers).allMatch(number -> number == numbers[0]);
        return new PerEntry(areAlike ? numbers[0] : beyond, areAlike ? null : numbers, numbers.length, beyond);
    }

    public double at(int entry) {
        return entry >= count ? beyond : own == null ? common : own[entry];
    }

    public boolean isEven() {
        return own == null;
    }

    /** Returns whether every entry has this number. */
    public boolean isAll(double number) {
        return own == null && common == number;
    }

    public double least() {
        return own == null ? common : Arrays.stream(own).min().orElse(common);
    }

    public double largest() {
        return own == null ? common : Arrays.stream(own).max().orElse(common);
    }

    /** Returns the numbers of some ascending entries. */
    public PerEntry among(int[] entries) {
        int found = Arrays.binarySearch(entries, count);
        int covered = found >= 0 ? found : -found - 1;
        return own == null
                ? new PerEntry(common, null, covered, beyond)
                : of(Arrays.stream(entries, 0, covered).mapToDouble(this::at).toArray(), beyond);
    }

    /** Combines the first {@code length} entries of two, and gives later ones {@code rest}. */
    public PerEntry with(PerEntry other, int length, double rest, DoubleBinaryOperator combine) {
        if (own == null && other.own == null && Math.min(count, other.count) >= length) {
            return new PerEntry(combine.applyAsDouble(common, other.common), null, length, rest);
        }
        double[] numbers = new double[length];
        Arrays.setAll(numbers, j -> combine.applyAsDouble(at(j), other.at(j)));
        return of(numbers, rest);
    }
}
