package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.driver.State;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The loss on a sample around one point, in centred variables. A row's slope r and curvature h are the first and second
 * derivatives of its weighted loss by its score z. Every result is a mean over the rows, so that partitions can merge.
 */
public interface Expansion {
    /** Returns the mean loss and its gradient, without variances. */
    Estimate estimate();

    /** Returns a bound on the error that the scores have gathered, if they were updated by steps rather than worked out. */
    default double scoreError() {
        return 0;
    }

    /** Returns the typical sizes of the rows' terms. */
    Sizes sizes();

    /** Returns each row's terms, or null if the rows are not in this process. */
    default @Nullable RowTerms terms() {
        return null;
    }

    /** Returns the Hessian times a vector. If it reads every row in this process, it can keep the vector's scores on the way. */
    double[] times(double[] vector, double @Nullable [] scores);

    /** Saves the scores if they were updated by steps; when restoring, it returns the expansion with those. */
    default Expansion saveOrRestore(State state) {
        return this;
    }

    /** Returns the share of the rows that {@link #times} reads. */
    default double curvedShare() {
        return 1;
    }

    /** Estimates blocks of the Hessian. */
    List<Gram> grams(GramOrder order);

    /** Returns whether it has just made those blocks, so that they cost nothing. */
    default boolean hasGrams(GramOrder order) {
        return false;
    }

    /** Returns, with h averaged over the outputs, the means of h·x and of h·x² for each column x; and then each output's
     * mean curvature.
     */
    double[][] curvatureMoments();

    /** Returns the mean of r²·x² for each column x, summed over the outputs. */
    double[] squaredGradients();

    /** Returns the loss along a direction, whose changes of the scores may be known already. */
    Line along(double[] direction, double @Nullable [] scoreChanges);

    /** The loss along a direction. */
    @FunctionalInterface
    interface Line {
        /** Returns the loss after a step of some size, and its first two derivatives by that size. */
        double[] at(double stepSize);

        /** Returns the expansion there in half a pass, from scores with some error; null if it keeps no scores. */
        default @Nullable Expansion expand(double stepSize, double scoreError) {
            return null;
        }
    }

    /** Returns the slopes moved to first order by a step; on the drawn rows alone, if some are given. */
    Correction corrected(double[] step, @Nullable Draw rows);

    /** Returns the shares of rows whose loss, far along a direction, rises and keeps falling. */
    double[] farAlong(double[] direction);

    /**
     * Means over the rows, each summed over the outputs.
     *
     * @param slope of |r|
     * @param squaredSlope of r²
     * @param curvature of h
     * @param slopeTimesScore of |r·z|
     * @param curvatureTimesSquaredScore of h·z²
     */
    record Sizes(
            double slope,
            double squaredSlope,
            double curvature,
            double slopeTimesScore,
            double curvatureTimesSquaredScore) {
        public static Sizes of(double[] means) {
            return new Sizes(means[0], means[1], means[2], means[3], means[4]);
        }

        public double[] toArray() {
            return new double[] {slope, squaredSlope, curvature, slopeTimesScore, curvatureTimesSquaredScore};
        }
    }

    /**
     * A dual point r′ = r + h·δ, where δ is the change in a row's score from a step and a further shift of the
     * intercepts. A slope is held back where it would leave the loss's range of slopes.
     */
    interface Correction {
        /**
         * Returns three arrays: a bound on how far the tangent with slope r′ lies below the loss; each output's mean of
         * r′ − r; and the packed triangle of the derivative of those by the shift.
         */
        double[][] sums(double[] shift);

        /** Returns Xᵀ(r′ − r), for the shift of the latest {@link #sums}. */
        double[] gradientChange();
    }

    /** Returns whether {@link #curvatureMoments} would take no pass. */
    default boolean hasCurvatureMoments() {
        return false;
    }
}
