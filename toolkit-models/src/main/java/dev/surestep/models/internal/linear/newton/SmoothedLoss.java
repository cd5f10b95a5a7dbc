package dev.surestep.models.internal.linear.newton;

import dev.surestep.models.internal.loss.KinkedLoss;
import dev.surestep.models.internal.loss.Loss;

/** A kinked loss with its kink rounded into a parabola of curvature {@code sharpness}: its Moreau envelope. */
record SmoothedLoss(KinkedLoss kinked, double sharpness) implements Loss {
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
            double slope =
                    Math.max(kinked.slopeBelow(target, c), Math.min(kinked.slopeAbove(target, c), sharpness * excess));
            slopes[at + c] = slope;
            loss += slope * (excess - slope / (2 * sharpness));
        }
        return loss;
    }

    @Override
    public double curvature(double score, double slope, double target, int output) {
        return slope == sharpness * (score - kinked.kink(target, output)) ? sharpness : 0;
    }

    @Override
    public double maxCurvature() {
        return sharpness;
    }
}
