package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The gradient on a growing batch, with the variance of one row's gradient in any norm. The batch is drawn in groups
 * whose means show that variance, which takes one norm for each group where single rows would take one each.
 */
public final class GroupedGradient {

    /** Chebyshev's inequality has enough slack for a variance from this many groups, and each is a job on Spark. */
    public static final int GROUPS = 8;

    private final Run run;
    private final double[] x;
    private final long seed;
    private final int groups;
    private final @Nullable ToDoubleFunction<double[]> squaredNorm;
    private @Nullable Estimate estimate;
    private double squares;
    private int merges;

    /** Starts an empty batch of fresh rows. The plain norm, null, needs no groups where estimates know their variance. */
    public GroupedGradient(Run run, double[] x, @Nullable ToDoubleFunction<double[]> squaredNorm, int groups) {
        this.run = run;
        this.groups = groups;
        this.x = x;
        this.squaredNorm =
                squaredNorm != null || !run.structure().linear().isRescaled() ? squaredNorm : Vectors::squaredNorm;
        seed = run.nextSeed();
    }

    /** Grows the batch, and returns its estimate, which may be infinite or NaN. */
    public Estimate growTo(long size) {
        long group = squaredNorm == null || size == run.rows() ? size : (size + groups - 1) / groups;
        Estimate sum = estimate != null ? estimate : run.trial(x, new Sample(seed, 0, group));
        while (sum.count() < size && Run.isFinite(sum)) {
            Estimate more = run.trial(x, new Sample(seed, sum.count(), Math.min(size, sum.count() + group)));
            if (!Run.isFinite(more)) {
                return more;
            }
            if (squaredNorm != null) {
                double weight = (double) sum.count() * more.count() / (sum.count() + more.count());
                squares += weight * squaredNorm.applyAsDouble(Vectors.minus(more.gradient(), sum.gradient()));
                merges++;
            }
            sum = sum.merge(more);
        }
        estimate = sum;
        return sum;
    }

    /** Returns whether the variance comes from groups, which all rows in one go do not have. */
    public boolean isGrouped() {
        return squaredNorm != null;
    }

    /** Returns the variance of one row's gradient, in the norm. */
    public double variance() {
        return squaredNorm == null
                ? Objects.requireNonNull(estimate).gradientVariance()
                : squares / Math.max(1, merges);
    }

    /** Returns the first rows of the batch. */
    public Sample first(long rows) {
        return new Sample(seed, 0, rows);
    }
}
