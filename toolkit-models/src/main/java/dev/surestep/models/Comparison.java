package dev.surestep.models;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.experiment.Ranking;
import java.util.List;
import java.util.stream.Collectors;

/** The runs of an {@link Experiment}, with its solvers ranked by the work that they took to reach a target. */
public final class Comparison {
    private final List<Experiment.Run> runs;
    private final String text;

    Comparison(List<Experiment.Run> runs, List<Ranking> rankings, int repeats) {
        this.runs = runs;
        text = rankings.stream()
                .map(ranking -> Text.format(
                        "%s: passes and seconds to %s%s%n%n%s%n%n%s%n",
                        ranking.problem().name(),
                        ranking.yardstick().goal(),
                        repeats > 1 ? ", median over the seeds" : "",
                        Text.table(ranking.table(), true),
                        ranking.yardstick().basis()))
                .collect(Collectors.joining(System.lineSeparator()));
    }

    /** Returns the runs that ended, by problem, solver and seed. */
    public List<Experiment.Run> runs() {
        return runs;
    }

    /** Returns a table for each problem, with the best solver first. */
    @Override
    public String toString() {
        return text;
    }
}
