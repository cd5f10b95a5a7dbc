package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.L1Penalty;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Minimises gᵀs + sᵀHs/2 + l1·‖x + s‖₁ over a working set. Coordinate descent finds which entries are zero; once it has
 * cost as much as solving for the others together would, they are solved for, which correlation does not slow down.
 */
abstract class Lasso implements Hessian {
    /** Stands for no curvature, so that the penalty alone takes such a coordinate to zero. */
    static final double FLAT = 1e-100;

    private static final int MOST_ROUNDS = 40;

    final int[] coordinates;
    final double[] diagonal;
    final double[] step;
    private final int penalised;
    double[] x = {};
    double[] gradient = {};
    private double l1;
    private int[] order = {};
    private SplittableRandom random = new SplittableRandom(0);

    Lasso(int[] coordinates, int intercepts) {
        this.coordinates = coordinates;
        penalised = coordinates.length - intercepts;
        diagonal = new double[coordinates.length];
        step = new double[coordinates.length];
    }

    /** Returns the whole step, once what is left to gain is {@code accuracy} squared times what has been gained. */
    abstract double[] step(double[] wholeX, double[] wholeGradient, double strength, double accuracy);

    /** Returns one entry of H·s. */
    abstract double timesStep(int i);

    /** Takes note that one entry of s has grown. */
    abstract void moved(int i, double amount);

    /** Lowers the model over some coordinates together, keeping their signs or making them zero. */
    abstract void settle(int[] free, double enough);

    /** Returns how many sweeps cost as much as settling some coordinates. */
    abstract int sweepsInRound(int free);

    final void solve(double[] localX, double[] localGradient, double strength, double accuracy) {
        x = localX;
        gradient = localGradient;
        l1 = strength;
        order = RowPicker.range(step.length);
        random = new SplittableRandom(0);
        Arrays.fill(step, 0);
        double gained = sweep(true);
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double last = Double.NaN;
            boolean near = false;
            for (int sweeps = sweepsInRound(free().length); sweeps > 0 && !near; sweeps--) {
                double gain = sweep(false);
                gained += gain;
                near = gain == 0 || (gain < last && gain * gain / (last - gain) <= accuracy * accuracy * gained);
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

    /** Minimises along each coordinate in turn, or each that is not zero, and returns about twice the gain. */
    private double sweep(boolean all) {
        double gain = 0;
        shuffle();
        for (int i : order) {
            double now = x[i] + step[i];
            if (all || now != 0 || i >= penalised) {
                double slope = gradient[i] + timesStep(i);
                double wanted = L1Penalty.shrink(now - slope / diagonal[i], strength(i) / diagonal[i]);
                // Work with the step itself, so that one far smaller than x is not rounded away.
                double next =
                        wanted == 0 ? -x[i] : step[i] - (slope + Math.copySign(strength(i), wanted)) / diagonal[i];
                gain += diagonal[i] * (next - step[i]) * (next - step[i]);
                moveTo(i, next);
            }
        }
        return gain;
    }

    /** In a fixed order, coordinates that share a common part would keep undoing each other's steps. */
    private void shuffle() {
        for (int i = order.length - 1; i > 0; i--) {
            int other = random.nextInt(i + 1);
            int kept = order[i];
            order[i] = order[other];
            order[other] = kept;
        }
    }

    final double strength(int i) {
        return i < penalised ? l1 : 0;
    }

    private int[] free() {
        int[] free = new int[step.length];
        int count = 0;
        for (int i = 0; i < step.length; i++) {
            free[count] = i;
            count += x[i] + step[i] != 0 || i >= penalised ? 1 : 0;
        }
        return Arrays.copyOf(free, count);
    }

    /** Returns the model's downhill slope along each of some coordinates that are not zero. */
    final double[] residual(int[] free) {
        double[] residual = new double[free.length];
        for (int f = 0; f < free.length; f++) {
            int i = free[f];
            residual[f] = -(gradient[i] + timesStep(i) + Math.copySign(strength(i), x[i] + step[i]));
        }
        return residual;
    }

    final void moveTo(int i, double next) {
        if (next != step[i]) {
            moved(i, next - step[i]);
            step[i] = next;
        }
    }
}
