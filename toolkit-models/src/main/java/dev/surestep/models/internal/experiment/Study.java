package dev.surestep.models.internal.experiment;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an experiment shows: the solvers ranked on each problem, and summed up over all. */
public final class Study {
    public static final String SAME_SEEDS =
            "The best settings were chosen on the seeds that they are scored on, which flatters them.";
    public static final String RATIOS =
            "A ratio is the geometric mean, over the problems that a solver solved, of its median over the best solver's.";

    private final Findings findings;
    private final boolean isTuned;
    private final List<Ranking> all;
    private final List<Ranking> shown;
    private final List<Standing> standings;

    /** A null target means the default. A tuned study shows only each method's best settings. */
    public Study(Findings findings, @Nullable Double target, boolean isTuned) {
        this.findings = findings;
        this.isTuned = isTuned;
        all = findings.rankings(target);
        shown = isTuned ? all.stream().map(Ranking::best).toList() : all;
        standings = entrants().stream()
                .map(name -> Standing.of(
                        name, shown, row -> entrant(row.runs().get(0).cell())))
                .sorted(Comparator.comparingInt((Standing standing) -> -standing.solved())
                        .thenComparingDouble(standing -> standing.passesRatio().orElse(0)))
                .toList();
    }

    public Findings findings() {
        return findings;
    }

    /** Returns the rankings of all settings. */
    public List<Ranking> all() {
        return all;
    }

    public List<Ranking> shown() {
        return shown;
    }

    /** Returns the names under which solvers are summed up: their methods in a tuned study, and otherwise their labels. */
    public List<String> entrants() {
        return isTuned
                ? findings.grid().methods()
                : List.copyOf(findings.grid().solvers().keySet());
    }

    public String entrant(Cell cell) {
        return isTuned ? cell.method() : cell.label();
    }

    /** Returns the entrants, with those first that solved the most problems in the fewest passes. */
    public List<Standing> standings() {
        return standings;
    }

    /** Returns each method's best settings on each problem, if the study is tuned. */
    public List<Winner> winners() {
        return isTuned
                ? all.stream()
                        .flatMap(ranking -> Winner.of(findings.grid(), ranking).stream())
                        .toList()
                : List.of();
    }

    /** Returns sentences on the search for the best settings on a problem. */
    public List<String> tuning(Ranking ranking) {
        List<String> lines = new ArrayList<>(winners().stream()
                .filter(winner -> winner.problem().equals(ranking.problem().name()) && winner.tried() > 1)
                .map(Winner::toString)
                .toList());
        if (!lines.isEmpty()) {
            lines.add(SAME_SEEDS);
        }
        return lines;
    }

    /** Returns the standings as text, headings first. */
    public List<List<String>> table() {
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("solver", "solved", "passes ratio", "seconds ratio"));
        for (Standing standing : standings) {
            table.add(List.of(
                    standing.solver(),
                    standing.solved() + " of " + shown.size(),
                    Ranking.spell("%,.2f", standing.passesRatio().orElse(Double.NaN)),
                    Ranking.spell("%,.2f", standing.secondsRatio().orElse(Double.NaN))));
        }
        return table;
    }
}
