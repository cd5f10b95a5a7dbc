package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.curvature.Step;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** Finds the step size along a direction at which a convex objective is nearly level. */
final class StepSize {
    /** Where large scores cancel, rounding can reach this share of a value. */
    private static final double WORST_ROUNDING = 1e-9;

    private static final int MOST_TRIALS = 40;

    /** An exponential tail never levels out; it is followed until this share of the slope is left. */
    private static final double TAIL = 1e-4;

    /** The objective at one step size. The curvature is NaN if it is not known. */
    record Trial(double stepSize, double value, double slope, double curvature) {}

    private final Iterate from;
    private final double[] direction;
    private final Trial start;
    private final double longest;
    private Expansion.@Nullable Line line;

    StepSize(Iterate from, Step step) {
        this.from = from;
        direction = step.direction();
        start = new Trial(0, from.objective(), step.slope(), Double.NaN);
        double[] changes = step.scoreChanges();
        line = changes == null ? null : from.loss().along(direction, changes);
        longest = Math.max(1, from.kinks().longestStep(from.x(), direction));
    }

    /** Evaluates the point that a step size reaches, from the changes of the scores if they are known and may be used. */
    Iterate reach(double stepSize, boolean mayUpdate) {
        double[] point = from.kinks().after(from.x(), stepSize, direction);
        return mayUpdate && line != null ? from.at(point, line, stepSize) : from.at(point);
    }

    /** Returns the trial for a point that has been evaluated with its gradient. */
    Trial of(double stepSize, Iterate reached) {
        double slope = reached.isFinite() ? Vectors.dot(reached.gradient(), direction) : Double.NaN;
        return new Trial(stepSize, reached.objective(), withKinks(stepSize, slope), Double.NaN);
    }

    /** Returns trials that read no rows, for the price of half a pass at most. */
    DoubleFunction<Trial> onScores() {
        if (line == null) {
            from.charge(from.shape().hasWeights(direction) ? 0.5 : 0);
            line = from.loss().along(direction, null);
        }
        Expansion.Line known = line;
        double ridgeSlope = from.quadratic().between(from.x(), direction);
        double ridgeCurvature = from.quadratic().between(direction, direction);
        double before = from.objective() - from.loss().estimate().value();
        return size -> {
            double[] loss = known.at(size);
            double value = loss[0]
                    + before
                    + size * (ridgeSlope + size / 2 * ridgeCurvature)
                    + from.kinks().change(from.x(), direction, size);
            return new Trial(
                    size,
                    value,
                    withKinks(size, loss[1] + ridgeSlope + size * ridgeCurvature),
                    loss[2] + ridgeCurvature);
        };
    }

    /** Adds the slope of the penalty's kinks. At a kink there is a range of slopes, and the most level one counts. */
    private double withKinks(double stepSize, double smoothSlope) {
        double[] x = from.x();
        PerEntry l1 = from.kinks().l1();
        double slope = smoothSlope;
        double range = 0;
        for (int j = 0, weights = from.kinks().shrinks() ? from.shape().weights() : 0; j < weights; j++) {
            if (direction[j] != 0) {
                double entry = x[j] + stepSize * direction[j];
                slope += l1.at(j) * Math.signum(entry) * direction[j];
                range += entry == 0 ? l1.at(j) * Math.abs(direction[j]) : 0;
            }
        }
        slope = Separable.shrink(slope, range);
        return stepSize >= longest && slope < 0 ? 0 : slope;
    }

    /** Returns the share of the first slope that is left; positive before the minimum. */
    double slopeLeft(Trial trial) {
        return trial.slope / start.slope;
    }

    /** Returns whether the objective is lower. When the values no longer resolve that, the slopes do. */
    boolean descends(Trial trial) {
        double change = trial.value - start.value;
        return Double.isFinite(trial.slope)
                && (change <= 1e-4 * trial.stepSize * start.slope
                        || (change <= WORST_ROUNDING * Math.abs(start.value) && slopeLeft(trial) > -0.9));
    }

    /** Returns a step size at which about {@code level} of the slope is left, or the best that was found, or 0. */
    double search(DoubleFunction<Trial> trialAt, double level) {
        Trial low = start;
        Trial high = null;
        Trial best = start;
        double stepSize = 1;
        for (int trials = 0; trials < MOST_TRIALS; trials++) {
            Trial trial = trialAt.apply(stepSize);
            boolean descends = descends(trial);
            boolean inTail = high == null && stepSize > 1.9 && trial.slope < 0;
            if (descends && Math.abs(slopeLeft(trial)) <= (inTail ? TAIL : level)) {
                return stepSize;
            }
            best = descends && (best.stepSize == 0 || trial.value < best.value) ? trial : best;
            if (descends && trial.slope < 0) {
                stepSize = high == null ? Math.min(longest, beyond(low, trial, trials)) : between(trial, high, trial);
                low = trial;
            } else {
                high = trial;
                stepSize = between(low, high, trial);
            }
            if (high != null && high.stepSize - low.stepSize <= 1e-9 * high.stepSize) {
                break;
            }
        }
        return best.stepSize;
    }

    private static double beyond(Trial before, Trial trial, int trials) {
        double curvature = trial.curvature >= 0
                ? trial.curvature
                : (trial.slope - before.slope) / (trial.stepSize - before.stepSize);
        double newton = curvature > 0 ? trial.stepSize - trial.slope / curvature : Double.POSITIVE_INFINITY;
        return Math.min(
                Math.pow(8, trials + 1) * trial.stepSize, Math.max(newton, trials == 0 ? 0 : 2 * trial.stepSize));
    }

    /** Tries Newton's step, then the meeting of the two tangents, which is exact for a kink, and then the middle. */
    private double between(Trial low, Trial high, Trial latest) {
        double width = high.stepSize - low.stepSize;
        if (!Double.isFinite(high.value) || !Double.isFinite(high.slope)) {
            return low.stepSize + width / 30;
        }
        double curvature = latest.curvature >= 0 ? latest.curvature : (high.slope - low.slope) / width;
        double newton = -latest.slope / curvature;
        // Down an exponential wall Newton's steps are all of one length, and the logarithm counts them.
        double wall = latest.slope > -3 * start.slope ? Math.log1p(-latest.slope / start.slope) : 1;
        double meeting = low.stepSize + (low.value - high.value + high.slope * width) / (high.slope - low.slope);
        for (double guess : new double[] {latest.stepSize + wall * newton, latest.stepSize + newton}) {
            if (guess > low.stepSize && guess < high.stepSize && !(Double.isNaN(latest.curvature) && wall > 1)) {
                return guess;
            }
        }
        return meeting > low.stepSize && meeting < low.stepSize + 0.7 * width ? meeting : low.stepSize + width / 2;
    }
}
