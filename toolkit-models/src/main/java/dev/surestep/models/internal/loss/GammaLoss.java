package dev.surestep.models.internal.loss;

import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;

/** log(μ/y) + y/μ − 1, for positive amounts whose spread grows with their mean. */
record GammaLoss() implements Deviance {
    @Override
    public String name() {
        return "gamma";
    }

    @Override
    public double power() {
        return 2;
    }

    @Override
    public @Nullable String labelRule(double label) {
        return label > 0 ? null : "above 0 (the tweedie loss takes zeros)";
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double score = scores[at];
        double ratio = target * Math.exp(-score);
        slopes[at] = 1 - ratio;
        return Deviance.isOrdinary(ratio) ? Deviance.excess(ratio) : score - Math.log(target) + ratio - 1;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        // The slope holds the ratio, unless the 1 drowned it.
        return slope < 0.5 ? 1 - slope : target * Math.exp(-score);
    }

    @Override
    public double saturatedLogLikelihood(double target, double weight, double dispersion) {
        double shape = weight / dispersion;
        return shape * Math.log(shape) - shape - Gamma.logGamma(shape) - Math.log(target);
    }
}
