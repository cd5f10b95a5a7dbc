package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.driver.State;
import java.util.stream.IntStream;

/**
 * The kinks of an interior-point method. Each is max r·e − softness·r²/2 over a range of slopes r, for some excess e. What is left
 * of the excess is split into a part above the kink and a part below, and each part times the room that r has on that side must
 * reach zero. A bound is a kink whose range is endless on one side, where it has no part.
 */
final class Complementarity {
    /** The share of the way to the boundary that a step may go. */
    private static final double FRACTION = 0.995;

    private final double[] weights;
    private final double[] lows;
    private final double[] highs;
    private final PerEntry softness;

    // Sides 0 and 1 are below and above. Rooms are kept apart from the slope, where a small one would lose its digits.
    private double[][] parts;
    private double[][] rooms;

    /** A change of each kink's two parts and of its slope. */
    record Change(double[][] parts, double[] slopes) {}

    Complementarity(double[] weights, double[] lows, double[] highs, PerEntry softness) {
        this.softness = softness;
        this.weights = weights;
        this.lows = lows;
        this.highs = highs;
        parts = new double[2][weights.length];
        rooms = new double[2][weights.length];
    }

    private boolean has(int side, int k) {
        return Double.isFinite(side == 0 ? lows[k] : highs[k]);
    }

    /** Starts near the central path of some level; {@code reach} stands for the excess at bounds that leave no room. */
    void start(int k, double excess, double level, double reach) {
        boolean isBound = !has(0, k) || !has(1, k);
        double room = isBound
                ? level / (excess != 0 && softness.at(k) == 0 ? Math.abs(excess) : Math.abs(excess) + reach)
                : (highs[k] - lows[k]) / 2;
        for (int side = 0; side < 2; side++) {
            rooms[side][k] = has(side, k) ? room : Double.MAX_VALUE;
            parts[side][k] =
                    !has(side, k) ? 0 : level / room + (isBound ? 0 : Math.max(0, side == 0 ? -excess : excess));
        }
    }

    double slope(int k) {
        return rooms[0][k] < rooms[1][k] ? lows[k] + rooms[0][k] : highs[k] - rooms[1][k];
    }

    /** Returns by how much a slope answers a change of its excess. */
    double curvature(int k) {
        return 1 / (softness.at(k) + parts[0][k] / rooms[0][k] + parts[1][k] / rooms[1][k]);
    }

    /** Returns the weighted sum of the products after a step along a change, which is the duality gap once all else holds. */
    double gap(Change change, double stepSize) {
        double gap = 0;
        for (int side = 0; side < 2; side++) {
            for (int k = 0; k < weights.length; k++) {
                gap += has(side, k)
                        ? weights[k]
                                * (parts[side][k] + stepSize * change.parts[side][k])
                                * (rooms[side][k] + stepSize * (1 - 2 * side) * change.slopes[k])
                        : 0;
            }
        }
        return gap;
    }

    Change none() {
        return new Change(new double[2][weights.length], new double[weights.length]);
    }

    /** Returns the total weight of the products. */
    double count() {
        return IntStream.range(0, weights.length)
                .mapToDouble(k -> weights[k] * (has(0, k) && has(1, k) ? 2 : 1))
                .sum();
    }

    /** Returns the change that aims at a level of the products if no excess moves, with the second-order term of a predicted one. */
    Change aim(double[] excesses, double level, Change predicted) {
        Change change = none();
        for (int k = 0; k < weights.length; k++) {
            double miss = excesses[k] - softness.at(k) * slope(k) + parts[0][k] - parts[1][k];
            for (int side = 0; side < 2; side++) {
                double second = predicted.parts[side][k] * (1 - 2 * side) * predicted.slopes[k];
                change.parts[side][k] = has(side, k) ? (level - second) / rooms[side][k] - parts[side][k] : 0;
                miss += (1 - 2 * side) * change.parts[side][k];
            }
            change.slopes[k] = curvature(k) * miss;
        }
        return change;
    }

    /** Completes such a change by the moves of the excesses. */
    void follow(Change change, double[] moves) {
        for (int k = 0; k < weights.length; k++) {
            change.slopes[k] += curvature(k) * moves[k];
            change.parts[0][k] -= parts[0][k] / rooms[0][k] * change.slopes[k];
            change.parts[1][k] += parts[1][k] / rooms[1][k] * change.slopes[k];
        }
    }

    /** Returns the longest step, up to 1, that keeps every part and room positive. */
    double stepSize(Change change) {
        double steepest = FRACTION;
        for (int side = 0; side < 2; side++) {
            for (int k = 0; k < weights.length; k++) {
                if (has(side, k) && weights[k] > 0) {
                    steepest = Math.max(
                            steepest,
                            Math.max(
                                    -change.parts[side][k] / parts[side][k],
                                    (2 * side - 1) * change.slopes[k] / rooms[side][k]));
                }
            }
        }
        return FRACTION / steepest;
    }

    void move(Change change, double stepSize) {
        for (int side = 0; side < 2; side++) {
            for (int k = 0; k < weights.length; k++) {
                if (has(side, k) && weights[k] > 0) {
                    parts[side][k] += stepSize * change.parts[side][k];
                    rooms[side][k] += stepSize * (1 - 2 * side) * change.slopes[k];
                }
            }
        }
    }

    /** Returns whether an excess is on its way to zero: a predicted change takes more off its parts than off its room. */
    boolean holds(int k, Change predicted) {
        int side = rooms[0][k] < rooms[1][k] ? 0 : 1;
        return predicted.parts[side][k] / parts[side][k] < (1 - 2 * side) * predicted.slopes[k] / rooms[side][k];
    }

    void saveOrRestore(State state) {
        parts = new double[][] {state.vector("below", parts[0]), state.vector("above", parts[1])};
        rooms = new double[][] {state.vector("room-below", rooms[0]), state.vector("room-above", rooms[1])};
    }
}
