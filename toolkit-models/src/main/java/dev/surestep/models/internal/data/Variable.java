package dev.surestep.models.internal.data;

import java.io.Serializable;

/**
 * One quantity that a row's features tell, and that a curve or a pair can follow.
 *
 * @param name its name, which is its column's unless that has several
 * @param column the name of its column
 * @param kind how the features tell it
 * @param first its first feature
 * @param count the number of its indicators; 1 for a number
 * @param gap the feature that marks a number as missing, or −1
 */
public record Variable(String name, String column, Kind kind, int first, int count, int gap) implements Serializable {
    /** How features tell a value. */
    public enum Kind {
        NUMBER,
        /** Indicators in an order, such as those of the months. The value is the place of the one that is set. */
        ORDINAL,
        /** Indicators without an order. */
        CATEGORY
    }

    public static Variable number(String name, String column, int feature, int gap) {
        return new Variable(name, column, Kind.NUMBER, feature, 1, gap);
    }

    /** Tells a whole column of numbers from the trend of a date. */
    public boolean isColumnOfNumbers() {
        return kind == Kind.NUMBER && name.equals(column);
    }

    /** Tells whether a row can be without a value: it has a gap, or none of the indicators. */
    public boolean mayBeAbsent() {
        return kind != Kind.NUMBER || gap >= 0;
    }
}
