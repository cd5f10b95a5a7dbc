package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.DualityGap;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.loss.Link;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives the Newton steps of one run. It keeps a Hessian until the steps since have cost about as much as a new one and
 * are converging slowly, and puts more into the next when a fresh one disappoints.
 */
public final class Curvature {
    /** In nanoseconds: what an iteration is taken to cost beyond its passes, so that small problems need few. */
    private static final double ITERATION_COST = 1e5;

    /** The share of the expected decrease that is left after a step with a fresh Hessian. */
    private static final double FRESH_RATE = 0.01;

    /** Below this share of the objective, the decrease is small enough for the quadratic model to hold. */
    private static final double NEAR = 1e-3;

    /** The logarithm of a step size from which its Hessian counts as out of date, and a size that blames its rows. */
    private static final double OFF = 0.3;

    private static final double SETBACK = 0.2;

    /** The factor on the rows of a Hessian after one that disappointed. */
    private static final double MORE_ROWS = 4;

    /** A Hessian is kept until the steps since have cost this share of it. */
    private static final double RENT = 0.5;

    /** An exact Hessian for the certificate may cost this many iterations, since it saves about as many. */
    private static final double EXACT_ITERATIONS = 12;

    /** By how much an iterative solve shrinks its residual: far from the optimum, under L1, and at the most. */
    private static final double PRODUCTS_ACCURACY = 0.4;

    private static final double LASSO_ACCURACY = 0.15;
    private static final double MOST_ACCURACY = 1e-3;

    private final Run run;
    private final Lbfgs lbfgs = new Lbfgs();
    private double rowFactor = 1;
    private GramOrder.Precision precision = GramOrder.Precision.SINGLE;
    private double iterations;
    private double lastDecrease = Double.NaN;
    private boolean due;

    /** Whether the latest step or proof showed that the Hessian is off. */
    private boolean misjudged;

    private boolean setback;

    /** Whether a step by conjugate gradients had to be cut hard under a loss whose curvature changes exponentially. */
    private boolean overshoots;

    private boolean hasLeverages;
    private @Nullable Hessian hessian;

    /** What the Hessian was made from. */
    private @Nullable Iterate madeAt;

    private double madeDamping;
    private double madeSpent;
    private double madeIteration;
    private long madeDraws;

    public Curvature(Run run) {
        this.run = run;
    }

    /**
     * Returns the step from a point.
     *
     * @param damping see {@link GramOrder}
     * @param goal the expected decrease at which the run can end
     */
    public Step step(Iterate at, double damping, double goal) {
        Hessian kept = hessian;
        boolean usable =
                kept != null && !due && !(kept instanceof Lasso lasso && !WorkingSet.covers(lasso.coordinates, at));
        if (kept == null || !usable || (ages(kept, at) && isPaidFor(kept, at))) {
            return stepWith(renew(at, damping), at, goal);
        }
        Step step = stepWith(kept, at, goal);
        double rate = step.decrease() / lastDecrease;
        // A quadratic's Hessian never changes, so a new one would have more rows, and take a pass to choose them.
        double price = at.shape().loss().isQuadratic() ? MORE_ROWS * kept.cost() + at.passCost() : kept.cost();
        if (isIterative(kept, at)
                || (step.slope() < 0 && !(isPaidFor(kept, at) && saving(at, step, rate, goal) > price))) {
            return step;
        }
        boolean fresh = iterations == madeIteration + 1 && madeDamping == 0;
        if (at.shape().loss().isQuadratic() && (hasAllRows(kept) || kept instanceof Woodbury)) {
            return step;
        }
        if (at.shape().loss().isQuadratic()
                || (fresh && rate > 5 * FRESH_RATE && lastDecrease < NEAR * at.objective())) {
            rowFactor = hasAllRows(kept) ? rowFactor : Math.min(Effort.ALL_ROWS, MORE_ROWS * rowFactor);
        }
        return stepWith(renew(at, damping), at, goal);
    }

    /** Returns whether a form is made again as soon as it is paid for, without a look at its next step. */
    private boolean ages(Hessian form, Iterate at) {
        return misjudged || isIterative(form, at) || form instanceof HeavyRows;
    }

    private static boolean hasAllRows(@Nullable Hessian form) {
        GramOrder order = form == null ? null : form.order();
        return order != null && Double.isInfinite(order.share());
    }

    /** Returns whether a step itself takes passes, so that it should not be tried with an old Hessian first. */
    private static boolean isIterative(Hessian form, Iterate at) {
        return form instanceof ColumnLasso || usesProducts(form, at);
    }

    /** On a cluster each product is a job, and L-BFGS needs fewer. */
    private static boolean usesProducts(Hessian form, Iterate at) {
        return form instanceof Inverse inverse
                && !inverse.isComplete()
                && !(form instanceof HeavyRows)
                && !at.rows().isDistributed();
    }

