package dev.surestep.core.internal.methods;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.core.internal.driver.State;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The L-BFGS direction. Its initial matrix is a diagonal that learns the units of the variables (Gilbert and
 * Lemaréchal). Within bounds it is Bertsekas's two-metric projection: a variable that its own step would take to a
 * bound goes there, and the pairs steer the others.
 */
final class LimitedMemory {
    private static final int MEMORY = 15;

    /** Few variables get a memory that can span them all, which costs little and helps when they are correlated. */
    private static final int LONG_MEMORY = 60;

    private final Proximal bounds;
    private final Secants secants;

    /** The diagonal of the inverse Hessian; absent until there is a pair. */
    private double @Nullable [] diagonal;

    private final int dimension;

    LimitedMemory(int dimension, Proximal bounds) {
        this.dimension = dimension;
        this.bounds = bounds;
        secants =
                new Secants(dimension <= LONG_MEMORY ? Math.max(MEMORY, Math.min(LONG_MEMORY, 3 * dimension)) : MEMORY);
    }

    /** Returns the direction from x, for which a step of 1 is meant to be about right. It may leave the bounds. */
    double[] at(double[] x, double[] gradient) {
        double[] scales = diagonal != null ? diagonal : firstDiagonal(x, gradient);
        boolean[] held = new boolean[dimension];
        boolean anyHeld = false;
        if (bounds instanceof Separable box) {
            for (int j = 0; j < dimension; j++) {
                double alone = x[j] - scales[j] * gradient[j];
                held[j] = box.clip(j, alone) != alone || (gradient[j] != 0 && isAtBound(box, j, x[j], gradient[j]));
                anyHeld |= held[j];
            }
        }
        double[] direction = (anyHeld ? among(held) : secants).solve(without(held, gradient), rest -> {
            Arrays.setAll(rest, j -> scales[j] * rest[j]);
            return rest;
        });
        Arrays.setAll(direction, j -> held[j] ? -scales[j] * gradient[j] : -direction[j]);
        return direction;
    }

    private static boolean isAtBound(Separable box, int j, double value, double slope) {
        return value == (slope > 0 ? box.lower() : box.upper()).at(j);
    }

    /** Without a pair, the first step has a length of 1 at most. */
    private double[] firstDiagonal(double[] x, double[] gradient) {
        double[] first = new double[x.length];
        Arrays.fill(first, Math.min(1, 1 / Vectors.norm(gradient)));
        return first;
    }

    private Secants among(boolean[] held) {
        Secants free = new Secants(secants.pairs().size());
        for (Secants.Pair pair : secants.pairs()) {
            free.add(new Secants.Pair(without(held, pair.step()), without(held, pair.change())));
        }
        return free;
    }

    private static double[] without(boolean[] held, double[] vector) {
        double[] free = new double[vector.length];
        Arrays.setAll(free, j -> held[j] ? 0 : vector[j]);
        return free;
    }

    /** Learns from a step s and the change y in gradient across it. */
    void learn(double[] step, double[] change) {
        Secants.Pair pair = new Secants.Pair(step, change);
        if (!secants.add(pair)) {
            return;
        }
        double[] scales = diagonal != null
                ? diagonal
                : DoubleStream.generate(() -> 1).limit(dimension).toArray();
        double ofChange = 0;
        double ofStep = 0;
        for (int j = 0; j < dimension; j++) {
            // A variable that stood still at its bound says nothing about the others' curvature.
            ofChange += step[j] == 0 ? 0 : scales[j] * change[j] * change[j];
            ofStep += step[j] * step[j] / scales[j];
        }
        // The diagonal of the BFGS update of the Hessian, after scaling it to fit the pair.
        for (int j = 0; j < dimension; j++) {
            double kept = Math.max(0, 1 - step[j] * step[j] / scales[j] / ofStep);
            double scale = pair.product() / (ofChange / scales[j] * kept + change[j] * change[j]);
            scales[j] = scale > 0 && Double.isFinite(scale) ? scale : scales[j];
        }
        diagonal = scales;
    }

    /** Drops the pairs or, if there are none, the diagonal; returns false if there was nothing to drop. */
    boolean forget() {
        boolean knewMore = diagonal != null;
        diagonal = secants.pairs().isEmpty() ? null : diagonal;
        secants.pairs().clear();
        return knewMore;
    }

    void saveOrRestore(State state) {
        diagonal = state.optionalVector("diagonal", diagonal, dimension);
        // Pairs make sense only beside the diagonal that they have shaped.
        if (diagonal != null) {
            secants.saveOrRestore(state, dimension);
        }
    }
}
