package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import java.util.List;

/** What a run has found that its Hessians need. Demands only ever rise. */
final class Demands {
    private static final List<GramOrder.Precision> PRECISIONS = List.of(GramOrder.Precision.values());

    /** The factor on the usual number of drawn rows. */
    double rows = 1;

    GramOrder.Precision precision = GramOrder.Precision.SINGLE;

    /** Whether a step of Newton-CG was far too long under a loss whose curvature changes exponentially. */
    boolean overshoots;

    private boolean hasLeverages;

    void multiplyRows(double factor) {
        rows = Math.min(Effort.ALL_ROWS, factor * rows);
    }

    /** Raises the precision after a doubtful form. QR is taken at once only where it is cheap, or must tell dependent columns. */
    boolean raisePrecision(Hessian form, Iterate at, Costs costs) {
        if (form.order != null && precision == GramOrder.Precision.SINGLE) {
            precision = form.order.precision();
        }
        boolean mayRotate = precision == GramOrder.Precision.DOUBLE
                && form.isComplete()
                && form.order != null
                && costs.whole() < Double.POSITIVE_INFINITY
                && (at.penalty().leavesAnyFree() || costs.qr() <= costs.budget(4));
        if (precision == GramOrder.Precision.SINGLE || mayRotate) {
            precision = mayRotate ? GramOrder.Precision.QR : GramOrder.Precision.DOUBLE;
            return true;
        }
        return false;
    }

    /** Asks for more rows or precision than a form has, and returns false if there is no more. */
    boolean raise(Hessian form) {
        rows = form.hasAllRows() ? Effort.ALL_ROWS : rows;
        GramOrder.Precision before = precision;
        if (rows < Effort.ALL_ROWS || precision == GramOrder.Precision.SINGLE) {
            multiplyRows(8);
            precision = precision == GramOrder.Precision.SINGLE ? GramOrder.Precision.DOUBLE : precision;
            return true;
        }
        precision = GramOrder.Precision.QR;
        return before != precision;
    }

    /** Counts the pass for the data's leverage scores, which are worked out once. */
    void chargeLeverages(Hessian form, Iterate at) {
        if (!hasLeverages && form.order != null && form.order.leverage() == GramOrder.Leverage.OF_DATA) {
            hasLeverages = true;
            at.charge(1.0 / at.shape().outputs());
        }
    }

    void saveOrRestore(State state) {
        rows = state.size("row-factor", rows);
        precision = PRECISIONS.get((int) state.count("precision", PRECISIONS.indexOf(precision), 0, 2));
        overshoots = state.flag("overshoots", overshoots);
        hasLeverages = state.flag("has-leverages", hasLeverages);
    }
}
