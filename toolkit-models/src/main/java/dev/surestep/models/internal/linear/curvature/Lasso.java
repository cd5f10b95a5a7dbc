package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The step of a proximal Newton method (Lee, Sun and Saunders 2014): it minimises gᵀs + sᵀHs/2 plus the L1 penalty at x + s, within the
 * bounds, over a working set. Coordinate descent (Friedman, Hastie and Tibshirani 2010) finds which entries lie at a kink. Once it has
 * cost as much as solving for the others together would, they are solved for, which correlation does not slow down.
 */
abstract class Lasso extends Hessian {
    /** Stands for no curvature, so that the penalty alone takes such a coordinate to zero. */
    static final double FLAT = 1e-100;

    /** By how much a step shrinks its residual far from the optimum. */
    private static final double FIRST_ACCURACY = 0.15;

    private static final int MOST_ROUNDS = 40;
    private static final int LEAST_SWEEPS = 5;

    final int[] coordinates;
    final double[] diagonal;
    final double[] step;

    /** The penalty's kinks among the coordinates. */
    Separable kinks = Separable.NONE;

    double[] x = {};
    double[] gradient = {};
    private int[] visits = {};
    private SplittableRandom random = new SplittableRandom(0);

    Lasso(int[] coordinates) {
        this.coordinates = coordinates;
        diagonal = new double[coordinates.length];
        step = new double[coordinates.length];
    }

    /** Returns the whole step under some kinks, once what is left to gain is {@code accuracy} squared times what has been gained. */
    abstract double[] solve(Separable wholeKinks, double[] wholeX, double[] wholeGradient, double accuracy);

    /** Returns one entry of H·s. */
    abstract double timesStep(int i);

    /** Takes note that one entry of s has grown. */
    abstract void moved(int i, double amount);

    /** Lowers the model over some coordinates together, each no further than its next kink. */
    abstract void settle(int[] free, double enough);

    /** Returns how many sweeps cost as much as settling some coordinates. */
    abstract int sweepsInRound(int free);

    @Override
    final Step step(Iterate at, Secants secants, double nearness, double goal) {
        double[] direction =
                solve(at, at.x(), at.gradient(), Math.max(MOST_ACCURACY, Math.min(FIRST_ACCURACY, nearness)));
        if (at.shape().loss().isSoftmax()) {
            at.penalty().shiftToMedians(at.x(), direction, at.shape().outputs());
        }
        return Step.of(at, direction);
    }

    @Override
    final double[] solve(Iterate at, double[] wholeX, double[] wholeGradient, double accuracy) {
        return solve(at.kinks(), wholeX, wholeGradient, accuracy);
    }

    @Override
    final boolean covers(Iterate at) {
        return WorkingSet.covers(coordinates, at);
    }

    final void descend(Separable wholeKinks, double[] localX, double[] localGradient, double accuracy) {
        kinks = wholeKinks.among(coordinates);
        x = localX;
        gradient = localGradient;
        visits = RowPicker.range(step.length);
        random = new SplittableRandom(0);
        Arrays.fill(step, 0);
        double gained = sweep(true);
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double last = Double.NaN;
            boolean near = false;
            for (int sweeps = sweepsInRound(free().length), done = 0; sweeps > 0 && !near; sweeps--) {
                double gain = sweep(false);
                gained += gain;
                near = gain == 0 || (gain < last && gain * gain / (last - gain) <= accuracy * accuracy * gained);
                // Sweeps that are too slow to get there within the round are not worth their cost.
                boolean isSlow =
                        ++done >= LEAST_SWEEPS && gain * Math.pow(gain / last, sweeps) > accuracy * accuracy * gained;
                sweeps = isSlow ? 0 : sweeps;
                last = gain;
            }
            if (!near) {
                settle(free(), accuracy * accuracy * gained);
            }
            double gain = sweep(true);
            gained += gain;
            if (!(gain > accuracy * accuracy * gained)) {
                return;
            }
        }
    }

    /** Minimises along each coordinate in turn, or each that is not at a kink, and returns about twice the gain. */
    private double sweep(boolean all) {
        double gain = 0;
        // In a fixed order, coordinates that share a common part would keep undoing each other's steps.
        for (int i = visits.length - 1; i > 0; i--) {
            int other = random.nextInt(i + 1);
            int kept = visits[i];
            visits[i] = visits[other];
            visits[other] = kept;
        }
        for (int i : visits) {
            double now = now(i);
            if (all || !kinks.isKink(i, now)) {
                double slope = gradient[i] + timesStep(i);
                double l1 = kinks.l1().at(i);
                double wanted = kinks.clip(i, Separable.shrink(now - slope / diagonal[i], l1 / diagonal[i]));
                // Work with the step itself, so that one far smaller than x is not rounded away.
                double next = kinks.isKink(i, wanted)
                        ? wanted - x[i]
                        : step[i] - (slope + Math.copySign(l1, wanted)) / diagonal[i];
                gain += diagonal[i] * (next - step[i]) * (next - step[i]);
                moveTo(i, next);
            }
        }
        return gain;
    }

    /** Returns one entry of x + s. */
    final double now(int i) {
        return kinks.after(i, x[i], step[i]);
    }

    private int[] free() {
        int[] free = new int[step.length];
        int count = 0;
        for (int i = 0; i < step.length; i++) {
            free[count] = i;
            count += kinks.isKink(i, now(i)) ? 0 : 1;
        }
        return Arrays.copyOf(free, count);
    }

    /** Returns the model's slope along each of some coordinates that are not at a kink. */
    final double[] slopes(int[] free) {
        double[] slopes = new double[free.length];
        for (int f = 0; f < free.length; f++) {
            slopes[f] = gradient[free[f]] + timesStep(free[f]) + kinks.slopeAbove(free[f], now(free[f]));
        }
        return slopes;
    }

    final void moveTo(int i, double next) {
        if (next != step[i]) {
            moved(i, next - step[i]);
            step[i] = next;
        }
    }
}
