package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.proof.DualityGap;
import dev.surestep.models.internal.matrix.RowPicker;
import org.jspecify.annotations.Nullable;

/** Solves with the Hessian of all rows, for the certificate of any solver's point and for the interior-point method. */
public final class ExactSystems {
    /** The passes that a certificate's Hessian may cost. */
    private static final double CERTIFICATE_PASSES = 100;

    private final Iterate at;
    private final Inverse inverse;

    /** Factors the Hessian of a smooth objective, in the cheaper form. */
    public ExactSystems(Iterate at) {
        this.at = at;
        Forms forms = new Forms(at, Effort.exact(0));
        int outputs = at.shape().outputs();
        RowTerms terms = at.loss().terms();
        double byColumns = forms.costs.blocks(at.shape().columns(), outputs);
        inverse = terms != null && forms.costs.woodbury(outputs) < byColumns
                ? new Woodbury(at, terms, outputs, 0, true)
                : forms.costs.whole() < 2 * byColumns ? whole(forms, at) : forms.blocks(Double.MAX_VALUE, false);
    }

    /** Returns what factoring would cost at a point; infinite if no form fits in memory. */
    public static double cost(Iterate at) {
        Costs costs = new Costs(at, Effort.exact(0));
        return Math.min(
                costs.woodbury(at.shape().outputs()),
                costs.blocks(at.shape().columns(), at.shape().outputs()));
    }

    private static Inverse whole(Forms forms, Iterate at) {
        Inverse plain = forms.cholesky();
        return plain.isDoubtful()
                ? new Forms(at, new Effort(Effort.ALL_ROWS, GramOrder.Precision.QR, 0, Double.MAX_VALUE, 0))
                        .inverse(false)
                : plain;
    }

    /** Returns −H⁻¹·gradient, refined by products until its residual has shrunk by some factor below 1. */
    public double[] step(double[] gradient, double accuracy) {
        return accuracy >= 1
                ? inverse.solve(at, at.x(), gradient, Hessian.MOST_ACCURACY)
                : inverse.byProducts(at, gradient, accuracy, 0).direction();
    }

    public boolean resolves(Iterate problem) {
        return QrHessian.unresolvedAmongFree(problem) < 0;
    }

    /** Returns the model with which a certificate is found at a point of any solver, or null if it would cost too much. */
    public static DualityGap.@Nullable Model certifying(Iterate at) {
        Forms exact = new Forms(at, Effort.exact(0));
        if (exact.costs.whole() > exact.costs.budget(CERTIFICATE_PASSES)) {
            return at.penalty().leavesAnyFree() ? exact.best().model(at) : null;
        }
        return (at.kinks().isNone()
                        ? whole(exact, at)
                        : exact.gramLasso(RowPicker.range(at.shape().dimension())))
                .model(at);
    }
}
