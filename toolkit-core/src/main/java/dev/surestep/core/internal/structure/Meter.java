package dev.surestep.core.internal.structure;

/** Counts work that an objective does for a solver. */
@FunctionalInterface
public interface Meter {
    /** Announces work on this many rows, where a forward product alone counts half. It throws to end the run. */
    void charge(double rows);
}