    private double spent(Iterate at) {
        return run.passes() * at.shape().passCost(at.shape().rows()) + iterations * overhead(at);
    }

    private static double overhead(Iterate at) {
        return at.rows().isDistributed() ? Rows.JOB_COST : ITERATION_COST;
    }

    private boolean isPaidFor(Hessian form, Iterate at) {
        double since = spent(at) - madeSpent;
        if (form instanceof Inverse inverse && !inverse.isComplete()) {
            // Blocks gain little from being recent, so they also wait until the run has doubled.
            return since >= form.cost() && (form instanceof HeavyRows || since >= madeSpent);
        }
        return since >= (setback ? RENT / 5 : RENT) * form.cost();
    }

    /** Returns the cost of the iterations that a new Hessian is expected to save. */
    private static double saving(Iterate at, Step step, double rate, double goal) {
        double way = Math.log(Math.min(1, goal / step.decrease()));
        double saved = rate < 1 ? way / Math.log(rate) - way / Math.log(FRESH_RATE) : Double.POSITIVE_INFINITY;
        return saved * (at.passCost() + overhead(at));
    }

    private Hessian renew(Iterate at, double damping) {
        madeAt = at;
        madeDamping = damping;
        madeSpent = spent(at);
        madeIteration = iterations;
        madeDraws++;
        due = false;
        misjudged = false;
        Hessian made = make(at);
        if (!(made instanceof Inverse inverse) || inverse.isComplete() || usesProducts(made, at)) {
            lbfgs.forget();
        }
        while (made.isDoubtful() && wantsMorePrecision(made, at)) {
            precision = precision == GramOrder.Precision.SINGLE ? GramOrder.Precision.DOUBLE : GramOrder.Precision.QR;
            made = make(at);
        }
        GramOrder order = made.order();
        if (!hasLeverages && order != null && order.leverage() == GramOrder.Leverage.OF_DATA) {
            hasLeverages = true;
            at.charge(1.0 / at.shape().outputs());
        }
        hessian = made;
        return made;
    }

    /** QR is taken at once only where it is cheap, or where a fit without a penalty needs it to tell dependent columns. */
    private boolean wantsMorePrecision(Hessian made, Iterate at) {
        GramOrder order = made.order();
        if (order != null && precision == GramOrder.Precision.SINGLE) {
            precision = order.precision();
        }
        if (precision != GramOrder.Precision.DOUBLE) {
            return precision == GramOrder.Precision.SINGLE;
        }
        Costs costs = new Costs(at, effort());
        return made instanceof CholeskyHessian && (at.penalty().isNone() || costs.qr() <= costs.budget(4));
    }

    private Effort effort() {
        return new Effort(rowFactor, precision, madeDamping, madeSpent, run.seed(-2 - madeDraws));
    }

    private Hessian make(Iterate at) {
        return new Forms(at, effort()).best(overshoots);
    }

    private Step stepWith(Hessian form, Iterate at, double goal) {
        double nearness = Double.isNaN(lastDecrease) ? 1 : Math.pow(lastDecrease / at.objective(), 0.25);
        Step step;
        if (form instanceof Lasso lasso) {
            double accuracy = Math.max(MOST_ACCURACY, Math.min(LASSO_ACCURACY, nearness));
            double[] direction = lasso.step(at.x(), at.gradient(), at.penalty().l1(), accuracy);
            at.penalty().shiftToMedians(at.x(), direction, at.shape());
            step = Step.of(at, direction);
        } else if (usesProducts(form, at)) {
            double accuracy = Math.max(MOST_ACCURACY, Math.min(PRODUCTS_ACCURACY, nearness));
            step = ConjugateGradients.step(
                    at, (Inverse) form, at.gradient(), accuracy, at.penalty().l2() * goal);
        } else {
            step = Step.of(at, lbfgs.step((Inverse) form, at.gradient()));
        }
        return form instanceof HeavyRows heavy ? heavy.longRows.bent(at, step) : step;
    }

    /** Learns from a step of some size, which led from one point to another. */
    public void learn(Iterate from, Step step, double stepSize, Iterate to) {
        if (hessian instanceof Inverse && !usesProducts(hessian, to)) {
            lbfgs.learn(Vectors.minus(to.x(), from.x()), Vectors.minus(to.gradient(), from.gradient()));
        }
        // A fresh Hessian whose step had to be cut hard has missed rows that matter.
        if (stepSize < SETBACK
                && iterations == madeIteration
                && to.hasAllRows()
                && hessian != null
                && hessian.order() != null
                && !hasAllRows(hessian)) {
            rowFactor = Math.min(Effort.ALL_ROWS, MORE_ROWS * rowFactor);
        }
        setback = stepSize < SETBACK;
        if (setback
                && !overshoots
                && hessian != null
                && usesProducts(hessian, to)
                && to.shape().loss().link() != Link.NONE) {
            overshoots = true;
            due = true;
        }
        misjudged |= !to.shape().loss().isQuadratic() && Math.abs(Math.log(stepSize)) > OFF;
        iterations++;
        lastDecrease = step.decrease();
    }

