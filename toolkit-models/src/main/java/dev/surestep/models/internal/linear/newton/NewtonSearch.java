package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.curvature.Curvature;
import dev.surestep.models.internal.linear.curvature.Step;
import dev.surestep.models.internal.linear.proof.DualityGap;
import dev.surestep.models.internal.linear.proof.Recession;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Newton's method on a prefix of one random order, which grows whenever the step is mostly noise (Byrd, Chin, Nocedal and Wu 2012).
 * Reusing rows gives up the theorem of the stochastic line search; the certificate takes its place.
 */
final class NewtonSearch implements Iteration {
    private static final Logger LOG = LoggerFactory.getLogger(NewtonSearch.class);
    private static final int GROWTH = 8;

    /** A sample of more than this share of the rows saves too little to be worth a stage of its own. */
    private static final double LARGEST_SHARE = 1.0 / 5;

    /** A sample may lack the rows that matter, and then its noise looks small; so it gets this many steps at the most. */
    private static final int MOST_STEPS_ON_SAMPLE = 5;

    /** The sample grows once a step expects at most this many times its noise, and this share of the objective. */
    private static final double NOISY = 3;

    private static final double SETTLING = 0.1;

    /** A step that expects less than this share of the objective cannot be judged by the values. */
    private static final double ROUNDING = 1e-13;

    /** The run stalls after this many new Hessians that do not lower the objective by more than its noise could. */
    private static final int MOST_SETBACKS = 8;

    private static final double NOISY_VALUES = 1e-4;

    private final Run run;
    private final Rows rows;
    private final Shape shape;
    private final Regularizer penalty;
    private final Newton newton;
    private final Prover prover;
    private final Recession recession;
    private final @Nullable Legacy legacy;
    private final boolean isOnPath;
    private double[] x;
    private long sampleSize;
    private long stepsOnSample;
    private long idleSteps;
    private long setbacks;
    private double leastObjective = Double.POSITIVE_INFINITY;
    private double leastDecrease = Double.POSITIVE_INFINITY;
    private @Nullable Iterate here;

    NewtonSearch(Run run, Goal goal, double[] start) {
        this.run = run;
        rows = goal.rows();
        penalty = goal.penalty();
        shape = rows.shape();
        boolean isCold = Arrays.equals(start, origin());
        legacy = goal.legacy();
        Curvature earlier = legacy == null ? null : legacy.curvature;
        isOnPath = earlier != null;
        Curvature curvature = earlier == null ? new Curvature(run) : earlier;
        curvature.continueIn(run, penalty);
        if (legacy != null) {
            legacy.curvature = curvature;
        }
        newton = new Newton(run, curvature, shape.loss(), penalty.isSmooth() ? 0.1 : 0.2, isCold);
        newton.updatesScores = !penalty.leavesAnyFree();
        prover = new Prover(run, newton.curvature, goal.names(), at -> new DualityGap(at, run.tolerance()));
        recession = goal.recession();
        x = inside(start);
        // A start that the user chose is likely to be better than any small sample's optimum.
        sampleSize = isCold && !isOnPath
                ? fitted(Math.max(rows.leastSample(), (long) GROWTH * shape.dimension()))
                : shape.rows();
    }

    /** Returns the point within the bounds that is nearest to zero. */
    private double[] origin() {
        double[] origin = new double[shape.dimension()];
        penalty.kinks().apply(origin, 0);
        return origin;
    }

    private double[] inside(double[] point) {
        double[] centred = rows.centre().inside(point, shape).clone();
        if (penalty.isSmooth()) {
            shape.removeCommonShift(centred);
        }
        return rows.centre().rounded(centred, shape);
    }

    private long fitted(long size) {
        return size > LARGEST_SHARE * shape.rows() ? shape.rows() : size;
    }

    @Override
    public void step() {
        Iterate at = here != null ? here : begin();
        if (at.hasAllRows()) {
            stepOnAllRows(at);
        } else {
            stepOnSample(at);
        }
    }

    /** Evaluates the point on new rows, and gives it up for the origin if it came from other data and is worse here. */
    private Iterate begin() {
        Iterate at = evaluate(x, run);
        double[] origin = origin();
        if (!Arrays.equals(x, origin)
                && !(at.isFinite()
                        && (isOnPath
                                || at.objective()
                                        <= rows.value(rows.centre().outside(origin, shape), at.sample())
                                                        .value()
                                                + at.penalty().value(origin)))) {
            at = at.at(origin);
        }
        if (!at.isFinite()) {
            throw new Halt(Stop.DIVERGED, "the objective overflowed");
        }
        return arrive(at);
    }

