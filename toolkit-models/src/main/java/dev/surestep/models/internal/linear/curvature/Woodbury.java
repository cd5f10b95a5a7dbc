package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Cholesky;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryExpansion;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Shape;
import java.util.Arrays;

/**
 * The inverse of XᵀDX + l2·I through a system with one unknown for each row, for data with fewer rows than
 * columns. The products X·Xᵀ are formed once for the whole run. Several outputs share their mean curvature D.
 */
final class Woodbury implements Inverse {
    private final Iterate at;
    private final MemoryRows source;
    private final int[] rows;
    private final double[] roots;
    private final Cholesky factor;

    /** The rows' forces that answer a unit of the intercept, and their sum. */
    private final double[] ofIntercept;

    private final double interceptTotal;

    Woodbury(Iterate at, MemoryExpansion loss) {
        this.at = at;
        source = loss.source();
        rows = loss.terms().rows();
        double[][] products = source.rowProducts(rows, at.meter());
        roots = loss.terms().blockWeights(GramOrder.MEAN, GramOrder.MEAN);
        double[][] lower = new double[rows.length][];
        for (int i = 0; i < rows.length; i++) {
            roots[i] = Math.sqrt(roots[i] / rows.length);
            lower[i] = scaled(products[i], roots[i], roots);
            lower[i][i] += at.penalty().l2();
        }
        factor = Cholesky.of(lower, at.shape().dense());
        ofIntercept = new double[rows.length];
        Arrays.fill(ofIntercept, 1);
        toForces(ofIntercept);
        interceptTotal = sum(ofIntercept);
    }

    static double cost(Iterate at, boolean hasProducts) {
        double rows = (double) at.shape().rows();
        double products = rows * at.shape().entries() / (at.shape().dense() ? 30 : 10);
        return (hasProducts ? 0 : products) + at.shape().factorCost(rows);
    }

    private static double[] scaled(double[] products, double own, double[] roots) {
        double[] row = new double[products.length];
        for (int j = 0; j < row.length; j++) {
            row[j] = own * roots[j] * products[j];
        }
        return row;
    }

    private static double sum(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value;
        }
        return sum;
    }

    /** Multiplies by (l2·D⁻¹ + XXᵀ)⁻¹, in a form that allows zeros in D. */
    private void toForces(double[] scores) {
        for (int i = 0; i < scores.length; i++) {
            scores[i] *= roots[i];
        }
        factor.solve(scores);
        for (int i = 0; i < scores.length; i++) {
            scores[i] *= roots[i];
        }
    }

    /** With the forces u = D(Xw + b), the system reads Xᵀu + l2·w = g and Σu = the intercept's entry of g. */
    @Override
    public double[] solve(double[] vector) {
        Shape shape = at.shape();
        int outputs = shape.outputs();
        double l2 = at.penalty().l2();
        at.charge(1);
        double[] weights = vector.clone();
        Arrays.fill(weights, shape.weights(), weights.length, 0);
        double[] forces = source.scores(weights, rows);
        double[] shifts = new double[outputs];
        source.forEach(outputs, c -> {
            double[] own = new double[rows.length];
            for (int i = 0; i < own.length; i++) {
                own[i] = forces[i * outputs + c];
            }
            toForces(own);
            shifts[c] = shape.intercept() && interceptTotal > 0
                    ? (vector[shape.weights() + c] - sum(own)) / interceptTotal
                    : 0;
            for (int i = 0; i < own.length; i++) {
                forces[i * outputs + c] = own[i] + shifts[c] * ofIntercept[i];
            }
        });
        double[] solution = source.transposeTimes(forces, rows, -1);
        Vectors.add(solution, 1, weights);
        System.arraycopy(shifts, 0, solution, shape.weights(), shape.intercepts());
        Vectors.scale(solution, 1 / l2);
        return solution;
    }

    @Override
    public boolean isComplete() {
        return at.shape().outputs() == 1;
    }

    @Override
    public double cost() {
        return cost(at, true);
    }
}
