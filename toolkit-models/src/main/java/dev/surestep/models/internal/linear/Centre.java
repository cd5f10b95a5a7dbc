package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.RandomOrder;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.Matrix;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * What is taken off the columns whose offset dwarfs their spread, such as timestamps. With an intercept that is a change
 * of variables, in which scores and Hessians keep their digits. The offset is a median, so one huge cell cannot move it,
 * and only a column that is mostly stored can have one, so sparse rows stay sparse.
 *
 * @param columns the columns that have an offset, ascending
 * @param offsets what is taken off each
 */
public record Centre(int[] columns, double[] offsets) implements Serializable {
    public static final Centre NONE = new Centre(new int[0], new double[0]);

    /** A smaller offset costs under three digits of a score, which is not worth a copy of the rows. */
    private static final double LEAST_RATIO = 1000;

    /** The share of a cell that may be rounded away when the offset is taken off. */
    private static final double MOST_LOSS = 1e-12;

    private static final int SCREENED_ROWS = 6;
    private static final int MEDIAN_ROWS = 31;

    /** Finds the offsets from a few rows, and checks them on all. */
    public static Centre of(Matrix matrix) {
        if (matrix.storage().implied() > 0) {
            // Such columns are centred by whoever made them, and a copy would write them all out.
            return NONE;
        }
        RandomOrder order = new RandomOrder(0, matrix.rows());
        double[] values = new double[Math.min(MEDIAN_ROWS, matrix.rows())];
        BitSet suspects = suspects(matrix, order);
        int[] columns = new int[suspects.cardinality()];
        double[] offsets = new double[columns.length];
        int count = 0;
        for (int column = suspects.nextSetBit(0); column >= 0; column = suspects.nextSetBit(column + 1)) {
            for (int i = 0; i < values.length; i++) {
                values[i] = matrix.get((int) order.row(i), column);
            }
            Arrays.sort(values);
            int quarter = values.length / 4;
            if (areClose(values[quarter], values[values.length - 1 - quarter])
                    && keepsDigits(matrix, column, values[values.length / 2])) {
                columns[count] = column;
                offsets[count++] = values[values.length / 2];
            }
        }
        return new Centre(Arrays.copyOf(columns, count), Arrays.copyOf(offsets, count));
    }

    /** Returns the columns in which some row is close to the one before. */
    private static BitSet suspects(Matrix matrix, RandomOrder order) {
        BitSet suspects = new BitSet();
        int[] columns = new int[(int) Math.min(matrix.columns(), matrix.entries())];
        double[] values = new double[columns.length];
        for (int i = 1; i < Math.min(SCREENED_ROWS, matrix.rows()); i++) {
            int before = (int) order.row(i - 1);
            for (int e = matrix.copyRow((int) order.row(i), columns, values) - 1; e >= 0; e--) {
                if (areClose(matrix.get(before, columns[e]), values[e])) {
                    suspects.set(columns[e]);
                }
            }
        }
        return suspects;
    }

    /** A huge fill value in most rows would wipe out the small cells of the others, and so change the problem. */
    private static boolean keepsDigits(Matrix matrix, int column, double offset) {
        for (int row = 0; row < matrix.rows(); row++) {
            double cell = matrix.get(row, column);
            if (Math.abs((cell - offset) + offset - cell) > MOST_LOSS * Math.abs(cell)) {
                return false;
            }
        }
        return true;
    }

    /** Equal small numbers are indicators or counts, whose other values are far away. */
    private static boolean areClose(double a, double b) {
        return Math.abs(a) > LEAST_RATIO * (a == b ? 1 : Math.abs(a - b));
    }

    public boolean isNone() {
        return columns.length == 0;
    }

    Matrix applyTo(Matrix matrix) {
        return isNone() ? matrix : matrix.minus(columns, offsets);
    }

    /** Returns by how much a score may be off because a model's intercepts are rounded in the units of the data. */
    public double rounding(double[] centredPoint, Shape shape) {
        double[] intercepts = Arrays.copyOfRange(outside(centredPoint, shape), shape.weights(), shape.dimension());
        return isNone() ? 0 : Math.ulp(Vectors.largest(intercepts, intercepts.length));
    }

    /** Returns the point that gives the same scores on the centred columns. */
    public double[] inside(double[] point, Shape shape) {
        return moved(point, shape, 1);
    }

    /** Returns a centred point in the units of the data. */
    public double[] outside(double[] centredPoint, Shape shape) {
        return moved(centredPoint, shape, -1);
    }

    /** Returns the nearest centred point that a model can hold, since its intercepts are rounded in the data's units. */
    public double[] rounded(double[] centredPoint, Shape shape) {
        return inside(outside(centredPoint, shape), shape);
    }

    /** The terms cancel, so the rounding errors of each product and sum are carried along. */
    private double[] moved(double[] point, Shape shape, int sign) {
        double[] moved = isNone() ? point : point.clone();
        for (int c = 0; c < shape.intercepts() && !isNone(); c++) {
            double sum = point[shape.weights() + c];
            double error = 0;
            for (int i = 0; i < columns.length; i++) {
                double weight = sign * point[columns[i] * shape.outputs() + c];
                double term = weight * offsets[i];
                double next = sum + term;
                double taken = next - sum;
                error += Math.fma(weight, offsets[i], -term) + ((sum - (next - taken)) + (term - taken));
                sum = next;
            }
            moved[shape.weights() + c] = sum + error;
        }
        return moved;
    }

    /** Turns a gradient by the centred variables into one by those of the data, or back with a sign of −1. */
    public double[] gradientOutside(double[] gradient, Shape shape, int sign) {
        double[] moved = isNone() ? gradient : gradient.clone();
        for (int i = 0; i < columns.length; i++) {
            for (int c = 0; c < shape.intercepts(); c++) {
                moved[columns[i] * shape.outputs() + c] += sign * offsets[i] * gradient[shape.weights() + c];
            }
        }
        return moved;
    }
}
