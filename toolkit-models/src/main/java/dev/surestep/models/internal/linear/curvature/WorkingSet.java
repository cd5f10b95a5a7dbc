package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Separable;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import java.util.Arrays;

/**
 * The coordinates that a step under kinks may move: those that are not at one, the intercepts, and those that violate the optimality
 * conditions most (Bertrand and others 2022, "Beyond L1").
 */
final class WorkingSet {
    private static final int LEAST_NEWCOMERS = 100;

    /** The bar for newcomers is read from at most this many of them. */
    private static final int SORTED = 4096;

    /** A coordinate whose slope is within this share of the L1 strength may be freed by the step, so it is taken along. */
    private static final double NEARLY = 0.15;

    private WorkingSet() {}

    /** Returns about {@code most} coordinates at the most, ascending, with up to {@code growth} newcomers for each free one. */
    static int[] of(Iterate at, int growth, int most) {
        Shape shape = at.shape();
        Separable kinks = at.kinks();
        double[] x = at.x();
        double[] violations = new double[shape.weights()];
        int kept = 0;
        for (int j = 0; j < violations.length; j++) {
            kept += kinks.isKink(j, x[j]) ? 0 : 1;
            violations[j] = violation(at, j) + (x[j] == 0 ? NEARLY * kinks.l1().at(j) : 0);
        }
        // With more free coordinates than a matrix can hold, all compete for its places.
        boolean compete = kept > 0.9 * most;
        double[] ofNewcomers = new double[violations.length + 1];
        int newcomers = 0;
        for (int j = 0; j < violations.length; j++) {
            ofNewcomers[newcomers] = violations[j];
            newcomers += violations[j] > 0 && (compete || kinks.isKink(j, x[j])) ? 1 : 0;
        }
        int places = compete ? most : (int) Math.min(most - kept, Math.max(LEAST_NEWCOMERS, (long) growth * kept));
        double bar = newcomers <= places ? Double.MIN_VALUE : bar(ofNewcomers, newcomers, places);
        int[] chosen = new int[Math.min(x.length, kept + 2 * places + shape.intercepts())];
        int count = 0;
        for (int j = 0, room = 2 * places; j < x.length; j++) {
            if (j >= violations.length
                    || (!compete && !kinks.isKink(j, x[j]))
                    || (violations[j] >= bar && room-- > 0)) {
                chosen[count++] = j;
            }
        }
        return Arrays.copyOf(chosen, count);
    }

    /** Returns the columns of some coordinates, without the intercepts. */
    static int[] columnsOf(int[] coordinates, Shape shape) {
        int[] columns = new int[coordinates.length];
        int count = 0;
        for (int coordinate : coordinates) {
            int column = coordinate / shape.outputs();
            if (column < shape.columns() && (count == 0 || columns[count - 1] != column)) {
                columns[count++] = column;
            }
        }
        return Arrays.copyOf(columns, count);
    }

    /** Returns whether some coordinates hold every one that should move. */
    static boolean covers(int[] coordinates, Iterate at) {
        for (int j = 0, next = 0, weights = at.shape().weights(); j < weights; j++) {
            if (next < coordinates.length && coordinates[next] == j) {
                next++;
            } else if (violation(at, j) > 0) {
                return false;
            }
        }
        return true;
    }

    /** Returns how steeply the objective falls along a coordinate, in its better direction; negative if a kink holds it. */
    private static double violation(Iterate at, int j) {
        double up = -(at.gradient()[j] + at.kinks().slopeAbove(j, at.x()[j]));
        double down = at.gradient()[j] + at.kinks().slopeBelow(j, at.x()[j]);
        return up > down ? up : down;
    }

    private static double bar(double[] violations, int count, int places) {
        int stride = 1 + count / SORTED;
        double[] some = new double[count / stride];
        for (int i = 0; i < some.length; i++) {
            some[i] = violations[i * stride];
        }
        Arrays.sort(some);
        return some[Math.max(0, some.length - Math.max(1, places / stride))];
    }
}
