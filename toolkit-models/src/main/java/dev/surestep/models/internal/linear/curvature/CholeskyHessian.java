package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.RowPicker;

/** The whole Hessian, from drawn rows, factored. It suits data with few columns. */
final class CholeskyHessian extends Inverse {
    private final Shape shape;
    private final HessianMatrix matrix;
    private final Cholesky factor;

    CholeskyHessian(Iterate at, GramOrder order, double cost) {
        super(at);
        shape = at.shape();
        matrix = HessianMatrix.of(at, RowPicker.range(shape.dimension()), order, read(at, order, cost));
        if (shape.loss().isSoftmax()) {
            matrix.stiffenCommonShift(shape.outputs());
        }
        factor = matrix.factor(Forms.hasBlas(at));
    }

    @Override
    double[] solve(double[] vector) {
        double[] local = matrix.gather(vector, 0);
        factor.solve(local);
        double[] solution = new double[vector.length];
        matrix.scatter(local, 0, solution);
        // The stiffened matrix would take very long to undo a common shift, so none may creep in.
        shape.removeCommonShift(solution);
        return solution;
    }

    double[] times(double[] vector) {
        double[] product = new double[vector.length];
        matrix.times(vector, 0, factor::times, product);
        return product;
    }

    @Override
    int unresolvedColumn(Iterate at) {
        return -1;
    }

    @Override
    boolean resolves(Iterate at) {
        return !isDoubtful() || (at.penalty().isNone() && QrHessian.isShownResolved(at));
    }

    @Override
    boolean isDoubtful() {
        return matrix.isDoubtful();
    }

    @Override
    boolean isReusable() {
        return true;
    }
}
