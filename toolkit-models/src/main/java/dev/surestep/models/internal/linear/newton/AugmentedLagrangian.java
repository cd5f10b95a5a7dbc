package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryExpansion;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Penalty;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.curvature.Step;
import dev.surestep.models.internal.loss.KinkedLoss;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The method of multipliers for a loss with a kink. Newton's method minimises the loss with its kink rounded, and each
 * row's score shifted by its multiplier over the sharpness. Once that is nearly done, the rows' slopes become the
 * multipliers and the sharpness grows. The slopes are also the dual point of the certificate.
 *
 * <p>Where too few rows lie near their kink to hold the point, as with separable classes, each step ends at the next
 * kink that it meets. The run then follows the central path of a {@link BarrierLoss} instead, which is slower but steady.
 */
public final class AugmentedLagrangian implements Iteration {
    /** The smooth problem is solved until a step expects this share of what the multipliers leave open. */
    private static final double INNER_SHARE = 0.03;

    private static final double GROWTH = 4;

    /** A smooth problem that takes this many steps is too sharp, and is rounded more; one that takes half is kept as it is. */
    private static final int MOST_INNER_STEPS = 30;

    /** Below this share of the labels' spread, an objective shows that nearly every row can be fitted. */
    private static final double NEARLY_FITTED = 0.05;

    /** The barrier then takes over, after this many short steps on one smooth problem. */
    private static final int MOST_SHORT_STEPS = 6;

    private static final double SHORT_STEP = 0.05;

    /** The barrier shrinks by this factor once a step expects this share of what it leaves open. */
    private static final double BARRIER_FALL = 10;

    private static final double BARRIER_SHARE = 0.3;

    /** The central path is hard to find from near its end, so the barrier starts at this share of the objective or more. */
    private static final double LEAST_FIRST_BARRIER = 0.01;

    private static final double MOST_GROWTH = 1e12;

    /** Times the tolerance: how far past a hinge the scores aim, so that rounding leaves them on its flat side. */
    private static final double OVERSHOOT = 1e-2;

    /** An objective below this share of the labels' spread may be nothing but rounding. */
    private static final double MAY_BE_ZERO = 1e-11;

    private final Run run;
    private final MemoryRows rows;
    private final Shape shape;
    private final KinkedLoss loss;
    private final Penalty penalty;
    private final Newton newton;
    private final Prover prover;
    private final double firstSharpness;
    private double[] x;
    private double[] multipliers;
    private double sharpness;
    private long idleSteps;
    private long innerSteps;
    private long shortSteps;

    /** Zero while the multipliers are in use. */
    private double barrier;

    private MemoryRows smoothed;
    private @Nullable Iterate here;
    private @Nullable KinkGap latestGap;

    public AugmentedLagrangian(
            Run run, MemoryRows rows, KinkedLoss loss, Penalty penalty, double[] start, IntFunction<String> names) {
        this.run = run;
        this.rows = rows;
        this.loss = loss;
        this.penalty = penalty;
        shape = rows.shape();
        x = rows.centre().inside(start, shape);
        multipliers = new double[(int) shape.rows() * shape.outputs()];
        firstSharpness = 1 / spread(rows);
        sharpness = firstSharpness;
        smoothed = smoothedRows();
        newton = new Newton(run, smoothed.shape().loss(), 0.01, true);
        prover = new Prover(run, newton.curvature, names, this::gap);
    }

    /** Returns the mean distance of the kinks from their mean, which sets the scale of the scores. */
    static double spread(MemoryRows rows) {
        if (rows.shape().loss().classifies()) {
            return 1;
        }
        double[] targets = rows.examples().targets();
        double mean = Arrays.stream(targets).average().orElse(0);
        double spread = Arrays.stream(targets)
                .map(target -> Math.abs(target - mean))
                .average()
                .orElse(0);
        return spread > 1e-12 * Math.abs(mean) ? spread : mean != 0 ? Math.abs(mean) : 1;
    }

    /** Takes the slopes that another method found as the multipliers, at a multiple of the first sharpness. */
    void startFrom(double[] slopes, double relativeSharpness) {
        multipliers = slopes;
        sharpness = relativeSharpness * firstSharpness;
        smoothAgain();
    }

    /** Returns what the slopes at the present point prove. */
    Certifier.Certificate certify() {
        return gap(evaluate(x, run)).plain();
    }

    private MemoryRows smoothedRows() {
        Examples examples = rows.examples();
        double[] offsets = examples.offsets() == null
                ? new double[multipliers.length]
                : examples.offsets().clone();
        for (int at = 0; at < offsets.length; at++) {
            offsets[at] += shift(at / shape.outputs(), at % shape.outputs());
        }
        return rows.with(barrier > 0 ? new BarrierLoss(loss, barrier) : new SmoothedLoss(loss, sharpness), offsets);
    }

    /** Returns what the smooth problem adds to one score. */
    private double shift(int row, int output) {
        double overshoot = loss.classifies()
                ? OVERSHOOT * run.tolerance() * loss.kink(rows.examples().targets()[row], output)
                : 0;
        return multipliers[row * shape.outputs() + output] / sharpness - overshoot;
    }

