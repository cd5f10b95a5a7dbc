package dev.surestep.models.internal.loss;

import java.util.stream.DoubleStream;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;

/** y·log(y/p) + (1 − y)·log((1 − y)/(1 − p)) with p = 1/(1 + e^−z), for a label that is a share of its row's weight. */
record BinomialLoss() implements Loss {
    @Override
    public String name() {
        return "binomial";
    }

    @Override
    public Link link() {
        return Link.LOGIT;
    }

    @Override
    public Likelihood likelihood() {
        return Likelihood.FIXED_DISPERSION;
    }

    @Override
    public @Nullable String labelRule(double label) {
        return label >= 0 && label <= 1 ? null : "shares from 0 to 1";
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double score = scores[at];
        double small = Math.exp(-Math.abs(score));
        double hit = (score >= 0 ? 1 : small) / (1 + small);
        double miss = (score >= 0 ? small : 1) / (1 + small);
        slopes[at] = hit * (1 - target) - miss * target;
        return part(target, hit, score) + part(1 - target, miss, -score);
    }

    /** Returns the Poisson loss of one side. The linear terms of both cancel, and with them a near fit keeps its digits. */
    private static double part(double share, double chance, double score) {
        if (share == 0) {
            return chance;
        }
        return Deviance.isOrdinary(chance / share) && chance >= Double.MIN_NORMAL
                ? share * Deviance.excess(chance / share)
                : share * (Math.log(share) - Math.min(0, score) - 1) + chance;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        double small = Math.exp(-Math.abs(score));
        return small / (1 + small) / (1 + small);
    }

    @Override
    public double maxCurvature() {
        return 0.25;
    }

    @Override
    public double saturatedLogLikelihood(double target, double weight, double dispersion) {
        return Gamma.logGamma(weight + 1)
                + DoubleStream.of(target, 1 - target)
                        .filter(share -> share > 0)
                        .map(share -> weight * share * Math.log(share) - Gamma.logGamma(weight * share + 1))
                        .sum();
    }
}
