package dev.surestep.models.internal.experiment;

import dev.surestep.core.Report;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Comparison;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * The best settings of one method on one problem.
 *
 * @param problem the problem's name
 * @param solver the method's name
 * @param settings its settings
 * @param edges the keys whose value is the least or the largest that was tried
 * @param tried the number of settings tried
 * @param searchPasses the passes of all their runs
 * @param searchSeconds the seconds of all their runs
 */
public record Winner(
        String problem,
        String solver,
        Map<String, String> settings,
        List<String> edges,
        int tried,
        double searchPasses,
        double searchSeconds)
        implements Comparison.Best {

    /** Returns the winner of each method, in the grid's order. */
    static List<Winner> of(Grid grid, Ranking ranking) {
        Map<String, List<Ranking.Row>> rows =
                ranking.rows().stream().collect(Collectors.groupingBy(Ranking.Row::method));
        return grid.methods().stream()
                .map(rows::get)
                .filter(Objects::nonNull)
                .map(family -> of(grid, ranking.problem().name(), family))
                .toList();
    }

    private static Winner of(Grid grid, String problem, List<Ranking.Row> family) {
        String method = family.get(0).method();
        Map<String, String> settings = grid.settings(family.get(0).label());
        List<String> edges = new ArrayList<>();
        for (String key : grid.varyingKeys(method)) {
            double[] values = family.stream()
                    .mapToDouble(row -> Text.parse(grid.settings(row.label()).getOrDefault(key, "")))
                    .toArray();
            DoubleSummaryStatistics range =
                    Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
            if (values[0] == range.getMin() || values[0] == range.getMax()) {
                edges.add(key);
            }
        }
        return new Winner(
                problem,
                method,
                Collections.unmodifiableMap(settings),
                edges,
                family.size(),
                total(family, Report::passes),
                total(family, Report::seconds));
    }

    private static double total(List<Ranking.Row> family, ToDoubleFunction<Report> cost) {
        return family.stream()
                .flatMap(row -> row.runs().stream())
                .mapToDouble(run -> run.figure(cost))
                .filter(Double::isFinite)
                .sum();
    }

    @Override
    public boolean isAtEdge() {
        return !edges.isEmpty();
    }

    @Override
    public String toString() {
        return Text.format(
                        "%s is the best of %d, which took %,.0f passes and %,.1f s in all.",
                        Grid.label(solver, settings), tried, searchPasses, searchSeconds)
                + (isAtEdge()
                        ? " Its " + String.join(" and ", edges) + " is at the edge of the grid; try beyond it."
                        : "");
    }
}