    private KinkGap gap(Iterate at) {
        KinkGap gap = latestGap;
        if (gap == null || !gap.isOf(at)) {
            gap = new KinkGap(at, loss, this::shift, run.tolerance());
            latestGap = gap;
        }
        return gap;
    }

    @Override
    public void step() {
        Iterate at = here != null ? here : arrive(evaluate(x, run));
        KinkGap gap = gap(at);
        double open = gap.complementarity();
        double goal = run.tolerance() * gap.objective();
        boolean closing = open <= goal / 2;
        if (gap.objective() * firstSharpness <= MAY_BE_ZERO) {
            run.submit(gap.asZero(), 1);
        }
        if (closing) {
            prover.tryPlain(at);
        }
        double enough = (barrier > 0 ? BARRIER_SHARE : INNER_SHARE) * Math.min(open, at.objective());
        Step step = newton.step(at, Math.max(goal / 4, enough));
        if (closing) {
            prover.tryNewton(at, step);
        }
        boolean solved = step.decrease() <= enough;
        Iterate next = newton.move(at, step, false);
        idleSteps = next == null || !(next.objective() < (1 - 1e-14) * at.objective()) ? idleSteps + 1 : 0;
        at = next == null ? at : arrive(next);
        if (idleSteps > 0 && closing) {
            prover.tryAll(at);
        }
        if (idleSteps > 2 && !newton.curvature.tryHarder() && (closing || sharpness >= MOST_GROWTH * firstSharpness)) {
            throw prover.stalled(at);
        }
        shortSteps += newton.stepSize < SHORT_STEP ? 1 : 0;
        boolean tooSharp = barrier == 0 && ++innerSteps >= MOST_INNER_STEPS;
        if ((tooSharp || shortSteps >= MOST_SHORT_STEPS) && suitsBarrier(at)) {
            barrier = Math.max(LEAST_FIRST_BARRIER * gap.objective(), Math.min(open, gap.objective()));
            multipliers = new double[multipliers.length];
            smoothAgain();
        } else if (tooSharp) {
            sharpness /= GROWTH * GROWTH;
            smoothAgain();
        } else if ((solved && !closing) || idleSteps > 1) {
            sharpen(at);
        }
    }

    /** Coordinate descent on a lasso's model crawls under a barrier, unless the model is a matrix. */
    private boolean suitsBarrier(Iterate at) {
        return barrier == 0
                && at.objective() * firstSharpness < NEARLY_FITTED
                && (penalty.l1() == 0 || newton.curvature.isFactored(at));
    }

    private void sharpen(Iterate at) {
        if (barrier > 0) {
            barrier = Math.max(Double.MIN_NORMAL, barrier / BARRIER_FALL);
        } else {
            RowTerms terms = ((MemoryExpansion) at.loss()).terms();
            int outputs = shape.outputs();
            for (int i = 0; i < terms.rows().length; i++) {
                System.arraycopy(terms.slopes(), i * outputs, multipliers, terms.rows()[i] * outputs, outputs);
            }
        }
        if (innerSteps <= MOST_INNER_STEPS / 2) {
            sharpness = Math.min(MOST_GROWTH * firstSharpness, GROWTH * sharpness);
        }
        smoothAgain();
    }

    private void smoothAgain() {
        innerSteps = 0;
        shortSteps = 0;
        smoothed = smoothedRows();
        here = null;
        newton.curvature.forget();
    }

    private Iterate evaluate(double[] point, Meter meter) {
        return Iterate.of(smoothed, penalty, point, Sample.all(shape.rows()), meter);
    }

    private Iterate arrive(Iterate at) {
        if (!at.isFinite()) {
            throw new Halt(Stop.DIVERGED, "the objective overflowed");
        }
        here = at;
        x = at.x();
        prover.show(at);
        return at;
    }

    @Override
    public double[] point() {
        return rows.centre().outside(x, shape);
    }

    /** A checkpoint of release 1.0 holds the state of SGD, from whose point this goes on. */
    @Override
    public void exchange(State state) {
        double[] point = state.has("x") ? state.vector("x", point()) : point();
        if (state.isRestoring()) {
            x = rows.centre().inside(point, shape);
        }
        if (state.has("multipliers")) {
            multipliers = state.vector("multipliers", multipliers);
            sharpness = state.size("sharpness", sharpness);
            idleSteps = state.count("idle-steps", idleSteps);
            innerSteps = state.count("inner-steps", innerSteps);
            shortSteps = state.count("short-steps", shortSteps);
            barrier = state.size("barrier", barrier);
            smoothed = state.isRestoring() ? smoothedRows() : smoothed;
            prover.exchange(state.within("prover"));
            Function<double[], Iterate> again = at -> evaluate(at, count -> {}).chargedTo(run);
            newton.exchange(state.within("newton"), x.length, again);
            if (state.flag("evaluated", here != null) && state.isRestoring()) {
                here = again.apply(x);
            }
        }
    }
}
