package dev.surestep.models.internal.report;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.chart.Figure;
import dev.surestep.models.internal.experiment.Grid;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.experiment.Standing;
import dev.surestep.models.internal.experiment.Study;
import dev.surestep.models.internal.experiment.Yardstick;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** The figures that span problems or settings. Each method returns them under the words that end their file names. */
final class StudyPlots {
    private StudyPlots() {}

    /** Draws the performance profiles of Dolan and Moré (2002), "Benchmarking optimization software with performance profiles". */
    static Map<String, Figure> profiles(Study study) {
        Map<String, Figure> figures = new LinkedHashMap<>();
        figures.put("profile-passes", profile(study, "passes", Standing::passesRatios));
        figures.put("profile-seconds", profile(study, "seconds", Standing::secondsRatios));
        return figures;
    }

    private static Figure profile(Study study, String cost, Function<Standing, double[]> ratios) {
        double largest = study.standings().stream()
                .map(ratios)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .max()
                .orElse(1);
        String title = cost + ", as a multiple of the best solver's";
        Figure.Axis x = largest > 8 ? Figure.Axis.log(title) : Figure.Axis.linear(title);
        List<Figure.Curve> curves = new ArrayList<>();
        for (Standing standing : study.standings()) {
            double[] solved = Arrays.stream(ratios.apply(standing))
                    .filter(Double::isFinite)
                    .sorted()
                    .toArray();
            // A stair has two corners for each problem solved, and one at each end.
            double[] across = new double[2 * solved.length + 2];
            double[] up = new double[across.length];
            Arrays.setAll(
                    across, i -> x.position(i == 0 ? 1 : i == across.length - 1 ? 1.2 * largest : solved[(i - 1) / 2]));
            Arrays.setAll(up, i -> Math.floorDiv(i, 2) / (double) study.shown().size());
            curves.add(Figure.Curve.line(standing.solver(), study.entrants().indexOf(standing.solver()), across, up));
        }
        return new Figure(
                "Performance profile in " + cost, x, Figure.Axis.linear("share of the problems solved"), curves);
    }

    /** Draws the result on one problem against each numeric key that varies, with a curve for each choice of the other settings. */
    static Map<String, Figure> againstKeys(Grid grid, Ranking ranking) {
        Map<String, Map<String, SortedMap<Double, Ranking.Row>>> keys = new LinkedHashMap<>();
        for (Ranking.Row row : ranking.rows().stream()
                .sorted(Comparator.comparingInt(row -> grid.methods().indexOf(row.method())))
                .toList()) {
            for (String key : grid.varyingKeys(row.method())) {
                Map<String, String> others = grid.settings(row.label());
                double value = Text.parse(Objects.toString(others.remove(key), ""));
                if (Double.isFinite(value)) {
                    keys.computeIfAbsent(key, any -> new LinkedHashMap<>())
                            .computeIfAbsent(Grid.label(row.method(), others), any -> new TreeMap<>())
                            .put(value, row);
                }
            }
        }
        Map<String, Figure> figures = new LinkedHashMap<>();
        keys.forEach((key, curves) ->
                add(figures, ranking.problem().name(), key, ranking.yardstick(), curves, grid.methods()));
        return figures;
    }

    /** Draws the result against each penalty that varies, for the problems that differ from this one in nothing else. */
    static Map<String, Figure> againstPenalties(Study study, Ranking ranking) {
        Map<String, Figure> figures = new LinkedHashMap<>();
        for (String key : study.findings().grid().varyingPenalties()) {
            List<Ranking> family = study.shown().stream()
                    .filter(other -> without(key, other).equals(without(key, ranking)))
                    .toList();
            if (family.size() < 2
                    || !family.get(0).problem().name().equals(ranking.problem().name())) {
                continue;
            }
            Map<String, SortedMap<Double, Ranking.Row>> curves = new LinkedHashMap<>();
            study.entrants().forEach(entrant -> curves.put(entrant, new TreeMap<>()));
            for (Ranking member : family) {
                double value = Text.parse(member.problem().settings().getOrDefault(key, "0"));
                member.rows()
                        .forEach(row -> Objects.requireNonNull(curves.get(
                                        study.entrant(row.runs().get(0).cell())))
                                .put(value, row));
            }
            String title =
                    ranking.problem().name().replaceFirst(" (" + key + (key.equals("l2") ? "|C" : "") + ")=\\S+", "");
            add(figures, title, key, ranking.yardstick(), curves, study.entrants());
        }
        return figures;
    }

    private static Map<String, String> without(String key, Ranking ranking) {
        Map<String, String> settings = new HashMap<>(ranking.problem().settings());
        settings.remove(key);
        return settings;
    }

    /** A solver that misses the target has no passes to it, so a second figure gives where each ended. */
    private static void add(
            Map<String, Figure> figures,
            String title,
            String key,
            Yardstick yardstick,
            Map<String, SortedMap<Double, Ranking.Row>> curves,
            List<String> styles) {
        DoubleSummaryStatistics values = curves.values().stream()
                .flatMap(rows -> rows.keySet().stream())
                .mapToDouble(value -> value)
                .summaryStatistics();
        Figure.Axis x = values.getMin() > 0 && values.getMax() >= 10 * values.getMin()
                ? Figure.Axis.log(key)
                : Figure.Axis.linear(key);
        String end = "final " + yardstick.name();
        Map<Figure.Axis, ToDoubleFunction<Ranking.Row>> results = new LinkedHashMap<>();
        results.put(Figure.Axis.log("passes to the target"), Ranking.Row::passes);
        results.put(
                yardstick.floor() > 0 ? Figure.Axis.log(end) : Figure.Axis.linear(end),
                row -> Math.max(yardstick.floor(), row.atEnd()));
        List<String> names = styles.containsAll(curves.keySet()) ? styles : List.copyOf(curves.keySet());
        results.forEach((y, result) -> {
            List<Figure.Curve> drawn = new ArrayList<>();
            curves.forEach((name, rows) -> {
                Plots.Line line = Plots.Line.of(
                        rows.entrySet(),
                        at -> x.position(at.getKey()),
                        at -> y.position(result.applyAsDouble(at.getValue())));
                if (line.x().length > 0) {
                    drawn.add(Figure.Curve.line(name, names.indexOf(name), line.x(), line.y()));
                }
            });
            if (!drawn.isEmpty()) {
                figures.put((y.title().equals(end) ? "final-by-" : "passes-by-") + key, new Figure(title, x, y, drawn));
            }
        });
    }
}
