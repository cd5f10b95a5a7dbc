package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The whole Hessian, from drawn rows, factored. It suits data with few columns. */
final class CholeskyHessian implements Inverse {
    private final Shape shape;
    private final HessianMatrix matrix;
    private final Cholesky factor;
    private final @Nullable Draw draw;
    private final GramOrder order;
    private final double cost;

    CholeskyHessian(Iterate at, GramOrder order, double cost) {
        shape = at.shape();
        List<Gram> grams = at.grams(order);
        this.order = order;
        this.cost = cost;
        draw = grams.size() == 1 ? grams.get(0).draw() : null;
        matrix = HessianMatrix.of(at, RowPicker.range(shape.dimension()), order, grams);
        if (shape.loss().isSoftmax()) {
            matrix.stiffenCommonShift(shape.outputs());
        }
        factor = matrix.factor(Forms.hasBlas(at));
    }

    @Override
    public double[] solve(double[] vector) {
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
    public GramOrder order() {
        return order;
    }

    @Override
    public double cost() {
        return cost;
    }

    @Override
    public @Nullable Draw draw() {
        return draw;
    }

    @Override
    public boolean isDoubtful() {
        return matrix.isDoubtful();
    }
}
