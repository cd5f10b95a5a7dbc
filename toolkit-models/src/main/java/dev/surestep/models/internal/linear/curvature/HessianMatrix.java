package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Triangles;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The Hessian among some coordinates as a matrix, with the columns centred by their curvature-weighted means. That
 * uncouples the weights from the intercepts, which coordinate descent needs and which makes the pivots comparable.
 */
final class HessianMatrix {
    /** Added to the diagonal, as a share of it before centring: about the rounding error of a long sum. */
    private static final double DOUBLE_ROUNDING = 3e-14;

    /** The same for single precision, whose sums are of centred rows. */
    private static final double SINGLE_ROUNDING = 1e-6;

    /** Where rounding makes up this share of the curvature in some direction, more precision would change the steps. */
    private static final double DOUBT = 0.05;

    /** The coordinates, ascending, with any intercepts last. */
    final int[] coordinates;

    /** The rows of the lower triangle, until {@link #factor} takes them. */
    final double[][] lower;

    private final int intercepts;
    private final int[] outputOf;
    private final double[] means;
    private final double[] rounding;
    private boolean doubtful;

    /** Assembles the blocks of an order, which it overwrites. With one block, the coordinates are of one output. */
    HessianMatrix(Iterate at, int[] coordinates, GramOrder order, List<Gram> grams) {
        Shape shape = at.shape();
        int width = order.columns().length;
        int size = coordinates.length;
        this.coordinates = coordinates;
        intercepts = !shape.intercept() ? 0 : grams.size() == 1 ? 1 : shape.outputs();
        outputOf = new int[size];
        int[] placeOf = new int[size];
        for (int i = 0; i < size; i++) {
            outputOf[i] = grams.size() == 1 ? 0 : coordinates[i] % shape.outputs();
            placeOf[i] = i < size - intercepts
                    ? Arrays.binarySearch(order.columns(), coordinates[i] / shape.outputs())
                    : width;
        }
        double[] columnMeans = shape.intercept() ? columnMeans(grams, width) : new double[width + 1];
        means = new double[size];
        rounding = new double[size];
        lower = new double[size][];
        for (int i = 0; i < size; i++) {
            means[i] = columnMeans[placeOf[i]];
            lower[i] = new double[i + 1];
        }
        for (int block = 0; block < grams.size(); block++) {
            int[] pair = grams.size() == 1 ? new int[2] : order.blocks()[block];
            add(grams.get(block).triangle(), pair[0], pair[1], placeOf, columnMeans);
        }
        for (int i = 0; i < size; i++) {
            rounding[i] +=
                    order.precision() == GramOrder.Precision.SINGLE ? SINGLE_ROUNDING * Math.abs(lower[i][i]) : 0;
            lower[i][i] = Math.max(0, lower[i][i]) + rounding[i];
            at.quadratic().addRow(coordinates, i, lower[i]);
        }
    }

    /** Returns the whole Hessian among some coordinates. */
    static HessianMatrix of(Iterate at, int[] coordinates, GramOrder order, List<Gram> grams) {
        HessianMatrix matrix = new HessianMatrix(at, coordinates, order, grams);
        double[] gradient = matrix.gather(at.gradient(), 0);
        for (int i = 0; i < coordinates.length; i++) {
            matrix.lower[i][i] = Math.max(matrix.lower[i][i], leastCurvature(gradient[i], at.objective()));
        }
        return matrix;
    }

    /** The objective is never negative, so no coordinate may promise to take off more than all of it. */
    static double leastCurvature(double slope, double objective) {
        return objective > 0 ? slope / objective * slope / 2 : 0;
    }

    private static double[] columnMeans(List<Gram> grams, int width) {
        double[] means = new double[width + 1];
        for (Gram gram : grams) {
            for (int j = 0, at = Triangles.at(width, 0); j <= width; j++) {
                means[j] += gram.triangle()[at + j];
            }
        }
        Vectors.scale(means, means[width] > Double.MIN_NORMAL ? 1 / means[width] : 0);
        means[width] = 0;
        return means;
    }

