package dev.surestep.models.internal.experiment;

import dev.surestep.core.Solver;

/**
 * One run of the grid.
 *
 * @param id its name in the folder, which is the same whenever the grid is
 * @param problem what it fits
 * @param label the solver's name, with the settings that tell it from the others
 * @param solver the solver, with this run's seed
 * @param repeat which of the repeats it is, from 0
 */
public record Cell(String id, CheckedCase problem, String label, Solver solver, int repeat) {
    public long seed() {
        return Grid.seed(solver);
    }

    @Override
    public String toString() {
        return problem.name() + ", " + label + ", seed " + seed();
    }
}
