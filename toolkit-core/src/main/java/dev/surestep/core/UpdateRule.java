package dev.surestep.core;

import java.util.Map;

/**
 * The step of a method of your own, which {@link Solver#of} makes a solver. One instance serves one run, so it may keep
 * a step size, a batch size or momentum in its fields.
 */
@FunctionalInterface
public interface UpdateRule {
    /**
     * Does one iteration from {@code x} and returns the next point, which may be {@code x} changed in place. The oracle
     * ends the run by throwing, so let its exceptions pass.
     */
    double[] step(double[] x, Oracle oracle);

    /** Returns whether the steps apply {@link Oracle#proximal}. If not, an L1 penalty or a constraint is refused. */
    default boolean handlesProximal() {
        return false;
    }

    /** Returns whether {@link Oracle#precondition} applies the searches' preconditioner. The solver then has the key {@code metric}. */
    default boolean usesPreconditioner() {
        return false;
    }

    /** Returns the rule's keys with their defaults. {@link Solver#with} sets them, and {@link Oracle#setting} reads them. */
    default Map<String, Double> settings() {
        return Map.of();
    }
}
