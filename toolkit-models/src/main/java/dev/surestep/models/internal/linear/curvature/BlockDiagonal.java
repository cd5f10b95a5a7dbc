package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A preconditioner: a dense block for the frequent columns and the intercept, and the centred diagonal for the rest.
 * Several outputs either have a block each, or share that of their mean curvature, which is a Kronecker product.
 */
final class BlockDiagonal extends Inverse {
    /**
     * Without a penalty, a column of the block with a smaller pivot is taken for dependent. Dividing by that pivot would blow up the
     * rounding of the gradient, which conjugate gradients would then chase.
     */
    private static final double LEAST_FREE_PIVOT = 1e-9;

    private final Iterate at;
    private final Shape shape;

    private final HessianMatrix[] blocks;
    private final Cholesky[] factors;

    /** The columns' means and inverse diagonal, both 0 within the block; empty if it holds all columns. */
    private final double[] means;

    private final double[] inverses;

    /** The intercepts' curvatures, when there is no block to hold them. */
    private final double[] intercepts;

    /**
     * Makes the preconditioner.
     *
     * @param moments the loss's {@code curvatureMoments}; null if the block holds all columns
     * @param order the blocks; null for none
     * @param damped whether it serves conjugate gradients, which need its shape alone and not its size
     */
    BlockDiagonal(Iterate at, double @Nullable [][] moments, @Nullable GramOrder order, boolean damped, double cost) {
        super(at);
        this.at = at;
        this.cost = cost;
        shape = at.shape();
        blocks = new HessianMatrix[order == null ? 0 : order.blocks().length];
        factors = new Cholesky[blocks.length];
        means = new double[moments == null ? 0 : shape.columns()];
        inverses = new double[means.length];
        intercepts = new double[order == null ? shape.intercepts() : 0];
        if (moments != null) {
            fillDiagonal(moments, damped);
        }
        if (order != null) {
            fillBlocks(order);
        }
    }

    /** Returns the mean curvature that the moments are weighted by. */
    static double meanCurvature(double[][] moments, Shape shape) {
        double total = 0;
        for (double curvature : moments[2]) {
            total += curvature;
        }
        return total / (shape.outputs() - (shape.loss().isSoftmax() ? 1 : 0));
    }

    private void fillDiagonal(double[][] moments, boolean damped) {
        double total = meanCurvature(moments, shape);
        double perTotal = shape.intercept() && total > Double.MIN_NORMAL ? 1 / total : 0;

        // With fewer rows than columns most of the spectrum is l2 itself, which the full diagonal would spread out.
        double share = order == null && damped
                ? Math.min(1, at.sample().size() * at.loss().curvedShare() / means.length)
                : 1;
        for (int j = 0; j < means.length; j++) {
            means[j] = moments[0][j] * perTotal;
            double spread = moments[1][j] - means[j] * moments[0][j];
            double diagonal = at.quadratic().diagonal(j * shape.outputs())
                    + share * (spread > 1e-13 * moments[1][j] ? spread : moments[1][j]);
            inverses[j] = diagonal > Double.MIN_NORMAL ? 1 / diagonal : 1;
        }
        for (int c = 0; c < intercepts.length; c++) {
            intercepts[c] = moments[2][c] > Double.MIN_NORMAL ? share * moments[2][c] : 1;
        }
    }

    private void fillBlocks(GramOrder order) {
        int[] columns = order.columns();
        List<Gram> grams = at.grams(order);
        this.order = isComplete() ? order : null;
        double leastPivot = !isComplete() && at.penalty().isNone() ? LEAST_FREE_PIVOT : Cholesky.LEAST_PIVOT;
        at.rows().forEach(blocks.length, block -> {
            int[] coordinates = new int[columns.length + (shape.intercept() ? 1 : 0)];
            Arrays.setAll(
                    coordinates, i -> block + (i < columns.length ? columns[i] * shape.outputs() : shape.weights()));
            blocks[block] = new HessianMatrix(at, coordinates, order, List.of(grams.get(block)));
            factors[block] = blocks[block].factor(Forms.hasBlas(at), leastPivot);
        });
        for (int i = 0; means.length > 0 && i < columns.length; i++) {
            means[columns[i]] = 0;
            inverses[columns[i]] = 0;
        }
    }

