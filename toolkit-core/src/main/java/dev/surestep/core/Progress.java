package dev.surestep.core;

import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What a listener sees at the start of a run, after each iteration and at the end. It is valid only during the call,
 * and prints as one line for a log.
 * Surestep implements this interface; later releases may add methods.
 */
public interface Progress {
    /** Returns the number of iterations so far. */
    long iteration();

    /** Returns the passes so far. */
    double passes();

    /** Returns the seconds so far, without the time spent in listeners. */
    double seconds();

    /** Returns the step size of the last iteration. */
    double stepSize();

    /** Returns the rows behind the last iteration's gradient. */
    long gradientBatch();

    /** Returns the rows behind the last iteration's values, or 0 if it needed none. */
    long functionBatch();

    /** Returns the latest relative gap, if there is a certificate. Until the run ends it may be an estimate. */
    OptionalDouble relativeGap();

    /** Returns a network's latest loss on its held-back rows. */
    default OptionalDouble validationLoss() {
        return OptionalDouble.empty();
    }

    /** Returns what an adaptive search did in the last iteration. */
    default Optional<StepControl> stepControl() {
        return Optional.empty();
    }

    /** Returns what the steps are preconditioned by: {@code hessian}, {@code kronecker}, {@code scaling} or {@code none}. */
    default String preconditioner() {
        return "none";
    }

    /** Returns a copy of the current point. */
    double[] point();

    /** Evaluates the objective at the current point, on all rows or by a stream's known mean. This counts in neither passes nor seconds. */
    double objective();

    /** Returns whether this is the last call, in which the point is the one that the run returns. */
    boolean isLast();
}
