package dev.surestep.models.internal.loss;

import dev.surestep.models.Metric;

/** (z − y)² / 2. */
public record SquaredLoss() implements Loss {
    @Override
    public String name() {
        return "squared";
    }

    @Override
    public Likelihood likelihood() {
        return Likelihood.FREE_DISPERSION;
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double error = scores[at] - target;
        slopes[at] = error;
        return error * error / 2;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        return 1;
    }

    @Override
    public boolean isQuadratic() {
        return true;
    }

    @Override
    public double maxCurvature() {
        return 1;
    }

    @Override
    public Metric usualMetric() {
        return Metric.RMSE;
    }

    @Override
    public double saturatedLogLikelihood(double target, double weight, double dispersion) {
        return -Math.log(2 * Math.PI * dispersion / weight) / 2;
    }
}