    /** A block of two outputs adds to each one's diagonal block, and is negated between them. */
    private void add(double[] triangle, int a, int b, int[] placeOf, double[] columnMeans) {
        int[] members = new int[lower.length];
        int count = 0;
        for (int i = 0; i < lower.length; i++) {
            members[count] = i;
            count += outputOf[i] == a || outputOf[i] == b ? 1 : 0;
        }
        int width = columnMeans.length - 1;
        double[] sums = Arrays.copyOfRange(triangle, Triangles.at(width, 0), Triangles.at(width + 1, 0));
        double[] centredSums = Vectors.plus(sums, -sums[width], columnMeans);
        for (int m = 0; m < count; m++) {
            int i = members[m];
            int place = placeOf[i];
            int start = Triangles.at(place, 0);
            double[] row = lower[i];
            rounding[i] += DOUBLE_ROUNDING * triangle[start + place];
            for (int n = 0; n <= m; n++) {
                int j = members[n];
                int other = placeOf[j];
                double entry = triangle[start + other] - means[i] * sums[other] - means[j] * centredSums[place];
                row[j] += outputOf[i] == outputOf[j] ? entry : -entry;
            }
        }
    }

    /** A softmax ignores a shift that all outputs share, so that direction gets a curvature like the others'. */
    void stiffenCommonShift(int outputs) {
        for (int first = 0; first < lower.length; first += outputs) {
            double mean = 0;
            for (int i = first; i < first + outputs; i++) {
                mean += lower[i][i] / outputs / outputs;
            }
            for (int i = first; i < first + outputs; i++) {
                for (int j = first; j <= i; j++) {
                    lower[i][j] += mean;
                }
            }
        }
    }

    /** Gives a column without curvature a diagonal to divide by. */
    void fillEmptyDiagonal(double filling) {
        for (int i = 0; i < lower.length; i++) {
            lower[i][i] = lower[i][i] < Double.MIN_NORMAL ? filling : lower[i][i];
        }
    }

    Cholesky factor(boolean withBlas) {
        return factor(withBlas, Cholesky.LEAST_PIVOT);
    }

    Cholesky factor(boolean withBlas, double leastPivot) {
        fillEmptyDiagonal(1);
        Cholesky factor = Cholesky.of(lower, withBlas, leastPivot);
        doubtful = factor.hasLostPivot() || !(roundingShare(factor) < DOUBT);
        return factor;
    }

    /** Estimates the largest share of the curvature in any direction that is rounding, by two steps of the power method. */
    private double roundingShare(Cholesky factor) {
        double[] vector = new double[rounding.length];
        Arrays.setAll(vector, i -> Seeds.uniform(0, i) - 0.5);
        double share = 1;
        for (int steps = 0; steps < 2 && share > 0; steps++) {
            double length = Vectors.norm(vector);
            for (int i = 0; i < vector.length; i++) {
                vector[i] *= Math.sqrt(rounding[i]) / length;
            }
            factor.solve(vector);
            for (int i = 0; i < vector.length; i++) {
                vector[i] *= Math.sqrt(rounding[i]);
            }
            share = Vectors.norm(vector);
        }
        return share;
    }

    boolean isDoubtful() {
        return doubtful;
    }

    /** Returns the centred gradient among the coordinates, each moved by {@code output}. */
    double[] gather(double[] gradient, int output) {
        double[] local = entries(gradient, output);
        int weights = local.length - intercepts;
        for (int i = 0; intercepts > 0 && i < weights; i++) {
            local[i] -= means[i] * local[weights + outputOf[i]];
        }
        return local;
    }

    /** Writes a centred step into a whole one. */
    void scatter(double[] local, int output, double[] step) {
        int weights = local.length - intercepts;
        for (int i = 0; i < local.length; i++) {
            step[coordinates[i] + output] = local[i];
        }
        for (int i = 0; intercepts > 0 && i < weights; i++) {
            step[coordinates[weights + outputOf[i]] + output] -= means[i] * local[i];
        }
    }

    /** Writes the Hessian times a step into {@code product}, given the product with the centred matrix. */
    void times(double[] step, int output, UnaryOperator<double[]> centredTimes, double[] product) {
        double[] local = entries(step, output);
        int weights = local.length - intercepts;
        for (int i = 0; intercepts > 0 && i < weights; i++) {
            local[weights + outputOf[i]] += means[i] * local[i];
        }
        double[] centred = centredTimes.apply(local);
        for (int i = 0; i < local.length; i++) {
            double coupled = intercepts > 0 && i < weights ? means[i] * centred[weights + outputOf[i]] : 0;
            product[coordinates[i] + output] = centred[i] + coupled;
        }
    }

    double[] entries(double[] vector, int output) {
        double[] local = new double[coordinates.length];
        for (int i = 0; i < local.length; i++) {
            local[i] = vector[coordinates[i] + output];
        }
        return local;
    }
}
