package dev.surestep.core.internal.structure;

import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The quadratic that each row's term includes: (l2/2)·Σ factorⱼ·wⱼ² + (pull/2)·‖x − centre‖².
 *
 * @param l2 the largest penalty on an entry of w, which is all of x but its last {@code exempt} entries
 * @param factors the share of that for each entry of w; empty if all have the whole
 * @param exempt the number of intercepts
 * @param pull the strength with which Catalyst draws x to the centre
 * @param centre empty when there is no pull
 */
public record Ridge(double l2, double[] factors, int exempt, double pull, double[] centre) {
    public static Ridge of(double l2, int exempt) {
        return new Ridge(l2, new double[0], exempt, 0, new double[0]);
    }

    /** Returns the ridge with a strength for each entry of w. */
    public static Ridge of(PerEntry strengths, int exempt) {
        double largest = strengths.largest();
        double[] own = strengths.own();
        return new Ridge(
                largest,
                own == null
                        ? new double[0]
                        : Arrays.stream(own).map(strength -> strength / largest).toArray(),
                exempt,
                0,
                new double[0]);
    }

    /** Returns this ridge in variables that are the weights over their units. */
    public Ridge scaledBy(IntToDoubleFunction unit, int dimension) {
        double[] squares = IntStream.range(0, dimension - exempt)
                .mapToDouble(j -> Math.pow(unit.applyAsDouble(j), 2) * (isEven() ? 1 : factors[j]))
                .toArray();
        double largest = Arrays.stream(squares).max().orElse(1);
        Vectors.scale(squares, 1 / largest);
        boolean isEven = l2 == 0 || Arrays.stream(squares).allMatch(square -> square == 1);
        return new Ridge(l2 * largest, isEven ? new double[0] : squares, exempt, pull, centre);
    }

    /** Returns whether every entry of w has the same penalty. */
    public boolean isEven() {
        return factors.length == 0;
    }

    /** Returns the most curvature that the ridge gives to an entry of w. */
    public double strength() {
        return l2 + pull;
    }

    /** Returns the curvature that the ridge gives to one entry of w. */
    public double strengthAt(int entry) {
        return (isEven() ? l2 : l2 * factors[entry]) + pull;
    }

    /** Returns the least curvature that the ridge gives to an entry of w. */
    public double leastStrength() {
        return l2 * Arrays.stream(factors).min().orElse(1) + pull;
    }

    /** Returns this ridge plus (morePull/2)·‖x − towards‖², up to a constant. */
    public Ridge pulled(double morePull, double[] towards) {
        double[] joint = towards.clone();
        for (int j = 0; j < centre.length; j++) {
            joint[j] += pull / (pull + morePull) * (centre[j] - towards[j]);
        }
        return new Ridge(l2, factors, exempt, pull + morePull, joint);
    }

    /** Sets {@code gradient} to the gradient at x. */
    public void gradient(double[] x, double[] gradient) {
        int weights = x.length - exempt;
        for (int j = 0; j < weights; j++) {
            gradient[j] = l2 * x[j];
        }
        for (int j = 0; j < factors.length; j++) {
            gradient[j] *= factors[j];
        }
        Arrays.fill(gradient, weights, x.length, 0);
        for (int j = 0; j < centre.length; j++) {
            gradient[j] += pull * (x[j] - centre[j]);
        }
    }

    /** Adds the gradient at {@code to}, less that at {@code from}, to {@code sum}. */
    public void addChange(double[] from, double[] to, double[] sum) {
        int weights = to.length - exempt;
        double strength = strength();
        // Two loops without a branch, which the compiler can vectorise; one of them is empty.
        for (int j = 0; j < factors.length; j++) {
            sum[j] += (l2 * factors[j] + pull) * (to[j] - from[j]);
        }
        for (int j = factors.length; j < weights; j++) {
            sum[j] += strength * (to[j] - from[j]);
        }
        for (int j = weights; j < to.length; j++) {
            sum[j] += pull * (to[j] - from[j]);
        }
    }
}
