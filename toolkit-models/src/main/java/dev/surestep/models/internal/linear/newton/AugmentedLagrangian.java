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
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.curvature.Curvature;
import dev.surestep.models.internal.linear.curvature.Step;
import dev.surestep.models.internal.linear.proof.KinkGap;
import dev.surestep.models.internal.loss.KinkedLoss;
import dev.surestep.models.internal.penalty.PenaltyGap;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The method of multipliers for a loss with a kink (Rockafellar 1976). Newton's method minimises the loss with its kink rounded, and each
 * row's score shifted by its multiplier over the sharpness. Once that is nearly done, the rows' slopes become the
 * multipliers and the sharpness grows. The slopes are also the dual point of the certificate.
 *
 * */
final class AugmentedLagrangian implements Iteration {
    private static final Logger LOG = LoggerFactory.getLogger(AugmentedLagrangian.class);

    /** The smooth problem is solved until a step expects this share of what the multipliers leave open. */
    private static final double INNER_SHARE = 0.03;

    private static final double GROWTH = 4;

    /** A smooth problem that takes this many steps is too sharp, and is rounded more; one that takes half is kept as it is. */
    private static final int MOST_INNER_STEPS = 30;

    private static final double MOST_GROWTH = 1e12;

    /** An objective below this share of the labels' spread may be nothing but rounding. */
    private static final double MAY_BE_ZERO = 1e-11;

    private final Run run;
    private final MemoryRows rows;
    private final Shape shape;
    private final KinkedLoss loss;
    private final Regularizer penalty;
    private final Newton newton;
    private final Prover prover;
    private final double firstSharpness;
    private double[] x;
    private double[] multipliers;
    private double sharpness;
    private long idleSteps;
    private long innerSteps;

    private MemoryRows smoothed;
    private @Nullable Iterate here;
    private @Nullable KinkGap latestGap;

    AugmentedLagrangian(Run run, Goal goal, KinkedLoss loss, double[] start) {
        this.run = run;
        this.loss = loss;
        rows = goal.local();
        penalty = goal.penalty();
        shape = rows.shape();
        x = rows.centre().inside(start, shape);
        multipliers = new double[(int) shape.rows() * shape.outputs()];
        firstSharpness = 1 / goal.spread();
        sharpness = firstSharpness;
        smoothed = smoothedRows();
        newton = new Newton(run, new Curvature(run), smoothed.shape().loss(), 0.01, true);
        prover = new Prover(run, newton.curvature, goal.names(), this::gap);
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
        return rows.with(new SmoothedLoss(loss, sharpness), offsets);
    }

    /** Returns what the smooth problem adds to one score. */
    private double shift(int row, int output) {
        return multipliers[row * shape.outputs() + output] / sharpness
                - KinkGap.overshoot(loss, rows.examples().targets()[row], output, run.tolerance());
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
        // Where every row is fitted, the goal may lie below the rounding of the scores; what can be proved still is.
        boolean closing = open <= Math.max(goal / 2, 4 * PenaltyGap.ROUNDING / firstSharpness);
        if (gap.objective() * firstSharpness <= MAY_BE_ZERO) {
            run.submit(gap.asZero(), 1);
        }
        if (closing) {
            prover.tryPlain(at);
        }
        double enough = INNER_SHARE * Math.min(open, at.objective());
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

        if (++innerSteps >= MOST_INNER_STEPS) {
            sharpness /= GROWTH * GROWTH;
            smoothAgain();
        } else if ((solved && !closing) || idleSteps > 1) {
            sharpen(at);
        }
    }

    private void sharpen(Iterate at) {
        RowTerms terms = Objects.requireNonNull(at.loss().terms());
        int outputs = shape.outputs();
        for (int i = 0; i < terms.rows().length; i++) {
            System.arraycopy(terms.slopes(), i * outputs, multipliers, terms.rows()[i] * outputs, outputs);
        }
        if (innerSteps <= MOST_INNER_STEPS / 2) {
            sharpness = Math.min(MOST_GROWTH * firstSharpness, GROWTH * sharpness);
        }
        smoothAgain();
    }

    private void smoothAgain() {
        LOG.debug("the kink is rounded to a sharpness of {}", sharpness);
        innerSteps = 0;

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

    @Override
    public void saveOrRestore(State state) {
        double[] point = state.vector("x", point());
        if (state.isRestoring()) {
            x = rows.centre().inside(point, shape);
        }

        multipliers = state.vector("multipliers", multipliers);
        sharpness = state.size("sharpness", sharpness);
        idleSteps = state.count("idle-steps", idleSteps);
        innerSteps = state.count("inner-steps", innerSteps);

        smoothed = state.isRestoring() ? smoothedRows() : smoothed;
        prover.saveOrRestore(state.within("prover"));
        Function<double[], Iterate> again = at -> evaluate(at, count -> {}).chargedTo(run);
        newton.saveOrRestore(state.within("newton"), x.length, again);
        if (state.flag("evaluated", here != null) && state.isRestoring()) {
            here = again.apply(x);
        }
    }
}
