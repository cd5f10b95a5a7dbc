package dev.surestep.models.internal.loss;

import org.jspecify.annotations.Nullable;

/**
 * Half the deviance of labels whose mean is μ = exp(z) and whose variance grows as a power of μ. It is 0 where μ equals
 * the label, and its curvature has no bound.
 */
interface Deviance extends Loss {
    /** Returns the power of the mean to which the variance is proportional. */
    double power();

    @Override
    default Link link() {
        return Link.LOG;
    }

    @Override
    default Likelihood likelihood() {
        return Likelihood.FREE_DISPERSION;
    }

    @Override
    default @Nullable String labelRule(double label) {
        return label >= 0 ? null : "0 or more";
    }

    @Override
    default double expectedCurvature(double score, double slope, double target, int output) {
        return Math.exp((2 - power()) * score);
    }

    @Override
    default double maxCurvature() {
        return Double.POSITIVE_INFINITY;
    }

    /** Returns r − 1 − log(r). In this form a near fit keeps its digits, however large the label is. */
    static double excess(double ratio) {
        return (ratio - 1) - Math.log(ratio);
    }

    /** Returns whether a ratio has neither underflowed nor overflowed, so that {@link #excess} can take it. */
    static boolean isOrdinary(double ratio) {
        return ratio >= Double.MIN_NORMAL && ratio <= Double.MAX_VALUE;
    }
}
