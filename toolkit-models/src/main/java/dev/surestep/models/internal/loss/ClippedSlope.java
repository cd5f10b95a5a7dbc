package dev.surestep.models.internal.loss;

/**
 * A loss whose slope, in each output's score, is its excess over a kink divided by a softness and clipped to a range. The loss is then
 * the largest r·excess − softness·r²/2 over that range, on which dual and interior-point methods work.
 */
public interface ClippedSlope extends Loss {
    /** Returns the score at which the loss is zero. */
    double kink(double target, int output);

    /** Returns the least slope, which is not positive and may be infinite. */
    double slopeBelow(double target, int output);

    /** Returns the largest slope, which is not negative and may be infinite. */
    double slopeAbove(double target, int output);

    double softness();

    default double slope(double excess, double target, int output) {
        double free = softness() > 0 ? excess / softness() : excess > 0 ? Double.MAX_VALUE : -Double.MAX_VALUE;
        return Math.max(slopeBelow(target, output), Math.min(slopeAbove(target, output), free));
    }

    /** Returns how far the tangent with some slope lies below the loss, whose own slope is given too. */
    default double aboveTangent(double excess, double own, double slope) {
        return (own - slope) * (excess - softness() * (own + slope) / 2);
    }
}
