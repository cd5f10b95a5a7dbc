package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.Trait;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * L-BFGS for objectives that give only gradients, within bounds if they have any. It works on a prefix of one random
 * order that grows whenever its gradient is mostly noise. Each trial point is evaluated together with its gradient, so
 * an accepted step costs one pass over the sample.
 */
final class QuasiNewtonSearch implements Iteration {
    static final Method METHOD = new Method(
            "auto",
            "Smooth functions and sums, within bounds or without.",
            List.of(Units.METRIC),
            Set.of(Trait.PROXIMAL, Trait.DISTRIBUTED),
            Method.AMPLE_PASSES,
            QuasiNewtonSearch::new);

    private static final double SUFFICIENT_DECREASE = 1e-4;

    /** A step after which more of the slope is left is too short to show any curvature (Wolfe's c₂). */
    private static final double STEEP = 0.9;

    private static final int GROWTH = 4;
    private static final int FIRST_SAMPLE = 512;

    /** A sample that lacks the rows that matter may never look noisy, so it gets only so many steps. */
    private static final int STEPS_ON_A_SAMPLE = 50;

    private static final int MAX_TRIALS = 40;

    /** Where large terms cancel, rounding can reach this share of a value. */
    private static final double WORST_ROUNDING = 1e-8;

    private static final int FLAT_STEPS_TO_STALL = 100;

    /** A point with its estimate on the sample; a step to it is flat if only the slopes could resolve its gain. */
    private record Trial(double[] point, Estimate estimate, boolean flat) {}

    private final Run run;
    private final LimitedMemory memory;
    private double[] x;
    private @Nullable Estimate here;
    private long sampleSize;
    private long stepsOnSample;
    private long flatSteps;

    QuasiNewtonSearch(Run run, double[] start) {
        this.run = run;
        memory = new LimitedMemory(start.length, run.proximal());
        x = start;
        // A start that the user chose is likely to be better than any small sample's optimum.
        sampleSize = Vectors.squaredNorm(start) > 0 ? run.rows() : fitted(Math.max(FIRST_SAMPLE, 4L * start.length));
    }

    @Override
    public void step() {
        Estimate from = here != null ? here : run.gradient(x, sample());
        while (sampleSize < run.rows() && (isMostlyNoise(from) || stepsOnSample >= STEPS_ON_A_SAMPLE)) {
            from = grow();
        }
        here = from;
        Trial found = flatSteps < FLAT_STEPS_TO_STALL ? search(from, memory.at(x, from.gradient())) : null;
        if (found != null) {
            memory.learn(Vectors.minus(found.point, x), Vectors.minus(found.estimate.gradient(), from.gradient()));
            flatSteps = found.flat ? flatSteps + 1 : 0;
            stepsOnSample++;
            x = found.point;
            here = found.estimate;
            run.observe(x, found.estimate);
        } else if (sampleSize < run.rows()) {
            here = grow();
        } else if (!memory.forget()) {
            throw run.stalled();
        }
    }

    /** The norm test: the variance of the mean gradient exceeds its squared norm. */
    private boolean isMostlyNoise(Estimate estimate) {
        double variance = estimate.gradientVariance() / sampleSize * (1 - (double) sampleSize / run.rows());
        return !(variance < Math.pow(run.stationarity(x, estimate.gradient()), 2));
    }

    private Estimate grow() {
        sampleSize = fitted(GROWTH * sampleSize);
        stepsOnSample = 0;
        flatSteps = 0;
        return run.gradient(x, sample());
    }

    /** A sample of over half the rows saves too little to be worth a stage of its own. */
    private long fitted(long size) {
        return size > run.rows() / 2 ? run.rows() : size;
    }

    /** Searches the projected path from a step of 1: back until the value falls, or on while the slope stays steep. */
    private @Nullable Trial search(Estimate before, double[] direction) {
        Trial found = null;
        double stepSize = 1;
        for (int trials = 0; trials < MAX_TRIALS; trials++) {
            double[] to = run.feasible(Vectors.plus(x, stepSize, direction));
            if (Arrays.equals(to, found == null ? x : found.point)) {
                break;
            }
            double[] step = Vectors.minus(to, x);
            double byFirstSlope = Vectors.dot(before.gradient(), step);
            if (!(byFirstSlope < 0) && found == null) {
                // The bounds have bent the step uphill.
                stepSize /= 2;
                continue;
            }
            run.describe(stepSize, sampleSize, sampleSize);
            Estimate after = run.trial(to, sample());
            double byLastSlope = Vectors.dot(after.gradient(), step);
            double change = after.value() - before.value();
            boolean flat = isRounding(change, before.value(), byFirstSlope, byLastSlope);
            // Where the values no longer resolve the change the slopes still do, by the trapezoid rule.
            change = flat ? (byFirstSlope + byLastSlope) / 2 : change;
            boolean falls = change <= SUFFICIENT_DECREASE * byFirstSlope && Run.isFinite(after);
            if (found != null && !(falls && after.value() <= found.estimate.value())) {
                break;
            }
            if (falls) {
                found = new Trial(to, after, flat);
                if (stepSize < 1 || byLastSlope >= STEEP * byFirstSlope) {
                    break;
                }
                stepSize *= GROWTH;
            } else {
                // The minimum of the parabola through what is known, kept within bounds.
                double shrink = -byFirstSlope / (2 * (change - byFirstSlope));
                stepSize *= shrink > 0.1 ? Math.min(0.5, shrink) : 0.1;
            }
        }
        return found;
    }

    /** A small step's true change lies between those that the slopes at its ends predict; one outside is noise. */
    private static boolean isRounding(double change, double value, double byFirstSlope, double byLastSlope) {
        boolean between =
                Math.min(byFirstSlope, byLastSlope) <= change && change <= Math.max(byFirstSlope, byLastSlope);
        return Math.abs(change) <= (between ? Run.ROUNDING : WORST_ROUNDING) * Math.abs(value);
    }

    private Sample sample() {
        return new Sample(run.seed(-1), 0, sampleSize);
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        stepsOnSample = state.count("steps-on-sample", stepsOnSample);
        sampleSize = state.count("sample", sampleSize, 1, run.rows());
        flatSteps = state.count("flat-steps", flatSteps);
        here = state.estimate("here", here, x.length);
        memory.saveOrRestore(state.within("memory"));
    }
}
