package dev.surestep.models.internal.data;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes a model for another program, which works a row out from its raw cells. Fields and terms say in it what they compute.
 *
 * @param <V> a number for each row
 */
public interface Language<V> {
    /**
     * A variable's value.
     *
     * @param value a number with its gaps filled; or the place of the indicator that is set, and their count if none is
     * @param gap 1 where a number is missing and 0 elsewhere; null if no feature marks that
     */
    record Value<V>(V value, @Nullable V gap) {}

    /**
     * A column of dates. All but the seconds count from 0, and mean nothing for a missing date.
     *
     * @param seconds those since 1970 began on the local clock
     * @param month the month
     * @param weekday the day from Monday
     * @param hour the hour
     */
    record Moment<V>(V seconds, V month, V weekday, V hour) {}

    /**
     * Where a row lies along an axis.
     *
     * @param position its position, counted in slots
     * @param slots their number
     * @param isBetween whether it may lie between two
     */
    record Place<V>(V position, int slots, boolean isBetween) {}

    /** Reads a column of numbers, which may have gaps. */
    V number(String column);

    Moment<V> moment(String column);

    /** Reads a column of texts, and gives the code of a text that has one, that of the empty text for a gap, and another for the rest. */
    V code(String column, Map<String, Integer> codes, int other);

    V isMissing(V number);

    V filled(V number, double fill);

    /** Returns (number − shift) / divisor. */
    V scaled(V number, double shift, double divisor);

    V log(V number);

    /** Returns a value, but a constant where a flag is 1. */
    V unless(V flag, V value, double instead);

    /** Returns the entry that a whole number picks. */
    V entry(V index, double[] entries);

    /** Returns the position of a number among some knots, as {@code Axis} does. */
    V position(V number, double[] knots);

    /**
     * Adds a number times a weight to each output. Weights that are not given are 0, so a gap leaves the outputs without a value all
     * the same.
     */
    void addProduct(V number, double[] weights);

    /** Adds the value of a table, which has an entry for each slot of one or two axes, and within that for each output. */
    void addTable(@Nullable Place<V> down, Place<V> across, double[] table);
}