    private Iterate evaluate(double[] point, Meter meter) {
        Sample sample = new Sample(run.seed(-1), 0, sampleSize);
        return Iterate.of(rows, penalty.onSample(sampleSize, shape.rows()), point, sample, meter);
    }

    private Iterate arrive(Iterate at) {
        here = at;
        x = at.x();
        if (legacy != null) {
            legacy.refined = null;
        }
        if (at.hasAllRows()) {
            prover.show(at);
        }
        return at;
    }

    private void stepOnSample(Iterate at) {
        double noise = noise(at);
        Step step = newton.step(at, noise / 10);
        Iterate next = newton.move(at, step, false);
        if (next != null) {
            arrive(next);
        }
        if (next == null
                || step.decrease() <= Math.min(NOISY * noise, SETTLING * at.objective())
                || ++stepsOnSample == MOST_STEPS_ON_SAMPLE) {
            sampleSize = fitted(GROWTH * sampleSize);
            LOG.debug("pass {}: the sample grows to {} rows", Math.round(run.passes()), sampleSize);
            stepsOnSample = 0;
            here = null;
            newton.curvature.forget();
        }
    }

    /**
     * Returns the decrease that a step expects from the sample's noise alone. This is the norm test in the Hessian's
     * metric, in which the variance of a row's gradient is about the dimension times r²/h.
     */
    private double noise(Iterate at) {
        Expansion.Sizes sizes = at.loss().sizes();
        return shape.dimension()
                * sizes.squaredSlope()
                / sizes.curvature()
                * (1.0 / sampleSize - 1.0 / shape.rows())
                / 2;
    }

    private void stepOnAllRows(Iterate at) {
        double goal = run.tolerance() * at.objective();
        boolean polishing = penalty.isNone();
        if (!polishing) {
            prover.tryPlain(at);
        }
        double wanted = polishing ? Math.min(goal, digits() * at.objective()) : goal / 4;
        Step step = newton.step(at, wanted);
        if (legacy != null && step.decrease() <= goal) {
            legacy.refined = rows.centre().outside(penalty.kinks().after(at.x(), 1, step.direction()), shape);
        }
        boolean idle = !(step.decrease() < leastDecrease / 2);
        recession.check(at, step.direction(), step.decrease(), newton.stepSize);
        if (!polishing || step.decrease() <= wanted || (idle && step.decrease() <= goal)) {
            prover.tryNewton(at, step);
        }
        leastDecrease = Math.min(leastDecrease, step.decrease());
        Iterate next = newton.move(at, step, recession.wantsShortStep(at, step.decrease(), newton.stepSize));
        if (next != null) {
            arrive(next);
        }
        Iterate last = next == null ? at : next;
        boolean lower = last.objective() < (1 - ROUNDING) * leastObjective;
        setbacks = last.objective() < (1 - NOISY_VALUES) * leastObjective ? 0 : setbacks;
        leastObjective = Math.min(leastObjective, last.objective());
        idleSteps = next == null || (idle && !lower) ? idleSteps + 1 : 0;
        if (next == null || idleSteps >= 2) {
            idleSteps = 0;
            boolean canDoMore = newton.curvature.tryHarder();
            prover.tryAll(last);
            if (!canDoMore || ++setbacks > MOST_SETBACKS) {
                throw prover.stalled(last);
            }
        }
    }

    /** Without a penalty users read the weights, so least squares goes on to the rounding, and other losses nearly. */
    private double digits() {
        return shape.loss().isQuadratic() ? 1e-28 : 1e-15;
    }

    @Override
    public double[] point() {
        return rows.centre().outside(x, shape);
    }

    @Override
    public void saveOrRestore(State state) {
        double[] point = state.vector("x", point());
        sampleSize = state.count("sample", sampleSize, 1, shape.rows());
        if (state.isRestoring()) {
            x = rows.centre().inside(point, shape);
        }

        idleSteps = state.count("idle-steps", idleSteps);
        stepsOnSample = state.count("steps-on-sample", stepsOnSample);
        leastDecrease = state.number("least-decrease", leastDecrease);
        setbacks = state.count("setbacks", setbacks);
        leastObjective = state.number("least-objective", leastObjective);
        prover.saveOrRestore(state.within("prover"));
        Function<double[], Iterate> again = at -> evaluate(at, count -> {}).chargedTo(run);
        newton.saveOrRestore(state.within("newton"), x.length, again);
        if (state.flag("evaluated", here != null)) {
            here = (here != null ? here : again.apply(x)).saveOrRestore(state.within("here"));
        }
    }
}
