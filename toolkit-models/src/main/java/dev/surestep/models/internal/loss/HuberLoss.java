package dev.surestep.models.internal.loss;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;

/** (z − y)²/2 for errors up to the threshold δ, and straight beyond it. */
public record HuberLoss(double threshold) implements ClippedSlope {
    public HuberLoss {
        Checks.positive("the threshold of the huber loss", threshold);
    }

    @Override
    public String name() {
        return "huber=" + Text.number(threshold);
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double error = scores[at] - target;
        double slope = Math.max(-threshold, Math.min(threshold, error));
        slopes[at] = slope;
        return slope * (error - slope / 2);
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        return Math.abs(slope) < threshold ? 1 : 0;
    }

    @Override
    public double maxCurvature() {
        return 1;
    }

    @Override
    public double kink(double target, int output) {
        return target;
    }

    @Override
    public double slopeBelow(double target, int output) {
        return -threshold;
    }

    @Override
    public double slopeAbove(double target, int output) {
        return threshold;
    }

    @Override
    public double softness() {
        return 1;
    }
}
