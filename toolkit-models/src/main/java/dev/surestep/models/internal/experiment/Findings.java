package dev.surestep.models.internal.experiment;

import dev.surestep.core.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The results of an experiment.
 *
 * @param grid what was to run
 * @param outcomes the runs that ended, in the grid's order
 * @param planned the number of runs in the grid
 * @param reused the number of them that were already in the folder
 * @param references the tight run of each problem that has one, by the problem's name
 */
public record Findings(Grid grid, List<Outcome> outcomes, int planned, int reused, Map<String, Report> references) {
    /** Ranks the solvers on each problem that has a run; a null target means the default. It needs traces. */
    public List<Ranking> rankings(@Nullable Double target) {
        List<Ranking> rankings = new ArrayList<>();
        for (CheckedCase problem : grid.problems()) {
            List<Outcome> runs = outcomes.stream()
                    .filter(run -> run.cell().problem().name().equals(problem.name()))
                    .toList();
            if (!runs.isEmpty()) {
                Yardstick yardstick = problem.scoring() != null
                        ? Yardstick.ofScores(problem.scoring(), runs, target)
                        : Yardstick.ofDistances(grid, runs, references.get(problem.name()), target);
                rankings.add(new Ranking(problem, runs, yardstick));
            }
        }
        return rankings;
    }
}
