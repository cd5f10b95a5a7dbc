package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.Triangles;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The whole Hessian as the triangle of a QR factorisation of the weighted rows. It is several times slower than Cholesky,
 * and resolves columns that differ in their eleventh digit rather than their sixth. Dependent columns get no step.
 */
final class QrHessian extends Inverse {
    /** A smaller share of a column's length leaves the gradient along it too few digits. */
    private static final double LEAST_PIVOT = 1e-11;

    /** A share below this is rounding error, and the column is exactly dependent. */
    private static final double ROUNDING = 3e-13;

    /**
     * The same as a share of all the terms that explain a column. A rare level is the intercept less the other levels, and has their
     * rounding.
     */
    private static final double ROUNDING_OF_TERMS = 3e-14;

    /** No column with a larger share of its own is tried against those terms. */
    private static final double CLEAR_PIVOT = 1e-8;

    /** With more columns that have no penalty, their rotations would take too long. */
    private static final int MOST_FREE = 500;

    private final Shape shape;
    private final Cholesky root;
    private final double[] lengths;
    private final int unresolved;

    QrHessian(Iterate at, GramOrder order, double cost) {
        super(at);
        shape = at.shape();
        List<Gram> grams = read(at, order, cost);
        root = Cholesky.zero(shape.dimension());
        lengths = new double[shape.dimension()];
        for (int block = 0; block < grams.size(); block++) {
            for (double[] row : Triangles.rows(grams.get(block).triangle())) {
                add(spread(row, order.blocks()[block], shape));
            }
        }
        for (int j = 0; j < lengths.length; j++) {
            double least = HessianMatrix.leastCurvature(at.gradient()[j], at.objective());
            double[] unit = new double[j + 1];
            unit[j] = Math.sqrt(at.quadratic().ridge().at(j) + (lengths[j] < Math.sqrt(least) / 2 ? least : 0));
            add(unit);
        }
        at.quadratic().rootsOfBlocks().forEach(this::add);
        for (int first = 0; shape.loss().isSoftmax() && first < lengths.length; first += shape.outputs()) {
            double[] commonShift = new double[first + shape.outputs()];
            double length = Vectors.norm(Arrays.copyOfRange(lengths, first, commonShift.length));
            Arrays.fill(commonShift, first, commonShift.length, length / shape.outputs());
            add(commonShift);
        }
        int unknown = leaveOutDependent(root, lengths, shape.weights());
        unresolved = unknown < 0 ? -1 : unknown / shape.outputs();
    }

    /** Leaves out each unknown that the later ones explain. Returns one of the first {@code named} of those that is not exactly theirs. */
    private static int leaveOutDependent(Cholesky root, double[] lengths, int named) {
        int unresolved = -1;
        for (int j = lengths.length - 1; j >= 0; j--) {
            double pivot = root.pivot(j);
            boolean isExact = pivot <= ROUNDING * lengths[j]
                    || (pivot <= CLEAR_PIVOT * lengths[j]
                            && pivot <= ROUNDING_OF_TERMS * termLengths(root, lengths, j));
            if (isExact || pivot <= LEAST_PIVOT * lengths[j]) {
                unresolved = !isExact && j < named ? j : unresolved;
                root.leaveOut(j);
            }
        }
        return unresolved;
    }

    private static double termLengths(Cholesky root, double[] lengths, int column) {
        double[] coefficients = root.explanation(column);
        return IntStream.range(0, lengths.length)
                .mapToDouble(j -> Math.abs(coefficients[j]) * lengths[j])
                .sum();
    }

    /** Returns whether a problem without a penalty has few enough columns to be checked, and none is unresolved. */
    static boolean isShownResolved(Iterate at) {
        return toCheck(at, RowPicker.range(at.shape().columns())).length <= MOST_FREE && unresolvedAmongFree(at) < 0;
    }

    /** Leaves the indicators out of too many columns, since they depend on each other exactly or not at all. */
    private static int[] toCheck(Iterate at, int[] columns) {
        return columns.length <= MOST_FREE
                ? columns
                : Arrays.stream(columns).filter(at.rows().indicators().negate()).toArray();
    }

    /** Does the work of {@link #unresolvedColumn} for a form that cannot tell, on the columns that have no penalty. */
    static int unresolvedAmongFree(Iterate at) {
        int outputs = at.shape().outputs();
        int[] free = toCheck(
                at,
                IntStream.range(0, at.shape().columns())
                        .filter(column -> at.quadratic().diagonal(column * outputs) == 0
                                && at.kinks().l1().at(column * outputs) == 0)
                        .toArray());
        if (free.length == 0 || free.length > MOST_FREE) {
            return -1;
        }
        int[][] mean = {{GramOrder.MEAN, GramOrder.MEAN}};
        GramOrder order = new GramOrder(
                free, mean, Double.POSITIVE_INFINITY, GramOrder.Leverage.NONE, GramOrder.Precision.QR, 0, 0);
        double[][] rows = Triangles.rows(at.grams(order).get(0).triangle());
        double[] lengths = new double[free.length + 1];
        for (double[] row : rows) {
            Arrays.setAll(lengths, j -> j < row.length ? Math.hypot(lengths[j], row[j]) : lengths[j]);
        }
        Cholesky root = Cholesky.ofRoot(rows);
        if (!at.shape().intercept()) {
            root.leaveOut(free.length);
        }
        int unknown = leaveOutDependent(root, lengths, free.length);
        return unknown < 0 ? -1 : free[unknown];
    }

    /** Turns a row of a block's root into one over all coordinates. */
    private static double[] spread(double[] row, int[] block, Shape shape) {
        double[] spread = new double[Math.min(row.length * shape.outputs(), shape.dimension())];
        for (int j = 0; j < spread.length / shape.outputs(); j++) {
            spread[j * shape.outputs() + block[1]] = -row[j];
            spread[j * shape.outputs() + block[0]] = row[j];
        }
        return spread;
    }

    private void add(double[] row) {
        for (int j = 0; j < row.length; j++) {
            lengths[j] = row[j] == 0 ? lengths[j] : Math.hypot(lengths[j], row[j]);
        }
        root.addOuterProduct(row);
    }

    @Override
    double[] solve(double[] vector) {
        double[] solution = vector.clone();
        root.solve(solution);
        shape.removeCommonShift(solution);
        return solution;
    }

    @Override
    int unresolvedColumn(Iterate at) {
        return unresolved;
    }
}
