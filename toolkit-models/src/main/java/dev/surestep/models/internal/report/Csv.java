package dev.surestep.models.internal.report;

import dev.surestep.core.Report;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Point;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.experiment.Yardstick;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** The tables of an experiment as CSV. A number that is absent or not finite leaves its cell empty. */
final class Csv {
    private static final EnumSet<Metric> FIRST_METRICS = EnumSet.range(Metric.ACCURACY, Metric.R2);
    /** These come last, so that every released column keeps its position. */
    private static final Set<Metric> LATER_METRICS = EnumSet.complementOf(FIRST_METRICS);

    private final StringBuilder text;

    private Csv(String headings) {
        text = new StringBuilder(headings).append('\n');
    }

    private static String headings(Set<Metric> metrics) {
        return metrics.stream().map(metric -> "test_" + metric).collect(Collectors.joining(","));
    }

    private static double test(Outcome run, Metric metric) {
        return run.test() == null ? Double.NaN : run.test().metrics().getOrDefault(metric, Double.NaN);
    }

    static String runs(List<Ranking> rankings) {
        Csv csv = new Csv(
                "problem,solver,seed,stop,objective,relative_gap,passes,iterations,fit_seconds,target,passes_to_target,seconds_to_target,"
                        + headings(FIRST_METRICS) + ",reason," + headings(LATER_METRICS));
        for (Ranking ranking : rankings) {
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
                csv.end();
            }
        }
        return csv.text.toString();
    }

    static String traces(List<Ranking> rankings) {
        Csv csv = new Csv(
                "problem,solver,seed,iteration,passes,seconds,objective,step,gradient_batch,function_batch,score,distance");
        for (Ranking ranking : rankings) {
            for (Outcome run : ranking.runs()) {
                for (Point point : run.trace()) {
                    csv.begin(run);
                    point.numbers().forEach(csv::add);
                    csv.add(
                            ranking.problem().network()
                                    ? Double.NaN
                                    : ranking.yardstick().measure().applyAsDouble(point));
                    csv.end();
                }
            }
        }
        return csv.text.toString();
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
