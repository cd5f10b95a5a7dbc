package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;

/**
 * The noise that is new at every point, so that two points share none of it even on one draw. It shows in the same draws
 * at two points a rounding error apart.
 *
 * @param value the standard deviation of one draw's value
 * @param gradient the root of the summed variances of one draw's gradient
 */
public record Noise(double value, double gradient) {
    public static final Noise NONE = new Noise(0, 0);

    /** Measures it at x, where the sample has given the estimate {@code at}. */
    public static Noise measure(Run run, double[] x, Sample sample, Estimate at) {
        double[] beside = Vectors.nudged(x, 1);
        Estimate change = run.change(x, beside, sample);
        Noise noise = new Noise(
                Math.sqrt((change.valueVariance() + change.value() * change.value()) / 2),
                ofGradient(run, x, sample, at));
        return Double.isFinite(noise.value) ? noise : NONE;
    }

    /** Measures the gradient's part alone. */
    public static double ofGradient(Run run, double[] x, Sample sample, Estimate at) {
        double[] gradient = run.trial(Vectors.nudged(x, 1), sample).gradient();
        double noise = Math.sqrt(Vectors.squaredDistance(gradient, at.gradient()) * sample.size() / 2);
        return Double.isFinite(noise) ? noise : 0;
    }
}
