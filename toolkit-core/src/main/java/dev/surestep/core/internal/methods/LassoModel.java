package dev.surestep.core.internal.methods;

import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Curvature;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Minimises gᵀs + ½·sᵀHs + Σ strengthⱼ·|xⱼ + sⱼ| over the step s, where H is a Hessian plus a diagonal damping.
 * Coordinate descent finds which entries are zero, and conjugate gradients, which suffer far less from correlated
 * features, settle the others.
 */
final class LassoModel {
    private static final int MAX_ROUNDS = 5;
    private static final int SWEEPS_IN_ROUND = 3;
    /** Each round doubles this: on a badly conditioned model, one long run gets further than many short ones. */
    private static final int FIRST_CONJUGATE_STEPS = 50;

    private final Curvature.QuadraticModel model;
    private final double[] x;
    private final double[] gradient;
    private final double[] strengths;
    private final double[] damping;
    private final double[] diagonal;
    private final double[] step;

    LassoModel(Curvature.QuadraticModel model, double[] x, double[] gradient, double[] strengths, double[] damping) {
        this.damping = damping;
        this.diagonal = new double[x.length];
        Arrays.setAll(diagonal, j -> model.diagonal(j) + damping[j]);
        this.model = model;
        this.x = x;
        this.gradient = gradient;
        this.strengths = strengths;
        this.step = new double[x.length];
    }

    /**
     * Returns the step, once the error that a sweep meets has shrunk by the factor {@code accuracy}. The gradient would
     * be no yardstick: it counts an error that correlated features share once for each, and a sweep only once.
     */
    double[] solve(double accuracy) {
        double target = accuracy * accuracy * sweep();
        for (int round = 0; round < MAX_ROUNDS; round++) {
            for (int sweeps = 0; sweeps < SWEEPS_IN_ROUND; sweeps++) {
                if (sweep() <= target) {
                    return step;
                }
            }
            settleNonZeros(target, FIRST_CONJUGATE_STEPS << round);
        }
        return step;
    }

    /** Minimises along each coordinate in turn, and returns the squared error that it met, in the scale of H. */
    private double sweep() {
        double error = 0;
        for (int j = 0; j < x.length; j++) {
            double slope = slope(j);
            double now = x[j] + step[j];
            double wanted = L1Penalty.shrink(now - slope / diagonal[j], strengths[j] / diagonal[j]);
            // Work with the step itself, so that one far smaller than x is not rounded away.
            double next = wanted == 0 ? -x[j] : step[j] - (slope + Math.copySign(strengths[j], wanted)) / diagonal[j];
            error += diagonal[j] * (next - step[j]) * (next - step[j]);
            moveTo(j, next);
        }
        return error;
    }

    /** Runs conjugate gradients on the non-zero entries with their signs fixed, up to the first that reaches zero. */
    private void settleNonZeros(double target, int maxSteps) {
        int[] free = IntStream.range(0, x.length)
                .filter(j -> x[j] + step[j] != 0 || strengths[j] == 0)
                .toArray();
        double[] residual = new double[x.length];
        double[] direction = new double[x.length];
        double[] product = new double[x.length];
        double[] next = step.clone();
        for (int j : free) {
            residual[j] = -slope(j) - Math.copySign(strengths[j], x[j] + step[j]);
        }
        double lastError = Double.POSITIVE_INFINITY;
        for (int steps = 0; steps < maxSteps; steps++) {
            double error = scaledNorm(free, residual);
            if (error <= target / 4) {
                break;
            }
            turn(free, direction, error / lastError, residual);
            double bend = bend(free, direction, product);
            if (!(bend > 0)) {
                break;
            }
            int pinned = firstToReachZero(free, next, direction, error / bend);
            double length = pinned < 0 ? error / bend : -(x[pinned] + next[pinned]) / direction[pinned];
            Vectors.add(next, length, direction);
            Vectors.add(residual, -length, product);
            lastError = error;
            if (pinned >= 0) {
                // Pin that entry at zero, and start afresh on the others.
                next[pinned] = -x[pinned];
                direction[pinned] = 0;
                free = Arrays.stream(free).filter(j -> j != pinned).toArray();
                lastError = Double.POSITIVE_INFINITY;
            }
        }
        for (int j = 0; j < x.length; j++) {
            moveTo(j, next[j]);
        }
    }

    private double scaledNorm(int[] free, double[] residual) {
        double sum = 0;
        for (int j : free) {
            sum += residual[j] * residual[j] / diagonal[j];
        }
        return sum;
    }

    private void turn(int[] free, double[] direction, double keep, double[] residual) {
        for (int j : free) {
            direction[j] = residual[j] / diagonal[j] + keep * direction[j];
        }
    }

    /** Sets {@code product} to H·direction, and returns the curvature along the direction. */
    private double bend(int[] free, double[] direction, double[] product) {
        model.times(free, direction, product);
        double bend = 0;
        for (int j : free) {
            product[j] += damping[j] * direction[j];
            bend += direction[j] * product[j];
        }
        return bend;
    }

    /** Returns the penalised entry that a move of some length takes through zero first, or −1. */
    private int firstToReachZero(int[] free, double[] from, double[] direction, double longest) {
        double length = longest;
        int first = -1;
        for (int j : free) {
            double now = x[j] + from[j];
            if (strengths[j] > 0 && now * (now + length * direction[j]) < 0) {
                length = -now / direction[j];
                first = j;
            }
        }
        return first;
    }

    private double slope(int j) {
        return gradient[j] + model.timesStep(j) + damping[j] * step[j];
    }

    private void moveTo(int j, double next) {
        if (next != step[j]) {
            model.move(j, next - step[j]);
            step[j] = next;
        }
    }
}
