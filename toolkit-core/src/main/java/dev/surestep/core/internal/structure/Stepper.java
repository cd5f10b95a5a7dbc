package dev.surestep.core.internal.structure;

import dev.surestep.core.Sample;

/**
 * A point that an objective keeps in its own form, so that a gradient step costs only the weights that its rows touch.
 * Steps concern the loss alone; {@link #decay} catches up on the L2 penalty.
 */
public interface Stepper {
    /**
     * The loss on a batch, and what a search needs to know of its gradient.
     *
     * @param value the mean loss
     * @param squaredNorm the squared norm of the mean gradient
     * @param variance the trace of the sample covariance of one row's gradient
     */
    record Slope(double value, double squaredNorm, double variance) {}

    /** Takes the gradient g at the current point x. */
    Slope measure(Sample sample);

    /** Moves to x − stepSize·g, for the x and g last measured, and returns the mean loss there on the same rows. */
    double tryStep(double stepSize);

    /** Returns to the point last measured. */
    void undo();

    /** Returns the strength of the L2 penalty. */
    double l2();

    /** Multiplies the penalised weights by a factor. */
    void decay(double factor);

    /** Returns how many rows cost as much as one sweep over all weights, such as {@link #get} or {@link #decay}. */
    double rowsPerSweep();

    /** Copies the current point into {@code x}. */
    void get(double[] x);

    void set(double[] x);
}
