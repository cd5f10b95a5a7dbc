package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import java.util.Arrays;

/** The coordinates that an L1 step may move: those that are not zero, the intercepts, and those that most want to join. */
final class WorkingSet {

    private static final int LEAST_NEWCOMERS = 100;

    /** The bar for newcomers is read from at most this many of them. */
    private static final int SORTED = 4096;

    /** A coordinate whose slope is this share of the penalty may be freed by the step, so it is taken along. */
    private static final double NEARLY = 0.97;

    private WorkingSet() {}

    /** Returns about {@code most} coordinates at the most, ascending, with up to {@code growth} newcomers for each non-zero. */
    static int[] of(Iterate at, int growth, int most) {
        Shape shape = at.shape();
        double[] x = at.x();
        int kept = 0;
        for (int j = 0; j < shape.weights(); j++) {
            kept += x[j] != 0 ? 1 : 0;
        }
        // With more non-zeros than a matrix can hold, all coordinates compete for its places.
        boolean compete = kept > 0.9 * most;
        double[] wishes = new double[shape.weights()];
        int wishing = 0;
        for (int j = 0; j < wishes.length; j++) {
            wishes[wishing] = wish(at, j, NEARLY);
            wishing += wishes[wishing] > 0 && (compete || x[j] == 0) ? 1 : 0;
        }
        int places = compete ? most : (int) Math.min(most - kept, Math.max(LEAST_NEWCOMERS, (long) growth * kept));
        double bar = wishing <= places ? Double.MIN_VALUE : bar(wishes, wishing, places);
        int[] chosen = new int[Math.min(x.length, kept + 2 * places + shape.intercepts())];
        int count = 0;
        for (int j = 0, room = 2 * places; j < x.length; j++) {
            if (j >= shape.weights() || (x[j] != 0 && !compete) || (wish(at, j, NEARLY) >= bar && room-- > 0)) {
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

    /** Returns whether some coordinates hold every one that wants to move. */
    static boolean covers(int[] coordinates, Iterate at) {
        for (int j = 0, next = 0; j < at.shape().weights(); j++) {
            if (next < coordinates.length && coordinates[next] == j) {
                next++;
            } else if (wish(at, j, 1) > 0) {
                return false;
            }
        }
        return true;
    }

    /** Returns the size of the least subgradient; a zero coordinate is held by only a share of the penalty. */
    private static double wish(Iterate at, int j, double share) {
        double l1 = at.penalty().l1();
        double slope = at.gradient()[j];
        return at.x()[j] == 0 ? Math.abs(slope) - share * l1 : Math.abs(slope + Math.copySign(l1, at.x()[j]));
    }

    private static double bar(double[] wishes, int count, int places) {
        int stride = 1 + count / SORTED;
        double[] some = new double[count / stride];
        for (int i = 0; i < some.length; i++) {
            some[i] = wishes[i * stride];
        }
        Arrays.sort(some);
        return some[Math.max(0, some.length - Math.max(1, places / stride))];
    }
}
