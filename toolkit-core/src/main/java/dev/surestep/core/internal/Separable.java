package dev.surestep.core.internal;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;

/**
 * The term Σ l1ⱼ·|xⱼ| within bounds on each variable. It is straight between its kinks, which are zero and the bounds.
 *
 * @param l1 the strengths
 * @param lower the lower bounds
 * @param upper the upper bounds
 * @param length the number of variables that a user gave bounds for, or {@link #ANY_LENGTH}
 * @param description tells one term from another in a checkpoint
 */
public record Separable(PerEntry l1, PerEntry lower, PerEntry upper, int length, String description)
        implements Proximal {
    public static final int ANY_LENGTH = -1;
    private static final double ENDLESS = Double.POSITIVE_INFINITY;
    public static final Separable NONE = ofL1(PerEntry.all(0), "none");

    public static Separable ofL1(PerEntry l1, String description) {
        return new Separable(l1, PerEntry.all(-ENDLESS), PerEntry.all(ENDLESS), ANY_LENGTH, description);
    }

    public static Separable ofBounds(PerEntry lower, PerEntry upper, int length, String description) {
        return new Separable(PerEntry.all(0), lower, upper, length, description);
    }

    /** Moves {@code value} towards zero by {@code amount}, stopping at zero. */
    public static double shrink(double value, double amount) {
        return Math.abs(value) <= amount ? 0 : value - Math.copySign(amount, value);
    }

    /** Returns the sum of two terms on the first {@code count} variables, which leaves later ones free. */
    public Separable plus(Separable other, int count) {
        other.requireLength(count);
        return new Separable(
                l1.with(other.l1, count, 0, Double::sum),
                lower.with(other.lower, count, -ENDLESS, Math::max),
                upper.with(other.upper, count, ENDLESS, Math::min),
                ANY_LENGTH,
                other.description);
    }

    /** Returns the same term in variables that are the present ones over their units. */
    public Separable inUnits(double[] units) {
        requireLength(units.length);
        PerEntry unit = PerEntry.of(units, 1);
        return new Separable(
                l1.with(unit, units.length, 0, (strength, size) -> strength * size),
                lower.with(unit, units.length, -ENDLESS, (bound, size) -> bound / size),
                upper.with(unit, units.length, ENDLESS, (bound, size) -> bound / size),
                length,
                description);
    }

    /** Returns the term on some ascending variables, as variables 0, 1, … */
    public Separable among(int[] variables) {
        return new Separable(
                l1.among(variables), lower.among(variables), upper.among(variables), ANY_LENGTH, description);
    }

    public Separable times(double factor) {
        return new Separable(
                l1.with(l1, l1.count(), 0, (strength, same) -> factor * strength), lower, upper, length, description);
    }

    public boolean shrinks() {
        return !l1.isAll(0);
    }

    public boolean isBounded() {
        return !lower.isAll(-ENDLESS) || !upper.isAll(ENDLESS);
    }

    public boolean isNone() {
        return !shrinks() && !isBounded();
    }

    /** Returns the nearest value that variable j may take. */
    public double clip(int j, double value) {
        return value < lower.at(j) ? lower.at(j) : value > upper.at(j) ? upper.at(j) : value;
    }

    /** Returns the slope of variable j's term just above a value. */
    public double slopeAbove(int j, double value) {
        return value >= upper.at(j) ? ENDLESS : value < 0 ? -l1.at(j) : l1.at(j);
    }

    public double slopeBelow(int j, double value) {
        return value <= lower.at(j) ? -ENDLESS : value > 0 ? l1.at(j) : -l1.at(j);
    }

    /** Returns the subgradient at a value that is nearest to a wanted one. */
    public double nearestSlope(int j, double value, double wanted) {
        double below = slopeBelow(j, value);
        double above = slopeAbove(j, value);
        return wanted < below ? below : wanted > above ? above : wanted;
    }

    public boolean isKink(int j, double value) {
        return (value == 0 && l1.at(j) > 0) || value <= lower.at(j) || value >= upper.at(j);
    }

    /** Returns the first kink that variable j meets on its way from a value in a direction; it may be infinite. */
    public double nextKink(int j, double value, double direction) {
        double bound = direction > 0 ? upper.at(j) : lower.at(j);
        return l1.at(j) > 0
                        && Math.signum(value) * Math.signum(direction) < 0
                        && Math.signum(bound) != Math.signum(value)
                ? 0
                : bound;
    }

    /** Returns the slope at x along a direction that stays within the bounds. */
    public double slope(double[] x, double[] direction) {
        double slope = 0;
        for (int j = 0, end = shrinks() ? x.length : 0; j < end; j++) {
            if (direction[j] != 0) {
                slope += l1.at(j) * (x[j] == 0 ? Math.abs(direction[j]) : Math.signum(x[j]) * direction[j]);
            }
        }
        return slope;
    }

    /** Returns what a step along a direction adds, without losing the digits of a short one. */
    public double change(double[] x, double[] direction, double stepSize) {
        double change = 0;
        for (int j = 0, end = shrinks() ? x.length : 0; j < end; j++) {
            double move = stepSize * direction[j];
            if (move != 0) {
                change += l1.at(j)
                        * (Math.signum(x[j]) * (x[j] + move) > 0
                                ? Math.signum(x[j]) * move
                                : Math.abs(x[j] + move) - Math.abs(x[j]));
            }
        }
        return change;
    }

    /** Returns the largest step size that stays within the bounds. */
    public double longestStep(double[] x, double[] direction) {
        double longest = ENDLESS;
        for (int j = 0, end = isBounded() ? x.length : 0; j < end; j++) {
            if (direction[j] != 0) {
                longest = Math.min(longest, ((direction[j] > 0 ? upper.at(j) : lower.at(j)) - x[j]) / direction[j]);
            }
        }
        return longest;
    }

    /** Returns where a move takes variable j. One that aims at a bound lands exactly on it. */
    public double after(int j, double value, double move) {
        return move <= lower.at(j) - value
                ? lower.at(j)
                : move >= upper.at(j) - value ? upper.at(j) : clip(j, value + move);
    }

    /** Returns where a step takes a point. */
    public double[] after(double[] x, double stepSize, double[] direction) {
        double[] point = Vectors.plus(x, stepSize, direction);
        for (int j = 0, end = isBounded() ? x.length : 0; j < end; j++) {
            point[j] = after(j, x[j], stepSize * direction[j]);
        }
        return point;
    }

    @Override
    public double value(double[] x) {
        requireLength(x.length);
        for (int j = 0, end = isBounded() ? x.length : 0; j < end; j++) {
            if (clip(j, x[j]) != x[j]) {
                return ENDLESS;
            }
        }
        double sum = 0;
        for (int j = 0, end = shrinks() ? x.length : 0; j < end; j++) {
            sum += l1.at(j) * Math.abs(x[j]);
        }
        return sum;
    }

    @Override
    public void apply(double[] x, double stepSize) {
        requireLength(x.length);
        for (int j = 0, end = shrinks() ? x.length : 0; j < end; j++) {
            x[j] = shrink(x[j], stepSize * l1.at(j));
        }
        for (int j = 0, end = isBounded() ? x.length : 0; j < end; j++) {
            x[j] = clip(j, x[j]);
        }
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
