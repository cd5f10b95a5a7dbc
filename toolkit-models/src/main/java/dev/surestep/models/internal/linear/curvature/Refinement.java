package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.DualityGap;
import dev.surestep.models.internal.linear.Iterate;
import org.jspecify.annotations.Nullable;

/** A Hessian's own steps, without the corrections of L-BFGS, from which the certificate builds its dual point. */
record Refinement(Hessian hessian, Iterate at) implements DualityGap.Model {

    @Override
    public double[] step(double[] x, double[] gradient, double accuracy) {
        if (hessian instanceof Lasso lasso) {
            return lasso.step(x, gradient, at.penalty().l1(), accuracy);
        }
        Inverse inverse = (Inverse) hessian;
        if (!inverse.isComplete()) {
            return ConjugateGradients.step(at, inverse, gradient, accuracy, 0).direction();
        }
        double[] step = inverse.solve(gradient);
        Vectors.scale(step, -1);
        return step;
    }

    @Override
    public @Nullable Draw draw() {
        return hessian.draw();
    }

    @Override
    public boolean resolves() {
        return hessian.unresolvedColumn() < 0 && !(hessian instanceof CholeskyHessian && hessian.isDoubtful());
    }

    @Override
    public int unresolvedColumn() {
        return hessian.unresolvedColumn();
    }
}
