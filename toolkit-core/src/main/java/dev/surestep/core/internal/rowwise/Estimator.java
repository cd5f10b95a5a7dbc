package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.driver.State;

/** What sets one variance-reduced method apart: its estimate of the gradient, and the step along it. */
interface Estimator {
    /**
     * The constants of one epoch.
     *
     * @param batch the rows in one step
     * @param smoothness L(b)
     * @param stepSize η
     */
    record Pace(long batch, double smoothness, double stepSize) {}

    /** Starts an epoch from x, which it may change. {@code gradient} is ∇f(x) if {@link #needsGradient} asked. */
    void begin(double[] x, double[] gradient, Pace pace);

    /** Takes one step on the batch that the seed draws; returns false to end the epoch early. */
    boolean move(long seed);

    /** Returns the point from which the next epoch starts. */
    double[] end();

    default boolean needsGradient() {
        return true;
    }

    /** Returns whether {@link #end} gives an average, which has lost the zeros that a proximal step makes. */
    default boolean averages() {
        return false;
    }

    /** Drops what earlier epochs left, after one that raised the objective. */
    default void forget() {}

    /** Saves or restores what lasts from one epoch to the next. */
    default void saveOrRestore(State state) {}
}
