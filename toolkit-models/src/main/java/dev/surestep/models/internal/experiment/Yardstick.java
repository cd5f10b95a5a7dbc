package dev.surestep.models.internal.experiment;

import dev.surestep.core.Report;
import dev.surestep.core.internal.Text;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the runs on one problem are measured: by the distance to the optimum, or for a network by its score.
 *
 * @param name what is measured
 * @param measure the measure at a point of a trace
 * @param target the value that a run must reach
 * @param rises whether larger is better
 * @param floor the smallest value that is told from zero
 * @param basis sentences on what the measure and the target rest on
 */
public record Yardstick(
        String name, ToDoubleFunction<Point> measure, double target, boolean rises, double floor, String basis) {
    private static final double STANDARD_DISTANCE = 1e-4;
    private static final double SCORE_SLACK = 0.01;

    /** The optimum is the best objective that any run saw; every certificate then bounds how far below it the truth is. */
    static Yardstick ofDistances(Grid grid, List<Outcome> runs, @Nullable Report reference, @Nullable Double target) {
        Case source = runs.get(0).cell().problem().source();
        // The report of a noisy run has only an estimate, which may lie below the optimum.
        boolean isNoisy = source.exactMean() != null;
        List<Report> reports = Stream.concat(
                        Stream.ofNullable(reference),
                        runs.stream().map(Outcome::report).filter(report -> report != null && !isNoisy))
                .toList();
        double best = DoubleStream.concat(
                        reports.stream().mapToDouble(Report::objective),
                        runs.stream().flatMap(run -> run.trace().stream()).mapToDouble(Point::objective))
                .filter(Double::isFinite)
                .min()
                .orElse(Double.NaN);
        OptionalDouble bound = reports.stream()
                .filter(report -> report.relativeGap().isPresent())
                .mapToDouble(
                        report -> report.objective() * (1 - report.relativeGap().getAsDouble()))
                .max();
        // A user's function may have its optimum at 0, or any constant added, so there the start sets the scale.
        boolean fromStart = bound.isEmpty() && source instanceof ObjectiveCase;
        double span = fromStart ? first(runs) - best : Math.abs(best);
        double scale = span > 0 && Double.isFinite(span) ? span : 1;
        double goal = target != null ? target : Math.max(STANDARD_DISTANCE, grid.loosest("tolerance"));
        double floor = Math.min(grid.resolution(), goal / 10);
        double doubt = bound.isPresent() ? Math.max(1e-15, (best - bound.getAsDouble()) / scale) : Double.NaN;
        String basis = Text.format(
                "Distance is (F - F*) / %s, with F* = %.12g, ", fromStart ? "(F at the start - F*)" : "F*", best);
        if (doubt <= floor) {
            basis += Text.format(
                    "certified to %.0e%s.", doubt, reference == null ? "" : " with the help of a tight run of auto");
        } else if (bound.isPresent()) {
            basis += Text.format(
                    "the best value seen. It is certified only to %.0e, so smaller distances may flatter.", doubt);
        } else if (isNoisy) {
            basis +=
                    "the best value seen, also by a tight run of auto without the noise. F is the exact mean, so a bias shows.";
        } else {
            basis += "the best value seen. This problem has no certificate, so the true optimum may be lower.";
        }
        return new Yardstick(
                "distance", point -> Math.max(0, point.objective() - best) / scale, goal, false, floor, basis);
    }

    private static double first(List<Outcome> runs) {
        return runs.stream()
                .flatMap(run -> run.trace().stream())
                .mapToDouble(Point::objective)
                .findFirst()
                .orElse(Double.NaN);
    }

    static Yardstick ofScores(CheckedCase.Scoring scoring, List<Outcome> runs, @Nullable Double target) {
        boolean rises = scoring.isAccuracy();
        DoubleSummaryStatistics finals =
                runs.stream().collect(Collectors.groupingBy(run -> run.cell().label())).values().stream()
                        .mapToDouble(seeds -> Ranking.median(seeds.stream()
                                .flatMap(run -> run.end().stream())
                                .mapToDouble(Point::score)))
                        .filter(Double::isFinite)
                        .summaryStatistics();
        double standard = rises ? finals.getMax() - SCORE_SLACK : finals.getMin() * (1 + SCORE_SLACK);
        String basis = "A network has no known optimum, so runs are measured by their " + scoring.name() + "."
                + (target != null
                        ? ""
                        : " The target is " + (rises ? "0.01 below" : "1% above") + " the best solver's final median.");
        return new Yardstick(scoring.name(), Point::score, target != null ? target : standard, rises, 0, basis);
    }

    /** Returns where a run's trace first meets the target, on some clock; infinite if it never does. */
    public double reached(Outcome run, ToDoubleFunction<Point> clock) {
        return run.trace().stream()
                .filter(point ->
                        rises ? measure.applyAsDouble(point) >= target : measure.applyAsDouble(point) <= target)
                .mapToDouble(clock)
                .findFirst()
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** Returns the measure at the end of a run; NaN if it failed. */
    public double atEnd(Outcome run) {
        return run.end().map(measure::applyAsDouble).orElse(Double.NaN);
    }

    public String spell(double value) {
        if (!Double.isFinite(value)) {
            return "-";
        }
        return floor == 0
                ? Text.format("%.4g", value)
                : value < floor ? Text.format("< %.0e", floor) : Text.format("%.1e", value);
    }

    /** Returns the target in words, such as {@code distance 1.0e-04}. */
    public String goal() {
        return name + " " + spell(target);
    }
}
