package dev.surestep.models.internal.report;

import dev.surestep.models.internal.chart.Figure;
import dev.surestep.models.internal.experiment.Cell;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Point;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.experiment.Yardstick;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;

/** The figures of one problem. Each line is the median over the seeds, in a band from the least to the largest. */
final class Plots {
    private static final int MOST_POINTS = 150;
    /** When the longest run takes this many times the first rough answer, only a logarithmic axis shows both. */
    private static final double SPREAD_FOR_LOG = 30;

    /** A rough answer has this share of its run's fall in the objective still to come. */
    private static final double ROUGH = 0.1;

    private final Ranking ranking;
    private final ToIntFunction<Cell> style;
    private final Map<String, Figure> figures = new LinkedHashMap<>();

    private Plots(Ranking ranking, ToIntFunction<Cell> style) {
        this.ranking = ranking;
        this.style = style;
    }

    /** Returns the figures under the words that end their file names. */
    static Map<String, Figure> of(Ranking ranking, ToIntFunction<Cell> style) {
        Plots plots = new Plots(ranking, style);
        if (ranking.problem().network()) {
            plots.network();
        } else {
            plots.distance();
        }
        plots.steps();
        return plots.figures;
    }

    private void distance() {
        Yardstick yardstick = ranking.yardstick();
        Figure.Axis axis = Figure.Axis.log("relative distance to the optimum")
                .within(yardstick.floor(), Math.max(10 * yardstick.floor(), 10 * atStart(yardstick.measure())));
        againstWork(
                "distance",
                axis,
                point -> Math.max(yardstick.floor(), yardstick.measure().applyAsDouble(point)));
    }

    private void network() {
        againstWork(
                "loss",
                Figure.Axis.log("training loss").within(Double.MIN_NORMAL, 2 * atStart(Point::objective)),
                Point::objective);
        // The first points are near chance, and would squeeze the part that matters against the edge.
        Yardstick yardstick = ranking.yardstick();
        DoubleSummaryStatistics ends = ranking.runs().stream()
                .mapToDouble(yardstick::atEnd)
                .filter(Double::isFinite)
                .summaryStatistics();
        Figure.Axis axis = Figure.Axis.linear(yardstick.name());
        againstWork(
                "score",
                yardstick.rises()
                        ? axis.within(Math.min(ends.getMin(), ends.getMax() - 0.1) - 0.02, 1)
                        : axis.within(0, 2 * ends.getMax()),
                Point::score);
    }

    private void steps() {
        Figure.Axis iterations = Figure.Axis.log("iterations");
        add(
                "gradient-batch",
                iterations,
                Point::iteration,
                Figure.Axis.log("rows behind the gradient"),
                Point::gradientBatch);
        if (ranking.runs().stream()
                .flatMap(run -> run.trace().stream())
                .anyMatch(point -> point.functionBatch() > 0 && point.functionBatch() != point.gradientBatch())) {
            add(
                    "function-batch",
                    iterations,
                    Point::iteration,
                    Figure.Axis.log("rows behind the function values"),
                    Point::functionBatch);
        }
        add("step", iterations, Point::iteration, Figure.Axis.log("step size"), Point::stepSize);
    }

    private double atStart(ToDoubleFunction<Point> value) {
        return ranking.runs().stream()
                .flatMap(run -> run.trace().stream().limit(1))
                .mapToDouble(value)
                .max()
                .orElse(1);
    }

    private void againstWork(String name, Figure.Axis axis, ToDoubleFunction<Point> value) {
        add(name + "-passes", clock("passes over the data", Point::passes), Point::passes, axis, value);
        add(name + "-seconds", clock("seconds", Point::seconds), Point::seconds, axis, value);
    }

    private Figure.Axis clock(String title, ToDoubleFunction<Point> clock) {
        DoubleSummaryStatistics ends = ranking.bySolver().values().stream()
                .mapToDouble(runs -> Ranking.median(
                        runs.stream().flatMap(run -> run.end().stream()).mapToDouble(clock)))
                .filter(end -> end > 0)
                .summaryStatistics();
        double early = ranking.bySolver().values().stream()
                .mapToDouble(runs -> Ranking.median(runs.stream()
                        .flatMap(run -> rough(run.trace()).stream())
                        .mapToDouble(clock)))
                .filter(time -> time > 0)
                .reduce(ends.getMin(), Math::min);
        return ends.getMax() > SPREAD_FOR_LOG * early
                ? Figure.Axis.log(title).within(early / SPREAD_FOR_LOG, Double.MAX_VALUE)
                : Figure.Axis.linear(title);
    }

