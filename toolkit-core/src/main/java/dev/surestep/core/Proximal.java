package dev.surestep.core;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.objectives.Constraints;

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
        // Released checkpoints hold this description.
        return Separable.ofL1(
                PerEntry.all(Checks.nonNegative("l1", strength)), "L1Penalty[strength=" + strength + ", exempt=0]");
    }

    /** Returns the constraint that every entry lies from {@code lower} to {@code upper}, which may be infinite. */
    static Proximal box(double lower, double upper) {
        return Constraints.box(lower, upper);
    }

    /** Returns the constraint that each entry lies within its own bounds, which may be infinite. */
    static Proximal box(double[] lower, double[] upper) {
        return Constraints.box(lower, upper);
    }

    /** Returns the constraint that no entry is negative. */
    static Proximal nonNegative() {
        return box(0, Double.POSITIVE_INFINITY);
    }

    /** Returns the constraint ‖x‖₂ ≤ radius. */
    static Proximal l2Ball(double radius) {
        return Constraints.l2Ball(Checks.positive("the radius", radius));
    }

    /** Returns the constraint ‖x‖₁ ≤ radius. */
    static Proximal l1Ball(double radius) {
        return Constraints.l1Ball(Checks.positive("the radius", radius));
    }

    /** Returns the constraint that no entry is negative and their sum is 1. */
    static Proximal simplex() {
        return Constraints.simplex();
    }
}
