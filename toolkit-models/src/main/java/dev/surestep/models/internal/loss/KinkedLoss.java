package dev.surestep.models.internal.loss;

/** A loss that, in each output's score, is zero at one point and straight on both sides of it. */
public interface KinkedLoss extends ClippedSlope {
    @Override
    default double softness() {
        return 0;
    }

    @Override
    default double evaluate(double[] scores, int at, double target, double[] slopes) {
        double loss = 0;
        for (int c = 0; c < outputs(); c++) {
            double excess = scores[at + c] - kink(target, c);
            double slope = excess > 0 ? slopeAbove(target, c) : excess < 0 ? slopeBelow(target, c) : 0;
            slopes[at + c] = slope;
            loss += slope * excess;
        }
        return loss;
    }

    @Override
    default double maxCurvature() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    default boolean isSmooth() {
        return false;
    }
}
