package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.driver.Secants;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.proof.DualityGap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One form of the Hessian of the smooth objective. It is made at one point, and takes the steps from that point and some later ones. */
abstract class Hessian {
    /** The most by which a solve that iterates shrinks its residual. */
    static final double MOST_ACCURACY = 1e-3;

    /** What it took to make, in the units of {@code Shape.rowCost}. */
    double cost;

    /** The order for the blocks that it was made of, if any. */
    @Nullable
    GramOrder order;

    /** The rows of which it is exactly the Hessian, if it has one output and they are in memory. */
    @Nullable
    Draw draw;

    /**
     * Returns the step from a point.
     *
     * @param secants the latest steps, which may correct the form
     * @param nearness the forcing term of an inexact Newton method (Dembo, Eisenstat and Steihaug 1982), which falls to 0 at the optimum
     * @param goal the expected decrease at which the run can end
     */
    abstract Step step(Iterate at, Secants secants, double nearness, double goal);

    /** Does the work of {@link DualityGap.StepSolver#step}, without any secants. */
    abstract double[] solve(Iterate at, double[] x, double[] gradient, double accuracy);

    /** Returns whether a step itself takes passes, so that it should not be tried with an old form first. */
    abstract boolean isIterative();

    /** Returns whether it is made again as soon as it is paid for, without a look at its next step. */
    boolean ages() {
        return isIterative();
    }

    /** Returns whether it gains so little from being recent that it also waits until the run has doubled. */
    boolean isPatient() {
        return false;
    }

    /** Returns false if it leaves out so much that it is only a preconditioner. */
    boolean isComplete() {
        return true;
    }

    /** Returns whether most of its cost lay in blocks of the loss's Hessian, which serve another penalty too. */
    boolean isReusable() {
        return false;
    }

    boolean usesSecants() {
        return false;
    }

    /** Returns whether it has every coordinate that should move from a point. */
    boolean covers(Iterate at) {
        return true;
    }

    boolean hasAllRows() {
        return order != null && Double.isInfinite(order.share());
    }

    /** Returns whether a pivot is so near the rounding error that more precision would change the steps. */
    boolean isDoubtful() {
        return false;
    }

    /** Returns a column without a penalty that double precision cannot tell from a combination of the others, or −1. */
    int unresolvedColumn(Iterate at) {
        return QrHessian.unresolvedAmongFree(at);
    }

    boolean resolves(Iterate at) {
        return unresolvedColumn(at) < 0;
    }

    /** Reads the rows for an order. */
    final List<Gram> read(Iterate at, GramOrder wanted, double price) {
        List<Gram> grams = at.grams(wanted);
        order = wanted;
        cost = price;
        draw = grams.size() == 1 && isComplete() ? grams.get(0).draw() : null;
        return grams;
    }

    /** Returns this form as the certificate uses it at a point. */
    final DualityGap.Model model(Iterate at) {
        Memo<Boolean> resolves = new Memo<>();
        return new DualityGap.Model(
                draw,
                at.kinks(),
                (x, gradient) -> gradient,
                (x, gradient, accuracy) -> solve(at, x, gradient, accuracy),
                () -> resolves.get(() -> resolves(at)));
    }
}
