package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Curvature;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The line search along a curvature direction, on a prefix of one random order that grows whenever its gradient is
 * mostly noise. Each trial point is evaluated together with its gradient, so an accepted step costs one pass over the
 * sample. Reusing rows gives up the theorem of the line search; the certificate takes its place.
 */
final class CurvatureSearch implements Iteration {
    private static final double SUFFICIENT_DECREASE = 1e-2;
    private static final int GROWTH = 4;
    private static final double SETBACK = 0.3;
    private static final int MAX_TRIALS = 40;
    /** Where large scores cancel, rounding can reach this share of a value. */
    private static final double WORST_ROUNDING = 1e-8;

    private static final int FLAT_STEPS_TO_STALL = 100;

    private final Run run;
    private final Curvature curvature;
    private final Direction direction;
    private double[] x;
    private long sampleSize;
    private long flatSteps;
    /** A step that had to be cut hard suggests that the Hessian's rows missed a rare feature, so it gets more of them. */
    private double thoroughness = 1;

    private Curvature.@Nullable Expansion here;

    CurvatureSearch(Run run, double[] start) {
        this.run = run;
        Curvature known = run.structure().curvature();
        curvature = known != null ? known : new UnknownCurvature(run.unmetered());
        direction =
                run.proximal() instanceof L1Penalty l1 ? new SparseNewton(run, l1) : new QuasiNewton(run, curvature);
        x = start;
        // A start that the user chose is likely to be better than any small sample's optimum.
        sampleSize = Vectors.squaredNorm(start) > 0 ? run.rows() : fitted(curvature.firstSampleSize());
    }

    @Override
    public void step() {
        Curvature.Expansion from = here != null ? here : accept(x, expand(x));
        while (isMostlyNoise(from.estimate())) {
            from = grow();
        }
        if (!search(from, direction.at(x, sample(), from, thoroughness))) {
            if (sampleSize < run.rows()) {
                grow();
            } else if (!direction.forget()) {
                throw run.stalled();
            }
        }
    }

    /** The norm test: the variance of the mean gradient exceeds its squared norm. */
    private boolean isMostlyNoise(Estimate estimate) {
        double variance = estimate.gradientVariance() / sampleSize * (1 - (double) sampleSize / run.rows());
        return sampleSize < run.rows()
                && variance >= Vectors.squaredNorm(direction.unexplained(x, estimate.gradient()));
    }

    private Curvature.Expansion grow() {
        sampleSize = fitted(GROWTH * sampleSize);
        flatSteps = 0;
        direction.forget();
        return accept(x, expand(x));
    }

    /** A sample of over half the rows saves too little to be worth a stage of its own. */
    private long fitted(long size) {
        return size > run.rows() / 2 ? run.rows() : size;
    }

    /** Backtracks from a step of 1, and returns whether a step was accepted. */
    private boolean search(Curvature.Expansion from, double[] towards) {
        Estimate before = from.estimate();
        double slope = Vectors.dot(before.gradient(), towards);
        double predicted = slope + penaltyChange(towards, 1);
        double stepSize = 1;
        for (int trials = 0; trials < MAX_TRIALS && predicted < 0 && flatSteps < FLAT_STEPS_TO_STALL; trials++) {
            double[] to = Vectors.plus(x, stepSize, towards);
            if (Arrays.equals(to, x)) {
                break;
            }
            run.describe(stepSize, sampleSize, sampleSize);
            Curvature.Expansion trial = expand(to);
            Estimate after = trial.estimate();
            double penaltyChange = penaltyChange(towards, stepSize);
            double change = after.value() - before.value() + penaltyChange;
            double byFirstSlope = stepSize * slope + penaltyChange;
            double byLastSlope = stepSize * Vectors.dot(after.gradient(), towards) + penaltyChange;
            boolean flat = isRounding(change, before.value(), byFirstSlope, byLastSlope);
            if (flat) {
                // The values no longer resolve the change, but the slopes do: use the trapezoid rule.
                change = (byFirstSlope + byLastSlope) / 2;
            }
            if (change <= SUFFICIENT_DECREASE * stepSize * predicted && Vectors.isFinite(after.gradient())) {
                if (stepSize < SETBACK && !flat && sampleSize == run.rows()) {
                    thoroughness = Math.min((double) run.rows(), GROWTH * thoroughness);
                }
                flatSteps = flat ? flatSteps + 1 : 0;
                direction.learn(x, to, before.gradient(), after.gradient(), stepSize);
                accept(to, trial);
                return true;
            }
            // The minimum of the parabola through what is known, kept within bounds.
            double shrink = -predicted * stepSize / (2 * (change - predicted * stepSize));
            stepSize *= shrink > 0.1 ? Math.min(0.5, shrink) : 0.1;
        }
        return false;
    }

    /** A small step's true change lies between those that the slopes at its ends predict; one outside is noise. */
    private static boolean isRounding(double change, double value, double byFirstSlope, double byLastSlope) {
        boolean between =
                Math.min(byFirstSlope, byLastSlope) <= change && change <= Math.max(byFirstSlope, byLastSlope);
        return Math.abs(change) <= (between ? Run.ROUNDING : WORST_ROUNDING) * Math.abs(value);
    }

    /** Sums entry by entry, which stays accurate when the change is far smaller than the penalty. */
    private double penaltyChange(double[] towards, double stepSize) {
        if (!(run.proximal() instanceof L1Penalty l1)) {
            return 0;
        }
        double sum = 0;
        for (int j = 0; j < x.length - l1.exempt(); j++) {
            if (towards[j] != 0) {
                double step = stepSize * towards[j];
                sum += x[j] * (x[j] + step) > 0 ? Math.signum(x[j]) * step : Math.abs(x[j] + step) - Math.abs(x[j]);
            }
        }
        return l1.strength() * sum;
    }

    private Curvature.Expansion expand(double[] point) {
        run.charge((double) sampleSize);
        Curvature.Expansion expansion = curvature.expand(point, sample());
        run.tried(expansion.estimate());
        return expansion;
    }

    private Curvature.Expansion accept(double[] point, Curvature.Expansion expansion) {
        x = point;
        here = expansion;
        run.observe(point, expansion.estimate());
        return expansion;
    }

    private Sample sample() {
        return prefix(run, sampleSize);
    }

    /** Returns the first rows of the run's one random order. */
    static Sample prefix(Run run, long size) {
        return new Sample(run.seed(-1), 0, size);
    }

    @Override
    public double[] point() {
        return x;
    }

    @Override
    public void exchange(State state) {
        x = state.vector("x", x);
        sampleSize = state.count("sample", sampleSize, 1, run.rows());
        thoroughness = state.number("thoroughness", thoroughness);
        flatSteps = state.count("flat-steps", flatSteps);
        if (state.flag("expanded", here != null) && state.isRestoring()) {
            here = curvature.expand(x, sample());
        }
        direction.exchange(state.within("direction"));
    }
}
