package dev.surestep.core.internal.driver;

import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * Measures the Hessian of any objective at one point, by differences of gradients on the same rows along conjugate
 * directions. Few variables are taken one by one, which is a Cholesky factorisation and blind to their units. Among
 * many, the directions are those of conjugate gradients.
 */
public final class CurvatureProbe {
    /** Each direction costs a gradient and two stored vectors. */
    private static final int MOST_DIRECTIONS = 64;

    private static final int LEAST_DIRECTIONS = 4;
    private static final int MOST_STORED = 1 << 22;

    /** The usual length of a probe, over the size of the point. It changes by STRIDE where the curvature asks. */
    private static final double LENGTH = 1e-6;

    private static final double STRIDE = 1e3;
    private static final int SHORTEST = -1;
    private static final int LONGEST = 2;

    /** A probe is to bend the value by a share in this range: enough to beat rounding, little enough to stay local. */
    private static final double LEAST_BEND = 1e-13;

    private static final double MOST_BEND = 1e-4;

    /** A direction with less than this share of its seed's curvature depends on the earlier ones. */
    private static final double DEPENDENT = 1e-14;

    /** Where the objective is straight, a Newton step is to go this many times the size of the point. */
    private static final double REACH = 100;

    /** A change in the gradient counts once it is this many times its noise. */
    private static final double CLEAR = 10;

    private final UnaryOperator<double[]> gradientAt;
    private final double[] x;
    private final double value;
    private final double[] gradient;
    private final boolean byVariable;
    private final Secants secants;
    private final double[] residual;
    private final double[] newtonStep;
    private double decrease;
    private double leastCurvature = Double.POSITIVE_INFINITY;
    private double mostCurvature;
    private int strides;
    private int seeds;
    private double noise;
    private boolean isSwamped;

    /**
     * Prepares to probe around x, where the objective has the given value and gradient.
     *
     * @param separable whether a variable may move alone, which a ball or a simplex does not allow
     */
    public CurvatureProbe(
            UnaryOperator<double[]> gradientAt, double[] x, double value, double[] gradient, boolean separable) {
        this.gradientAt = gradientAt;
        this.x = x;
        this.value = Math.abs(value);
        this.gradient = gradient;
        byVariable = separable && directions(x.length) == x.length;
        secants = new Secants(directions(x.length));
        residual = gradient.clone();
        newtonStep = new double[x.length];
    }

    /** Declares the norm of the noise in a difference of two gradients. Probes then go far enough to stand out from it. */
    public CurvatureProbe withNoise(double norm) {
        noise = norm;
        return this;
    }

    /** Returns whether noise has hidden the curvature along some direction, even over the size of the point. */
    public boolean isSwamped() {
        return isSwamped;
    }

    /** Returns the most directions that are measured among so many variables. */
    public static int directions(int dimension) {
        return Math.min(dimension, Math.max(LEAST_DIRECTIONS, Math.min(MOST_DIRECTIONS, MOST_STORED / dimension)));
    }

    /** Measures one more direction, which moves only variables that {@code isFree}; returns false if none is left. */
    public boolean extend(IntPredicate isFree) {
        while (byVariable && seeds < x.length && !isFree.test(seeds)) {
            seeds++;
        }
        if (seeds == directions(x.length) || isSwamped) {
            return false;
        }
        double[] direction = new double[x.length];
        Arrays.setAll(direction, j -> byVariable ? (j == seeds ? 1 : 0) : isFree.test(j) ? residual[j] : 0);
        seeds++;
        double explained = 0;
        for (Secants.Pair pair : secants.pairs()) {
            double share = Vectors.dot(direction, pair.change()) / pair.product();
            Vectors.add(direction, -share, pair.step());
            explained += share * share * pair.product();
        }
        double norm = Vectors.norm(direction);
        if (!(norm > Double.MIN_NORMAL && Double.isFinite(norm))) {
            return false;
        }
        Vectors.scale(direction, 1 / norm);
        measure(direction, DEPENDENT * explained / norm / norm);
        return true;
    }

    private void measure(double[] direction, double rounding) {
        double[] change = change(direction);
        double curvature = Vectors.dot(direction, change);
        double slope = Vectors.dot(direction, residual);
        double least = Math.max(rounding, Math.abs(slope) / (REACH * (1 + Vectors.norm(x))));
        if (Math.abs(curvature) > least) {
            // Downward curvature counts by its size, so that steps still descend.
            Vectors.scale(change, Math.signum(curvature));
            curvature = Math.abs(curvature);
            Vectors.add(residual, -slope / curvature, change);
        } else {
            curvature = least > 0 ? least : mostCurvature > 0 ? mostCurvature : 1;
            change = Vectors.plus(new double[x.length], curvature, direction);
        }
        secants.add(new Secants.Pair(direction, change));
        Vectors.add(newtonStep, -slope / curvature, direction);
        decrease += slope / curvature * slope / 2;
        leastCurvature = Math.min(leastCurvature, curvature);
        mostCurvature = Math.max(mostCurvature, curvature);
    }

    /** Returns the Hessian times a unit vector, or zeros if no probe along it is finite. */
    public double[] change(double[] direction) {
        double size = 1;
        for (int j = 0; j < x.length; j++) {
            size += Math.abs(x[j] * direction[j]);
        }
        int side = Vectors.dot(direction, gradient) > 0 ? -1 : 1;
        if (noise > 0) {
            return changeAboveNoise(direction, side * size);
        }
        double[] found = new double[x.length];
        for (int lastMove = 0; ; ) {
            double length = LENGTH * size * Math.pow(STRIDE, strides);
            double[] change = difference(direction, side * length);
            change = Vectors.isFinite(change) ? change : difference(direction, -side * length);
            found = Vectors.isFinite(change) ? change : found;
            double bend = Math.abs(Vectors.dot(direction, change)) * length * length;
            int move = bend < LEAST_BEND * value ? 1 : bend <= MOST_BEND * value || value == 0 ? 0 : -1;
            if (move == 0 || move == -lastMove || strides + move < SHORTEST || strides + move > LONGEST) {
                return found;
            }
            strides += move;
            lastMove = move;
        }
    }

    private double[] changeAboveNoise(double[] direction, double longest) {
        for (int power = -4; power <= 0; power++) {
            double length = longest * Math.pow(10, power);
            double[] change = difference(direction, length);
            if (Vectors.isFinite(change) && Math.abs(length * Vectors.dot(direction, change)) >= CLEAR * noise) {
                return change;
            }
        }
        isSwamped = true;
        return new double[x.length];
    }

    private double[] difference(double[] direction, double length) {
        double[] change = Vectors.minus(gradientAt.apply(Vectors.plus(x, length, direction)), gradient);
        Vectors.scale(change, 1 / length);
        return change;
    }

    public Secants secants() {
        return secants;
    }

    /** Returns the decrease that a Newton step within the directions so far predicts. */
    double decrease() {
        return decrease;
    }

    /** Returns the least that noise of this variance in the gradient adds to the decrease. */
    double ofNoise(double variance) {
        return variance / (2 * mostCurvature);
    }

    double stepLength() {
        return Vectors.norm(newtonStep);
    }

    /** Returns what the other directions could add, if they were flatter than any so far by the whole precision. */
    double mostHidden() {
        return Vectors.squaredNorm(residual) / (2 * Math.ulp(1.0) * leastCurvature);
    }
}
