package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.driver.State;
import org.jspecify.annotations.Nullable;

/** Where a search's metric M comes from. Its scale makes a step of 1 about right. */
interface MetricSource {
    /** What kind of matrix a search steps in, on which its defaults depend. */
    enum Kind {
        PLAIN,
        HESSIAN,
        KRONECKER
    }

    Kind kind();

    /**
     * Brings the metric up to date, if that is due, before an iteration's rows are drawn.
     *
     * @param batch the rows that the last gradient needed
     * @return whether the metric has changed so much that momentum no longer suits it
     */
    boolean renew(double[] x, long batch);

    /** Returns whether there is an estimate that stands out from its own error. */
    default boolean isReady() {
        return true;
    }

    /** Returns M⁻¹·vector. */
    double[] solve(double[] vector);

    /** Returns the step that minimises gᵀs + sᵀMs/(2α) plus the proximal term, or null if there is no such term. */
    default @Nullable ProximalStep proximalStep(double[] x, double[] gradient, double stepSize) {
        return null;
    }

    /** Returns the gradient mapping of the step from y, up to a factor. */
    default double[] mapping(double[] y, double[] gradient, double[] to) {
        return gradient;
    }

    /** Returns whether the metric has all the curvature that it can have from gradients alone. */
    default boolean isComplete() {
        return false;
    }

    /** Returns the fewest rows that a batch in this metric should start from. */
    default long leastBatch() {
        return 0;
    }

    /** Takes note of a poor step. */
    default void distrust() {}

    /** Takes note of a gradient at x and of the step along it. */
    default void learn(double[] x, Estimate at, ProximalStep step) {}

    /** Puts what {@link #learn} has seen to use. This changes the metric, as a renewal does. */
    default void refine() {}

    void saveOrRestore(State state);
}
