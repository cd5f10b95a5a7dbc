package dev.surestep.core.internal.objectives;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Bounds on each variable, which solvers can read one by one.
 *
 * @param description tells one box from another in a checkpoint
 * @param length the number of variables, or {@link #ANY_LENGTH}
 */
public record Box(String description, int length, IntToDoubleFunction lower, IntToDoubleFunction upper)
        implements Proximal {
    static final int ANY_LENGTH = -1;

    /** Returns these bounds on the first {@code bounded} variables of a longer point, whose others are free. */
    public Box padded(int bounded, int dimension) {
        requireLength(bounded);
        return new Box(
                description,
                dimension,
                j -> j < bounded ? lower.applyAsDouble(j) : Double.NEGATIVE_INFINITY,
                j -> j < bounded ? upper.applyAsDouble(j) : Double.POSITIVE_INFINITY);
    }

    /** Returns the nearest value that variable j may take. */
    public double clip(int j, double value) {
        return Math.max(lower.applyAsDouble(j), Math.min(upper.applyAsDouble(j), value));
    }

    @Override
    public double value(double[] x) {
        requireLength(x.length);
        return IntStream.range(0, x.length).allMatch(j -> clip(j, x[j]) == x[j]) ? 0 : Double.POSITIVE_INFINITY;
    }

    @Override
    public void apply(double[] x, double stepSize) {
        requireLength(x.length);
        Arrays.setAll(x, j -> clip(j, x[j]));
    }

    private void requireLength(int variables) {
        if (length != ANY_LENGTH && length != variables) {
            throw new BadInputException("the box has " + length + " bounds, but the point has " + variables);
        }
    }

    @Override
    public String toString() {
        return description;
    }
}
