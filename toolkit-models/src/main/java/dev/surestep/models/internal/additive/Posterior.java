package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.Triangles;
import java.util.Arrays;
import java.util.Objects;

/**
 * The penalised Hessian of the mean loss, nearly: exact among the columns that the rows know best, which are those that overlap most,
 * and diagonal for the others. The columns are centred by their curvature, and the outputs share its mean.
 */
final class Posterior {
    private static final int MOST_EXACT = 256;
    private static final int ROWS_PER_EXACT = 8;
    private static final int HALVINGS = 12;

    private final double curvature;
    private final double[] means;
    private final double[] diagonal;
    private final double[] ridges;
    private final int[] exact;
    private final Cholesky factor;
    private final double[][] root;
    private final double[] freedoms;

    /**
     * How some columns overlap.
     *
     * @param columns the columns, ascending
     * @param correlations the rows of the lower triangle
     */
    record Overlap(int[] columns, double[][] correlations) {
        static Overlap of(Expansion loss, Moments moments, double[] ridges, long rows) {
            int[] columns = Arrays.stream(
                            Sorting.by(RowPicker.range(ridges.length), j -> -moments.diagonal[j] / ridges[j]))
                    .limit(MOST_EXACT)
                    .sorted()
                    .toArray();
            double share = (double) ROWS_PER_EXACT * MOST_EXACT / rows;
            GramOrder order = new GramOrder(
                    columns,
                    new int[][] {{GramOrder.MEAN, GramOrder.MEAN}},
                    share < 0.7 ? share : Double.POSITIVE_INFINITY,
                    GramOrder.Leverage.NONE,
                    GramOrder.Precision.DOUBLE,
                    0,
                    0);
            double[][] lower = Triangles.rows(loss.grams(order).get(0).triangle());
            double[] sums = lower[columns.length];
            double[] scales = new double[columns.length];
            for (int i = 0; i < columns.length; i++) {
                double variance = lower[i][i] - sums[i] / sums[columns.length] * sums[i];
                scales[i] = variance > 1e-9 * lower[i][i] ? 1 / Math.sqrt(variance) : 0;
                for (int j = 0; j < i; j++) {
                    lower[i][j] = scales[i] * scales[j] == 0
                            ? 0
                            : (lower[i][j] - sums[i] / sums[columns.length] * sums[j]) * scales[i] * scales[j];
                }
                // A little more than 1 keeps copies of a column apart.
                lower[i][i] = 1 + 1e-9;
            }
            return new Overlap(columns, lower);
        }
    }

    /**
     * The loss's curvature by column.
     *
     * @param curvature that of an intercept
     * @param means each column's mean under the curvature
     * @param diagonal each centred column's curvature
     * @param rows the number of rows of equal curvature that would tell as much
     */
    record Moments(double curvature, double[] means, double[] diagonal, double rows) {
        static Moments of(Expansion loss) {
            double[] weights = Objects.requireNonNull(loss.terms()).blockWeights(GramOrder.MEAN, GramOrder.MEAN);
            double curvature = Math.max(Double.MIN_NORMAL, Vectors.sum(weights) / weights.length);
            double[][] moments = loss.curvatureMoments();
            double[] means =
                    Arrays.stream(moments[0]).map(mean -> mean / curvature).toArray();
            double[] diagonal = new double[means.length];
            Arrays.setAll(diagonal, j -> Math.max(0, moments[1][j] - means[j] * moments[0][j]));
            double rows = Math.pow(Vectors.sum(weights) / Vectors.norm(weights), 2);
            return new Moments(curvature, means, diagonal, rows >= 2 ? rows : 2);
        }
    }

    /**
     * Columns that are taken as apart still compete for the rows. With e degrees of freedom on n rows, each has the share 1 − e/n of its
     * curvature left, which is exact for a large random matrix.
     */
    Posterior(Moments moments, Overlap overlap, double[] ridges) {
        this.ridges = ridges;
        curvature = moments.curvature;
        means = moments.means;
        exact = overlap.columns;
        double[] ratios = new double[ridges.length];
        Arrays.setAll(ratios, j -> moments.diagonal[j] / ridges[j]);
        double[] others = ratios.clone();
        Arrays.stream(exact).forEach(j -> others[j] = 0);
        double left = 1 - freedom(others, shareLeft(ratios, 0, moments.rows)) / moments.rows;
        diagonal = Arrays.stream(moments.diagonal).map(entry -> left * entry).toArray();
        double[] roots =
                Arrays.stream(exact).mapToDouble(j -> Math.sqrt(diagonal[j])).toArray();
        double[][] lower = new double[exact.length][];
        for (int i = 0; i < lower.length; i++) {
            lower[i] = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                lower[i][j] = overlap.correlations[i][j] * roots[i] * roots[j];
            }
            lower[i][i] += ridges[exact[i]];
        }
        factor = Cholesky.of(lower, false);
        root = factor.inverseRoot();
        freedoms = new double[ridges.length];
        for (int i = 0; i < exact.length; i++) {
            freedoms[exact[i]] = Math.max(0, 1 - ridges[exact[i]] * Vectors.squaredNorm(root[i], 0, i + 1));
        }
        double share = shareLeft(others, Vectors.sum(freedoms), moments.rows);
        for (int j = 0; j < others.length; j++) {
            freedoms[j] += share * others[j] / (1 + share * others[j]);
        }
    }

    private static double freedom(double[] ratios, double share) {
        double sum = 0;
        for (double ratio : ratios) {
            sum += share * ratio / (1 + share * ratio);
        }
        return sum;
    }

    /** Bisects for the share of the rows that is left, on a logarithmic scale. */
    private static double shareLeft(double[] ratios, double taken, double rows) {
        double low = 1e-8;
        double high = 1;
        for (int halving = 0; halving < HALVINGS; halving++) {
            double middle = Math.sqrt(low * high);
            boolean isTooMuch = middle > 1 - (taken + freedom(ratios, middle)) / rows;
            low = isTooMuch ? low : middle;
            high = isTooMuch ? middle : high;
        }
        return low;
    }

    /** Returns the effective degrees of freedom of each column. */
    double[] freedoms() {
        return freedoms;
    }

    /** Returns one entry of the inverse. */
    double inverse(int first, int second) {
        int i = Arrays.binarySearch(exact, first);
        int j = Arrays.binarySearch(exact, second);
        return i >= 0 && j >= 0
                ? Vectors.dot(root[i], root[j], Math.min(i, j) + 1)
                : first == second ? 1 / (diagonal[first] + ridges[first]) : 0;
    }

    /** Returns the inverse times a vector that has an entry for each column and output, and then for each intercept. */
    double[] solve(double[] vector, int outputs) {
        double[] solution = new double[vector.length];
        double[] part = new double[exact.length];
        for (int c = 0, intercept = means.length * outputs; c < outputs; c++, intercept++) {
            for (int j = 0; j < means.length; j++) {
                solution[j * outputs + c] =
                        (vector[j * outputs + c] - means[j] * vector[intercept]) / (diagonal[j] + ridges[j]);
            }
            for (int i = 0; i < exact.length; i++) {
                part[i] = vector[exact[i] * outputs + c] - means[exact[i]] * vector[intercept];
            }
            factor.solve(part);
            for (int i = 0; i < exact.length; i++) {
                solution[exact[i] * outputs + c] = part[i];
            }
            solution[intercept] = vector[intercept] / curvature;
            for (int j = 0; j < means.length; j++) {
                solution[intercept] -= means[j] * solution[j * outputs + c];
            }
        }
        return solution;
    }
}
