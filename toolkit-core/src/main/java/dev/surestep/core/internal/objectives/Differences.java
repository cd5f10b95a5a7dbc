package dev.surestep.core.internal.objectives;

import dev.surestep.core.Objectives;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * Central differences of a term that gives only values. Their interval balances truncation against the noise that is
 * measured at the point (Berahas, Byrd and Nocedal 2019), unless the user has set it.
 *
 * @param values the term
 * @param interval the user's distance from the point to each side; 0 to choose it
 */
public record Differences(Objectives.ValueTerm values, double interval) {
    /** The interval, over a variable's scale, when rounding is the only noise: the cube root of the precision. */
    private static final double SHORTEST = 6e-6;

    private static final double LONGEST = 0.5;
    /** A second difference over a rounding error that is below this share of the value is itself rounding. */
    private static final double ROUNDING = 1e-12;

    private static final int NOISE_PAIRS = 6;
    /** A second difference counts once it is this many times the noise of one value. */
    private static final double CLEAR = 30;

    /** Returns the term with its gradient for use at x. The noise is measured on one row, whatever the sample. */
    Objectives.Term at(double[] x, long row) {
        double share = interval > 0 ? 0 : share(x, row);
        return (point, each, gradient) -> {
            double[] moved = point.clone();
            Arrays.setAll(
                    gradient,
                    j -> central(near -> values.evaluate(near, each), moved, j, interval + share * scale(point[j])));
            return values.evaluate(point, each);
        };
    }

    /** Returns the interval over a variable's scale: (3σ/μ)^⅓, where the curvature μ stands for the third derivative. */
    private double share(double[] x, long row) {
        double centre = values.evaluate(x, row);
        double noise = noise(x, row, centre);
        if (!(noise > 0)) {
            return SHORTEST;
        }
        double[] direction = new double[x.length];
        Arrays.setAll(direction, j -> scale(x[j]) / Math.sqrt(x.length) * (Seeds.uniform(0, j) < 0.5 ? -1 : 1));
        double curvature = 0;
        for (double length = 1.0 / 4096; length <= 1; length *= 8) {
            double bend = Math.abs(values.evaluate(Vectors.plus(x, length, direction), row)
                    - 2 * centre
                    + values.evaluate(Vectors.plus(x, -length, direction), row));
            if (!Double.isFinite(bend)) {
                break;
            }
            curvature = Math.max(bend, noise) / (length * length);
            if (bend >= CLEAR * noise) {
                break;
            }
        }
        return curvature > 0 ? Math.max(SHORTEST, Math.min(LONGEST, Math.cbrt(3 * noise / curvature))) : SHORTEST;
    }

    /** Returns the standard deviation of the values at points a few rounding errors apart, or 0 if that is rounding. */
    private double noise(double[] x, long row, double centre) {
        double squares = 0;
        for (int pair = 1; pair <= NOISE_PAIRS; pair++) {
            double above = values.evaluate(Vectors.nudged(x, pair), row);
            if (pair == 1 && Math.abs(above - centre) <= ROUNDING * Math.abs(centre)) {
                return 0;
            }
            squares += Math.pow(above - 2 * centre + values.evaluate(Vectors.nudged(x, -pair), row), 2);
        }
        return Math.sqrt(squares / (6 * NOISE_PAIRS));
    }

    private static double scale(double variable) {
        return Math.max(1, Math.abs(variable));
    }

    /** Estimates one partial derivative of a function without noise, with a multiple of the usual interval. */
    static double ofExact(ToDoubleFunction<double[]> function, double[] x, int j, double multiple) {
        return central(function, x, j, multiple * SHORTEST * scale(x[j]));
    }

    /** It moves x and puts it back. */
    private static double central(ToDoubleFunction<double[]> function, double[] x, int j, double step) {
        double centre = x[j];
        x[j] = centre + step;
        double above = function.applyAsDouble(x);
        x[j] = centre - step;
        double below = function.applyAsDouble(x);
        x[j] = centre;
        return (above - below) / ((centre + step) - (centre - step));
    }
}
