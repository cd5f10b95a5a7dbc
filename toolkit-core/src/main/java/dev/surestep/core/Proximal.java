package dev.surestep.core;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.NoProximal;

/** A convex penalty or constraint h, which solvers handle through its proximal operator instead of a gradient. */
public interface Proximal {
    /** Returns h(x), which is positive infinity where a constraint is broken. */
    double value(double[] x);

    /** Replaces {@code x} by the u that minimises h(u) + ‖u − x‖² / (2·stepSize). */
    void apply(double[] x, double stepSize);

    /** Returns h = 0. */
    static Proximal none() {
        return NoProximal.INSTANCE;
    }

    /** Returns h(x) = strength·‖x‖₁, which makes entries exactly zero. */
    static Proximal l1(double strength) {
        return new L1Penalty(Checks.nonNegative("l1", strength), 0);
    }
}
