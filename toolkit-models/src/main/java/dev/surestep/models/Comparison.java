package dev.surestep.models;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.experiment.Study;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The runs of an {@link Experiment}, with its solvers ranked by the work that they took to reach a target. */
public final class Comparison {
    private final List<Experiment.Run> runs;
    private final int reused;
    private final List<Best> best;
    private final List<Summary> summary;
    private final String text;

    /** The best settings of one solver on one problem. Surestep implements this interface; later releases may add methods. */
    public interface Best {
        /** Returns the problem's name. */
        String problem();

        /** Returns the solver's name, without its settings. */
        String solver();

        /** Returns the values of its keys. */
        Map<String, String> settings();

        /** Returns whether a value is the least or the largest that was tried, so that a better one may lie beyond it. */
        boolean isAtEdge();

        /** Returns the passes that all the solver's settings and seeds took on this problem. */
        double searchPasses();
    }

    /** One solver over all problems. Surestep implements this interface; later releases may add methods. */
    public interface Summary {
        /** Returns the solver's name, with its settings unless only the best ones count. */
        String solver();

        /** Returns the number of problems on which most of its runs reached the target. */
        int solved();

        /** Returns the geometric mean, over those problems, of its median passes over the best solver's. */
        OptionalDouble passesRatio();

        /** Returns the same for its seconds. */
        OptionalDouble secondsRatio();
    }

    Comparison(List<Experiment.Run> runs, Study study) {
        this.runs = runs;
        reused = study.findings().reused();
        best = List.copyOf(study.winners());
        summary = List.copyOf(study.standings());
        StringJoiner parts = new StringJoiner(System.lineSeparator());
        for (Ranking ranking : study.shown()) {
            parts.add(Text.format(
                    "%s: passes and seconds to %s%s%n%n%s%n%n%s%n",
                    ranking.problem().name(),
                    ranking.yardstick().goal(),
                    study.findings().grid().repeats() > 1 ? ", median over the seeds" : "",
                    Text.table(ranking.table(), true),
                    Stream.concat(Stream.of(ranking.yardstick().basis()), study.tuning(ranking).stream())
                            .collect(Collectors.joining(System.lineSeparator()))));
        }
        if (study.shown().size() > 1) {
            parts.add(Text.format("All problems%n%n%s%n%n%s%n", Text.table(study.table(), false), Study.RATIOS));
        }
        text = parts.toString();
    }

    /** Returns the runs that ended, by problem, solver and seed. */
    public List<Experiment.Run> runs() {
        return runs;
    }

    /** Returns how many of the runs were already in the folder. */
    public int reused() {
        return reused;
    }

    /** Returns each solver's best settings on each problem, after {@link Experiment#withBestSettings}. */
    public List<Best> best() {
        return best;
    }

    /** Returns each solver's standing over all problems, with those first that solved the most in the fewest passes. */
    public List<Summary> summary() {
        return summary;
    }

    /** Returns a table for each problem, with the best solver first, and one over all problems. */
    @Override
    public String toString() {
        return text;
    }
}