    private static Optional<Point> rough(List<Point> trace) {
        if (trace.isEmpty()) {
            return Optional.empty();
        }
        double last = trace.get(trace.size() - 1).objective();
        double enough = last + ROUGH * (trace.get(0).objective() - last);
        return trace.stream().filter(point -> point.objective() <= enough).findFirst();
    }

    private void add(
            String name, Figure.Axis x, ToDoubleFunction<Point> across, Figure.Axis y, ToDoubleFunction<Point> up) {
        ToDoubleFunction<Point> xOf = point -> x.position(across.applyAsDouble(point));
        ToDoubleFunction<Point> yOf = point -> y.position(up.applyAsDouble(point));
        List<Figure.Curve> curves = new ArrayList<>();
        ranking.bySolver().forEach((label, runs) -> {
            List<Line> lines = runs.stream()
                    .map(run -> Line.of(path(run), xOf, yOf))
                    .filter(line -> line.x().length > 0)
                    .toList();
            if (!lines.isEmpty()) {
                curves.add(summary(label, style.applyAsInt(runs.get(0).cell()), lines));
            }
        });
        if (!curves.isEmpty()) {
            figures.put(name, new Figure(ranking.problem().name(), x, y, curves));
        }
    }

    /** A network ends by going back to its best point, which is no part of its way. */
    private List<Point> path(Outcome run) {
        List<Point> trace = run.trace();
        return ranking.problem().network() && trace.size() > 2 ? trace.subList(0, trace.size() - 1) : trace;
    }

    /** A run that has ended keeps its last value, and the curve ends where the median run does. */
    static Figure.Curve summary(String label, int style, List<Line> lines) {
        double end = lines.stream().mapToDouble(Line::end).sorted().toArray()[lines.size() / 2];
        double[] all = lines.stream()
                .flatMapToDouble(line -> Arrays.stream(line.x()))
                .filter(x -> x <= end)
                .sorted()
                .distinct()
                .toArray();
        int count = Math.min(MOST_POINTS, all.length);
        double[] x = new double[count];
        double[] middle = new double[count];
        double[] low = new double[count];
        double[] high = new double[count];
        for (int i = 0; i < count; i++) {
            double at = all[(int) ((all.length - 1L) * i / Math.max(1, count - 1))];
            double[] values =
                    lines.stream().mapToDouble(line -> line.at(at)).sorted().toArray();
            x[i] = at;
            middle[i] = Ranking.median(Arrays.stream(values));
            low[i] = values[0];
            high[i] = values[values.length - 1];
        }
        return new Figure.Curve(label, style, x, middle, low, high);
    }

    /** One run's finite points, with x rising. */
    record Line(double[] x, double[] y) {
        static <T> Line of(Collection<T> trace, ToDoubleFunction<T> xOf, ToDoubleFunction<T> yOf) {
            TreeMap<Double, Double> points = new TreeMap<>();
            for (T point : trace) {
                if (Double.isFinite(xOf.applyAsDouble(point)) && Double.isFinite(yOf.applyAsDouble(point))) {
                    points.put(xOf.applyAsDouble(point), yOf.applyAsDouble(point));
                }
            }
            return new Line(
                    points.keySet().stream().mapToDouble(x -> x).toArray(),
                    points.values().stream().mapToDouble(y -> y).toArray());
        }

        double end() {
            return x[x.length - 1];
        }

        double at(double position) {
            int found = Arrays.binarySearch(x, position);
            int after = found >= 0 ? found : -found - 1;
            if (found >= 0 || after == 0 || after == x.length) {
                return y[Math.min(after, x.length - 1)];
            }
            return y[after - 1] + (y[after] - y[after - 1]) * (position - x[after - 1]) / (x[after] - x[after - 1]);
        }
    }
}