    /** Makes the next step take a new Hessian, as it must when the rows or the loss have changed. */
    public void forget() {
        hessian = null;
        lbfgs.forget();
    }

    /** Asks for a new Hessian with more in it, and returns false if the present one has all that can be given. */
    public boolean tryHarder() {
        due = true;
        if (iterations > madeIteration + 1) {
            return true;
        }
        rowFactor = hasAllRows(hessian) ? Effort.ALL_ROWS : rowFactor;
        if (rowFactor < Effort.ALL_ROWS || precision == GramOrder.Precision.SINGLE) {
            rowFactor = Math.max(rowFactor, Math.min(Effort.ALL_ROWS, 8 * rowFactor));
            precision = precision == GramOrder.Precision.SINGLE ? GramOrder.Precision.DOUBLE : precision;
            return true;
        }
        boolean more = precision != GramOrder.Precision.QR;
        precision = GramOrder.Precision.QR;
        return more;
    }

    /** Returns the Hessian of the latest step, as the certificate uses it. */
    public DualityGap.Model model(Iterate at) {
        return new Refinement(Objects.requireNonNull(hessian), at);
    }

    /** Returns whether there is a Hessian whose steps cost no passes. */
    public boolean isFactored(Iterate at) {
        return hessian != null && !isIterative(hessian, at) && hessian.order() != null;
    }

    /**
     * Returns by how much the expected decrease must undercut the tolerance before a Newton step can prove it. Drawn rows
     * must make up for the others, and a Hessian that is not exactly that of some rows leaves a residual.
     */
    public double looseness(Iterate at) {
        Draw draw = hessian == null ? null : hessian.draw();
        if (draw != null) {
            return 1.2 * Math.max(1, draw.looseness());
        }
        return isExact() || canBeExact(at) ? 1.2 : 1e4;
    }

    private boolean isExact() {
        return iterations == madeIteration
                && (hessian instanceof ColumnLasso || (hasAllRows(hessian) && madeDamping == 0));
    }

    private boolean canBeExact(Iterate at) {
        Costs exact = new Costs(at, new Effort(Effort.ALL_ROWS, precision, 0, 0, 0));
        return isFactored(at) && exact.whole() <= EXACT_ITERATIONS * (at.passCost() + overhead(at));
    }

    /** Makes the Hessian exactly that of some rows at this point, if it is not and that costs little. */
    public void sharpen(Iterate at) {
        if (hessian != null && (hessian.draw() == null || madeDamping > 0) && !isExact() && canBeExact(at)) {
            rowFactor = Effort.ALL_ROWS;
            renew(at, 0);
        }
    }

    /** Takes note that a proof fell short of what the Hessian promised. */
    public void distrust() {
        misjudged = true;
    }

    /** Saves or restores; {@code evaluate} gives the objective at a point without charging for it. */
    public void exchange(State state, int dimension, Function<double[], Iterate> evaluate) {
        rowFactor = state.size("row-factor", rowFactor);
        List<GramOrder.Precision> precisions =
                List.of(GramOrder.Precision.SINGLE, GramOrder.Precision.DOUBLE, GramOrder.Precision.QR);
        precision = precisions.get((int) state.count("precision", precisions.indexOf(precision), 0, 2));
        iterations = state.size("iterations", iterations);
        lastDecrease = state.number("last-decrease", lastDecrease);
        madeDamping = state.size("made.damping", madeDamping);
        madeSpent = state.size("made.spent", madeSpent);
        madeIteration = state.size("made.iteration", madeIteration);
        madeDraws = state.count("made.draws", madeDraws);
        misjudged = state.flag("misjudged", misjudged);
        setback = state.flag("setback", setback);
        overshoots = state.has("overshoots") && state.flag("overshoots", overshoots);
        hasLeverages = state.flag("has-leverages", hasLeverages);
        lbfgs.exchange(state, dimension);
        double[] point = state.optionalVector(
                "made.at", hessian == null || due || madeAt == null ? null : madeAt.x(), dimension);
        if (point != null) {
            Iterate at = (madeAt != null ? madeAt : evaluate.apply(point)).exchange(state.within("made"));
            madeAt = at;
            hessian = state.isRestoring() ? make(at) : hessian;
        }
    }
}
