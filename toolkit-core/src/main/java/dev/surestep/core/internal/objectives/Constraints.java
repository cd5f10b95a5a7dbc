package dev.surestep.core.internal.objectives;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The sets that {@link Proximal} offers, each with its Euclidean projection. */
public final class Constraints {
    private Constraints() {}

    /** A projection lands on a curved or slanted boundary within rounding. More slack would reward points outside. */
    private static double slack(double[] x) {
        return 1e-15 * (4 + x.length);
    }

    /** The description tells one set from another in a checkpoint, whose proved bound holds only for its own set. */
    private record Constraint(
            String description, boolean isNonNegative, Predicate<double[]> contains, Consumer<double[]> projection)
            implements Proximal {
        @Override
        public double value(double[] x) {
            return contains.test(x) ? 0 : Double.POSITIVE_INFINITY;
        }

        @Override
        public void apply(double[] x, double stepSize) {
            projection.accept(x);
        }

        @Override
        public String toString() {
            return description;
        }
    }

    /**
     * Returns a ball or the simplex plus an L1 penalty, or null for any other term. For these sets the proximal step of the sum is one
     * step after the other (Yu 2013, "On decomposing the proximal map").
     */
    public static @Nullable Proximal plusL1(Proximal term, Separable l1) {
        return term instanceof Constraint set && !l1.isBounded() ? new WithL1(set, l1) : null;
    }

    private record WithL1(Constraint set, Separable penalty) implements Proximal {
        @Override
        public double value(double[] x) {
            return set.value(x) + penalty.value(x);
        }

        @Override
        public void apply(double[] x, double stepSize) {
            Arrays.setAll(
                    x,
                    j -> set.isNonNegative
                            ? x[j] - stepSize * penalty.l1().at(j)
                            : Separable.shrink(x[j], stepSize * penalty.l1().at(j)));
            set.apply(x, stepSize);
        }
    }

    public static Proximal box(double lower, double upper) {
        requireOrdered(lower, upper, "");
        return Separable.ofBounds(
                PerEntry.all(lower),
                PerEntry.all(upper),
                Separable.ANY_LENGTH,
                "box(" + Text.number(lower) + ", " + Text.number(upper) + ")");
    }

    public static Proximal box(double[] lowerBounds, double[] upperBounds) {
        double[] lower = lowerBounds.clone();
        double[] upper = upperBounds.clone();
        if (lower.length != upper.length) {
            throw new BadInputException("a box has " + lower.length + " lower and " + upper.length + " upper bounds");
        }
        for (int j = 0; j < lower.length; j++) {
            requireOrdered(lower[j], upper[j], " at entry " + j);
        }
        CRC32 checksum = new CRC32();
        ByteBuffer pair = ByteBuffer.allocate(2 * Double.BYTES);
        for (int j = 0; j < lower.length; j++) {
            checksum.update(pair.clear().putDouble(lower[j]).putDouble(upper[j]).flip());
        }
        String description = Text.format("box(%d bounds, checksum %08x)", lower.length, checksum.getValue());
        return Separable.ofBounds(
                PerEntry.of(lower, Double.NEGATIVE_INFINITY),
                PerEntry.of(upper, Double.POSITIVE_INFINITY),
                lower.length,
                description);
    }

    private static void requireOrdered(double lower, double upper, String place) {
        if (!(lower <= upper) || lower == Double.POSITIVE_INFINITY || upper == Double.NEGATIVE_INFINITY) {
            throw new BadInputException("a box needs lower <= upper with a finite point between, but has "
                    + Text.number(lower) + " and " + Text.number(upper) + place);
        }
    }

    public static Proximal l2Ball(double radius) {
        return new Constraint(
                "l2Ball(" + Text.number(radius) + ")",
                false,
                x -> Vectors.norm(x) <= (1 + slack(x)) * radius,
                x -> Vectors.scale(x, Math.min(1, radius / Vectors.norm(x))));
    }

    public static Proximal l1Ball(double radius) {
        return new Constraint(
                "l1Ball(" + Text.number(radius) + ")", false, x -> sumOfSizes(x) <= (1 + slack(x)) * radius, x -> {
                    if (sumOfSizes(x) > radius) {
                        double[] sizes = Arrays.stream(x).map(Math::abs).toArray();
                        projectOntoSimplex(sizes, radius);
                        Arrays.setAll(x, j -> sizes[j] == 0 ? 0 : Math.copySign(sizes[j], x[j]));
                    }
                });
    }

    public static Proximal simplex() {
        return new Constraint(
                "simplex",
                true,
                x -> Arrays.stream(x).allMatch(entry -> entry >= 0) && Math.abs(sumOfSizes(x) - 1) <= slack(x),
                x -> projectOntoSimplex(x, 1));
    }

    private static double sumOfSizes(double[] x) {
        return Vectors.sumOfMagnitudes(x);
    }

    /** Lowers all entries by the one amount that leaves the positive ones with the given total. */
    private static void projectOntoSimplex(double[] x, double total) {
        double[] sorted = x.clone();
        Arrays.sort(sorted);
        // Measuring from the largest entry keeps the total exact when the entries are huge.
        double top = sorted[x.length - 1];
        double sum = 0;
        double amount = -total;
        for (int kept = 1; kept <= x.length && sorted[x.length - kept] - top > amount; kept++) {
            sum += sorted[x.length - kept] - top;
            amount = (sum - total) / kept;
        }
        for (int j = 0; j < x.length; j++) {
            x[j] = Math.max(0, x[j] - top - amount);
        }
        // The rounding of the amount is repeated in each entry.
        Vectors.scale(x, total / sumOfSizes(x));
    }
}
