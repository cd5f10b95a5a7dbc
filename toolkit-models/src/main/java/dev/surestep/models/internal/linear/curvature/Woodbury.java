package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryExpansion;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The inverse of XᵀDX + l2·I through a system with one unknown for each row, for data with fewer rows than columns. The
 * products X·Xᵀ are formed once for the whole run. Several outputs have a system each, or share that of their mean D.
 */
final class Woodbury implements Inverse {
    private final Iterate at;
    private final MemoryRows source;
    private final int[] rows;
    private final RowSystem[] systems;

    /** One output's l2·I + √D·X·Xᵀ·√D, over the rows that have curvature. */
    private static final class RowSystem {
        private final int[] curved;
        private final double[] roots;
        private final Cholesky factor;

        /** The rows' forces that answer a unit of the intercept. */
        private final double[] ofIntercept;

        RowSystem(double[][] products, double[] curvatures, double l2, boolean withBlas) {
            // A row adds h·‖x‖² to the curvature along itself, which beside l2 may be nothing.
            curved = IntStream.range(0, products.length)
                    .filter(i -> curvatures[i] * (1 + products[i][i]) > NEGLIGIBLE * l2 * products.length)
                    .toArray();
            roots = new double[curved.length];
            double[][] lower = new double[curved.length][];
            for (int i = 0; i < curved.length; i++) {
                roots[i] = Math.sqrt(curvatures[curved[i]] / products.length);
                lower[i] = scaledRow(products[curved[i]], i);
                lower[i][i] += l2;
            }
            factor = Cholesky.of(lower, withBlas);
            double[] ones = new double[products.length];
            Arrays.fill(ones, 1);
            ofIntercept = forces(ones, 0, 1);
        }

        private double[] scaledRow(double[] products, int i) {
            double[] row = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                row[j] = roots[i] * roots[j] * products[curved[j]];
            }
            return row;
        }

        /** Returns (l2·D⁻¹ + XXᵀ)⁻¹ times one output's scores, for the curved rows. */
        double[] forces(double[] scores, int output, int outputs) {
            double[] forces = new double[curved.length];
            for (int i = 0; i < forces.length; i++) {
                forces[i] = roots[i] * scores[curved[i] * outputs + output];
            }
            factor.solve(forces);
            for (int i = 0; i < forces.length; i++) {
                forces[i] *= roots[i];
            }
            return forces;
        }
    }

    private static final double NEGLIGIBLE = 1e-4;

    Woodbury(Iterate at, MemoryExpansion loss, int count, double damping) {
        this.at = at;
        source = loss.source();
        rows = loss.terms().rows();
        double[][] products = source.rowProducts(rows, at.meter());
        RowTerms terms = loss.terms().damped(damping);
        terms.curvatures();
        systems = new RowSystem[count];
        source.forEach(count, c -> {
            int block = count == 1 ? GramOrder.MEAN : c;
            systems[c] = new RowSystem(
                    products,
                    terms.blockWeights(block, block),
                    at.penalty().l2(),
                    at.shape().dense());
        });
    }

    /** With the forces u = D(Xw + b), the system reads Xᵀu + l2·w = g and Σu = the intercept's entry of g. */
    @Override
    public double[] solve(double[] vector) {
        Shape shape = at.shape();
        int outputs = shape.outputs();
        at.charge(1);
        double[] weights = vector.clone();
        Arrays.fill(weights, shape.weights(), weights.length, 0);
        double[] scores = source.scores(weights, rows);
        double[] forces = new double[scores.length];
        double[] shifts = new double[outputs];
        source.forEach(outputs, c -> {
            RowSystem system = systems[c % systems.length];
            double[] own = system.forces(scores, c, outputs);
            if (shape.intercept()) {
                // An intercept without curvature is treated like a weight.
                double total = Vectors.sum(system.ofIntercept);
                shifts[c] = (vector[shape.weights() + c] - Vectors.sum(own)) / (total > 0 ? total : 1);
            }
            for (int i = 0; i < own.length; i++) {
                forces[system.curved[i] * outputs + c] = own[i] + shifts[c] * system.ofIntercept[i];
            }
        });
        double[] solution = source.transposeTimes(forces, rows, -1);
        Vectors.add(solution, 1, weights);
        System.arraycopy(shifts, 0, solution, shape.weights(), shape.intercepts());
        Vectors.scale(solution, 1 / at.penalty().l2());
        shape.removeCommonShift(solution);
        return solution;
    }

    @Override
    public boolean isComplete() {
        return systems.length == at.shape().outputs() && !at.shape().loss().isSoftmax();
    }

    @Override
    public double cost() {
        return systems.length * at.shape().factorCost(systems[0].curved.length);
    }
}
