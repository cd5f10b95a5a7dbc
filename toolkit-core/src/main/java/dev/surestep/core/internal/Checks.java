package dev.surestep.core.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Sample;

/** Range checks on settings, with the message that users see. */
public final class Checks {
    private Checks() {}

    public static double nonNegative(String name, double value) {
        if (!(value >= 0 && Double.isFinite(value))) {
            throw new BadInputException(name + " must be a finite number, 0 or more, but is " + Text.number(value));
        }
        return value;
    }

    public static void point(String name, double[] x, int dimension) {
        if (x.length != dimension) {
            throw new BadInputException(name + " has " + x.length + " entries, but the objective has " + dimension);
        }
        if (!Vectors.isFinite(x)) {
            throw new BadInputException(name + " holds NaN or infinity");
        }
    }

    /** Returns a value that lies strictly between two ends. */
    public static double between(String name, double value, double low, double high) {
        if (!(value > low && value < high)) {
            throw new BadInputException(name + " must be above " + Text.number(low) + " and below " + Text.number(high)
                    + ", but is " + Text.number(value));
        }
        return value;
    }

    public static double positive(String name, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new BadInputException(name + " must be a finite number above 0, but is " + Text.number(value));
        }
        return value;
    }

    /** Returns a sample, having checked that an objective with so many rows has its positions. */
    public static Sample within(Sample sample, long rows) {
        if (sample.to() > rows) {
            throw new BadInputException(
                    "a sample reaches position " + sample.to() + ", but there are " + rows + " rows");
        }
        return sample;
    }
}
