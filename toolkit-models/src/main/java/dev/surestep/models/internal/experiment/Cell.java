package dev.surestep.models.internal.experiment;

import dev.surestep.core.Solver;
import java.nio.charset.StandardCharsets;
import java.util.TreeMap;
import java.util.UUID;

/**
 * One run of the grid.
 *
 *
 * @param problem what it fits
 * @param label the solver's name, with the settings that tell it from the others
 * @param solver the solver, with this run's seed
 * @param repeat which of the repeats it is, from 0
 */
public record Cell(CheckedCase problem, String label, Solver solver, int repeat) {
    /** Returns its name in the folder, which does not depend on what else the grid holds. */
    String id() {
        String run = problem.name() + "\n" + new TreeMap<>(solver.settings());
        return (repeat < 0 ? "reference-" : "") + UUID.nameUUIDFromBytes(run.getBytes(StandardCharsets.UTF_8));
    }

    /** Returns the solver's name without its settings. */
    public String method() {
        return solver.name();
    }

    public long seed() {
        return solver.seed();
    }

    @Override
    public String toString() {
        return problem.name() + ", " + label + ", seed " + seed();
    }
}
