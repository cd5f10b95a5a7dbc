package dev.surestep.models.internal.linear.newton;

import dev.surestep.models.internal.loss.KinkedLoss;
import dev.surestep.models.internal.loss.Loss;

/**
 * A kinked loss whose slope is kept inside its range by a logarithmic barrier, as in an interior-point method. Every
 * row has curvature, so a Newton step sees each kink before it meets it. A row's tangent lies at most {@code barrier}
 * below the kinked loss.
 */
record BarrierLoss(KinkedLoss kinked, double barrier) implements Loss {
    /** In units of the barrier: keeps the value positive, which far from the kink falls like a logarithm. */
    private static final double LIFT = 50;

    @Override
    public String name() {
        return kinked.name();
    }

    @Override
    public int outputs() {
        return kinked.outputs();
    }

    @Override
    public boolean classifies() {
        return kinked.classifies();
    }

    @Override
    public double evaluate(double[] scores, int at, double target, double[] slopes) {
        double loss = 0;
        for (int c = 0, outputs = outputs(); c < outputs; c++) {
            double excess = scores[at + c] - kinked.kink(target, c);
            double range = range(target, c);
            double share = share(range * excess);
            double slope = excess > 0
                    ? kinked.slopeAbove(target, c) - share * range
                    : kinked.slopeBelow(target, c) + share * range;
            slopes[at + c] = slope;
            loss += slope * excess + barrier * (LIFT + Math.log(share * (1 - share)));
        }
        return loss;
    }

    private double range(double target, int output) {
        return kinked.slopeAbove(target, output) - kinked.slopeBelow(target, output);
    }

    /** Returns the share of the range that lies between the slope and its nearer end. */
    private double share(double excessTimesRange) {
        double distance = Math.abs(excessTimesRange) / barrier;
        return 2 / (2 + distance + Math.sqrt(distance * distance + 4));
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        double range = range(target, output);
        double share = share(range * (score - kinked.kink(target, output)));
        double both = range * share * (1 - share);
        return both * both / (barrier * (1 - 2 * share * (1 - share)));
    }

    @Override
    public double maxCurvature() {
        return Double.POSITIVE_INFINITY;
    }
}
