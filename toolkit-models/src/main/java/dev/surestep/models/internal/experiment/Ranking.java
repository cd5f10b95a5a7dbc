package dev.surestep.models.internal.experiment;

import dev.surestep.core.Report;
import dev.surestep.core.internal.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The solvers on one problem, in the order in which they reach a target.
 *
 * @param problem the problem
 * @param runs its runs
 * @param yardstick the measure and its target
 */
public record Ranking(CheckedCase problem, List<Outcome> runs, Yardstick yardstick) {
    /**
     * One solver's medians over its seeds.
     *
     * @param label the solver
     * @param runs its runs
     * @param reached how many of them met the target
     * @param passes the passes to the target; infinite unless most runs met it
     * @param seconds the seconds to the target, likewise
     * @param atEnd the measure at the end
     */
    public record Row(String label, List<Outcome> runs, long reached, double passes, double seconds, double atEnd) {
        public String method() {
            return runs.get(0).cell().method();
        }

        /** Returns what ended the runs, such as {@code 2 converged, 1 max-passes}. */
        public String stops() {
            Map<String, Long> counts =
                    runs.stream().collect(Collectors.groupingBy(Outcome::stop, TreeMap::new, Collectors.counting()));
            return counts.entrySet().stream()
                    .map(count -> (counts.size() == 1 ? "" : count.getValue() + " ") + count.getKey())
                    .collect(Collectors.joining(", "));
        }
    }

    /** Returns the runs of each solver, in the grid's order. */
    public Map<String, List<Outcome>> bySolver() {
        return runs.stream()
                .collect(Collectors.groupingBy(run -> run.cell().label(), LinkedHashMap::new, Collectors.toList()));
    }

    /** Returns the solvers by passes to the target, and those that miss it by where they ended. */
    public List<Row> rows() {
        return bySolver().entrySet().stream()
                .map(solver -> row(solver.getKey(), solver.getValue()))
                .sorted(Comparator.comparingDouble(Row::passes)
                        .thenComparingDouble(row -> yardstick.rises() ? -row.atEnd() : row.atEnd()))
                .toList();
    }

    /** Returns the ranking of each method's best settings. */
    public Ranking best() {
        Map<String, String> winners = new HashMap<>();
        rows().forEach(row -> winners.putIfAbsent(row.method(), row.label()));
        return new Ranking(
                problem,
                runs.stream()
                        .filter(run -> winners.containsValue(run.cell().label()))
                        .toList(),
                yardstick);
    }

    private Row row(String label, List<Outcome> seeds) {
        return new Row(
                label,
                seeds,
                seeds.stream()
                        .filter(run -> Double.isFinite(yardstick.reached(run, Point::passes)))
                        .count(),
                median(seeds.stream().mapToDouble(run -> yardstick.reached(run, Point::passes))),
                median(seeds.stream().mapToDouble(run -> yardstick.reached(run, Point::seconds))),
                median(seeds.stream().mapToDouble(yardstick::atEnd)));
    }

    /** Returns the ranking as text, headings first. */
    public List<List<String>> table() {
        List<Row> rows = rows();
        List<List<String>> table = new ArrayList<>();
        table.add(List.of(
                "solver",
                "passes",
                "rank",
                "seconds",
                "rank",
                "reached",
                "final " + yardstick.name(),
                "total passes",
                "preconditioner",
                "stop"));
        for (Row row : rows) {
            table.add(List.of(
                    row.label(),
                    spell(row.passes() < 1 ? "%.2g" : "%,.1f", row.passes()),
                    rank(rows, row, Row::passes),
                    spell("%,.3f", row.seconds()),
                    rank(rows, row, Row::seconds),
                    row.reached() + " of " + row.runs().size(),
                    yardstick.spell(row.atEnd()),
                    spell("%,.1f", median(row.runs().stream().mapToDouble(run -> run.figure(Report::passes)))),
                    row.runs().stream()
                            .flatMap(run -> Stream.of(run.preconditioner().split("/")))
                            .filter(name -> !name.isEmpty())
                            .distinct()
                            .collect(Collectors.joining("/")),
                    row.stops()));
        }
        return table;
    }

    private static String rank(List<Row> rows, Row row, ToDoubleFunction<Row> cost) {
        double own = cost.applyAsDouble(row);
        return Double.isFinite(own)
                ? Long.toString(1
                        + rows.stream()
                                .mapToDouble(cost)
                                .filter(other -> other < own)
                                .count())
                : "-";
    }

    /** Spells a number, or a dash if there is none. */
    public static String spell(String pattern, double value) {
        return Double.isFinite(value) ? Text.format(pattern, value) : "-";
    }

    /** Returns the median of the values that are not NaN, or NaN if there is none. */
    public static double median(DoubleStream values) {
        double[] sorted = values.filter(value -> !Double.isNaN(value)).sorted().toArray();
        return sorted.length == 0 ? Double.NaN : (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