    @Override
    double[] solve(double[] vector) {
        int outputs = shape.outputs();
        double[] solution = new double[vector.length];
        double[] couplings = new double[outputs];
        double[] ofIntercepts = Arrays.copyOfRange(vector, shape.weights(), shape.weights() + outputs);
        if (outputs == 1) {
            couplings[0] = solveDiagonal(vector, ofIntercepts[0], solution);
        } else {
            solveDiagonal(vector, ofIntercepts, solution, couplings);
        }
        at.rows().forEach(blocks.length == 0 ? 0 : outputs, c -> {
            double[] local = blocks[c % blocks.length].gather(vector, c - c % blocks.length);
            factors[c % blocks.length].solve(local);
            blocks[c % blocks.length].scatter(local, c - c % blocks.length, solution);
        });
        for (int c = 0; c < shape.intercepts(); c++) {
            solution[shape.weights() + c] +=
                    (intercepts.length > 0 ? ofIntercepts[c] / intercepts[c] : 0) - couplings[c];
        }
        if (blocks.length > 1) {
            shape.removeCommonShift(solution);
        }
        return solution;
    }

    private double solveDiagonal(double[] vector, double ofIntercept, double[] solution) {
        for (int j = 0; j < means.length; j++) {
            solution[j] = (vector[j] - means[j] * ofIntercept) * inverses[j];
        }
        return Vectors.dot(means, solution);
    }

    private void solveDiagonal(double[] vector, double[] ofIntercepts, double[] solution, double[] couplings) {
        int outputs = couplings.length;
        for (int j = 0; j < means.length; j++) {
            for (int c = 0, at = j * outputs; c < outputs; c++, at++) {
                solution[at] = (vector[at] - means[j] * ofIntercepts[c]) * inverses[j];
                couplings[c] += means[j] * solution[at];
            }
        }
    }

    double[] times(double[] vector) {
        int outputs = shape.outputs();
        double[] centred = vector.clone();
        for (int at = 0; shape.intercept() && at < means.length * outputs; at++) {
            centred[shape.weights() + at % outputs] += means[at / outputs] * vector[at];
        }
        double[] product = new double[vector.length];
        for (int c = 0; c < outputs; c++) {
            if (blocks.length > 0) {
                blocks[c % blocks.length].times(
                        centred, c - c % blocks.length, factors[c % blocks.length]::times, product);
            } else if (shape.intercept()) {
                product[shape.weights() + c] = intercepts[c] * centred[shape.weights() + c];
            }
        }
        for (int at = 0; at < means.length * outputs; at++) {
            int j = at / outputs;
            if (inverses[j] > 0) {
                product[at] = vector[at] / inverses[j]
                        + (shape.intercept() ? means[j] * product[shape.weights() + at % outputs] : 0);
            }
        }
        return product;
    }

    /** Minimises gᵀs + sᵀMs/2 plus a factor times the kinks at x + s, which is separable when there is no block. */
    double[] proximalStep(double[] x, double[] gradient, double factor) {
        double[] step = solve(gradient);
        Vectors.scale(step, -1);
        Separable kinks = at.kinks();
        for (int at = 0; at < shape.weights(); at++) {
            int j = at / shape.outputs();
            double shrunk = kinks.clip(
                            at,
                            Separable.shrink(
                                    x[at] + step[at], factor * kinks.l1().at(at) * inverses[j]))
                    - x[at];
            if (shape.intercept()) {
                step[shape.weights() + at % shape.outputs()] -= means[j] * (shrunk - step[at]);
            }
            step[at] = shrunk;
        }
        return step;
    }

    @Override
    boolean isComplete() {
        return means.length == 0
                && blocks.length == shape.outputs()
                && !shape.loss().isSoftmax();
    }

    @Override
    boolean isDoubtful() {
        for (HessianMatrix block : blocks) {
            if (block.isDoubtful()) {
                return true;
            }
        }
        return false;
    }

    @Override
    boolean isReusable() {
        return true;
    }
}
