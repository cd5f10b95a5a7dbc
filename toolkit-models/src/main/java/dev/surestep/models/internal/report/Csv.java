package dev.surestep.models.internal.report;

import dev.surestep.core.Report;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.SearchStep;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.experiment.Grid;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Point;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.experiment.Standing;
import dev.surestep.models.internal.experiment.Study;
import dev.surestep.models.internal.experiment.Yardstick;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables of an experiment as CSV. A number that is absent or not finite leaves its cell empty. */
final class Csv {
    private static final Set<Metric> FIRST_METRICS = EnumSet.range(Metric.ACCURACY, Metric.R2);
    /** These come after the reason, so that every released column keeps its position. */
    private static final Set<Metric> LATER_METRICS = EnumSet.range(Metric.MAE, Metric.LOSS);

    private final StringBuilder text;

    private Csv(String headings, Stream<String> usersHeadings) {
        text = new StringBuilder(headings).append(',');
        usersHeadings.forEach(this::add);
        end();
    }

    private static String headings(Set<Metric> metrics) {
        return metrics.stream().map(metric -> "test_" + metric).collect(Collectors.joining(","));
    }

    private static double test(Outcome run, Metric metric) {
        return run.test() == null ? Double.NaN : run.test().metrics().getOrDefault(metric, Double.NaN);
    }

    static String runs(Study study) {
        Grid grid = study.findings().grid();
        List<String> solverKeys = grid.methods().stream()
                .flatMap(method -> grid.varyingKeys(method).stream())
                .distinct()
                .toList();
        List<String> problemKeys = grid.varyingPenalties();
        String fixed =
                "problem,solver,seed,stop,objective,relative_gap,passes,iterations,fit_seconds,target,passes_to_target,seconds_to_target,"
                        + headings(FIRST_METRICS) + ",reason," + headings(LATER_METRICS)
                        + ",method,distance,preconditioner";
        Csv csv = new Csv(
                fixed,
                Stream.concat(
                        problemKeys.stream(),
                        solverKeys.stream()
                                .map(key -> List.of(fixed.split(",")).contains(key) || problemKeys.contains(key)
                                        ? "solver_" + key
                                        : key)));
        for (Ranking ranking : study.all()) {
            Yardstick yardstick = ranking.yardstick();
            for (Outcome run : ranking.runs()) {
                csv.begin(run).add(run.stop());
                DoubleStream.of(
                                run.figure(Report::objective),
                                run.figure(report -> report.relativeGap().orElse(Double.NaN)),
                                run.figure(Report::passes),
                                run.figure(report -> (double) report.iterations()),
                                run.figure(Report::seconds),
                                yardstick.target(),
                                yardstick.reached(run, Point::passes),
                                yardstick.reached(run, Point::seconds))
                        .forEach(csv::add);
                FIRST_METRICS.forEach(metric -> csv.add(test(run, metric)));
                csv.add(run.reason());
                LATER_METRICS.forEach(metric -> csv.add(test(run, metric)));
                csv.add(run.cell().method()).add(ranking.problem().network() ? Double.NaN : yardstick.atEnd(run));
                csv.add(run.preconditioner());
                problemKeys.forEach(
                        key -> csv.addSetting(ranking.problem().settings().get(key)));
                solverKeys.forEach(
                        key -> csv.addSetting(run.cell().solver().settings().get(key)));
                csv.end();
            }
        }
        return csv.text.toString();
    }

    static String traces(List<Ranking> rankings) {
        Csv csv = new Csv(
                "problem,solver,seed,iteration,passes,seconds,objective,step,gradient_batch,function_batch,score,distance,"
                        + SearchStep.COLUMNS,
                Stream.empty());
        for (Ranking ranking : rankings) {
            for (Outcome run : ranking.runs()) {
                for (Point point : run.trace()) {
                    csv.begin(run);
                    point.numbers().forEach(csv::add);
                    csv.add(
                            ranking.problem().network()
                                    ? Double.NaN
                                    : ranking.yardstick().measure().applyAsDouble(point));
                    csv.text.append(SearchStep.cells(point.control())).append('\n');
                }
            }
        }
        return csv.text.toString();
    }

    /** One line for each solver, with its median passes and seconds to the target on each problem. */
    static String summary(Study study) {
        Csv csv = new Csv(
                "solver,solved,passes_ratio,seconds_ratio",
                study.shown().stream()
                        .map(ranking -> ranking.problem().name())
                        .flatMap(name -> Stream.of(name + " passes", name + " seconds")));
        for (Standing standing : study.standings()) {
            csv.add(standing.solver()).add(standing.solved());
            csv.add(standing.passesRatio().orElse(Double.NaN));
            csv.add(standing.secondsRatio().orElse(Double.NaN));
            for (int i = 0; i < standing.passes().length; i++) {
                csv.add(standing.passes()[i]);
                csv.add(standing.seconds()[i]);
            }
            csv.end();
        }
        return csv.text.toString();
    }

    private void addSetting(@Nullable String value) {
        if (value == null || Double.isFinite(Text.parse(value))) {
            text.append(Objects.toString(value, "")).append(',');
        } else {
            add(value);
        }
    }

    private Csv begin(Outcome run) {
        add(run.cell().problem().name()).add(run.cell().label());
        text.append(run.cell().seed()).append(',');
        return this;
    }

    private void add(double number) {
        text.append(Double.isFinite(number) ? Text.number(number) : "").append(',');
    }

    private Csv add(String words) {
        String inert = Text.withoutFormulas(words);
        text.append(inert.matches("[\\w .=+-]*") ? inert : '"' + inert.replace("\"", "\"\"") + '"')
                .append(',');
        return this;
    }

    private void end() {
        text.setCharAt(text.length() - 1, '\n');
    }
}
