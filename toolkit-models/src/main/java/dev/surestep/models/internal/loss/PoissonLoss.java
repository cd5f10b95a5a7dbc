package dev.surestep.models.internal.loss;

import org.apache.commons.math3.special.Gamma;

/** y·log(y/μ) − y + μ, for counts. */
record PoissonLoss() implements Deviance {
    @Override
    public String name() {
        return "poisson";
    }

    @Override
    public double power() {
        return 1;
    }

    @Override
    public Likelihood likelihood() {
        return Likelihood.FIXED_DISPERSION;
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double score = scores[at];
        double mean = Math.exp(score);
        slopes[at] = mean - target;
        if (target == 0) {
            return mean;
        }
        double ratio = mean / target;
        return Deviance.isOrdinary(ratio)
                ? target * Deviance.excess(ratio)
                : target * (Math.log(target) - score - 1) + mean;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        // The slope holds the mean, unless the label drowned it.
        return -slope <= target / 2 ? slope + target : Math.exp(score);
    }

    @Override
    public double saturatedLogLikelihood(double target, double weight, double dispersion) {
        return target == 0 ? 0 : weight * (target * Math.log(target) - target - Gamma.logGamma(target + 1));
    }
}
