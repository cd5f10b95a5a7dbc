package dev.surestep.bench;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Trace;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.chart.Figure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Counts the rows that each solver needs for a rough answer and for a proof on large raw data, and draws both. */
public final class RoughAnswers {
    private static final int ROWS = 2_000_000;
    private static final int FEATURES = 50;
    private static final double ROUGH = 0.01;
    private static final double FINEST = 1e-7;
    private static final int PASSES = 15;
    private static final int PANEL_WIDTH = 606;
    private static final int PANEL_HEIGHT = 340;
    private static final List<String> SOLVERS = List.of("line-search", "stochastic-fista", "sgd", "svrg");

    private RoughAnswers() {}

    /** Takes the seed of the data and the solvers, and then a file for the figure; both are optional. */
    public static void main(String[] arguments) throws IOException {
        long seed = arguments.length > 0 ? Long.parseLong(arguments[0]) : 1;
        Dataset data = Generated.raw(ROWS, FEATURES, seed);
        double optimum = fit(Solver.auto().withTolerance(1e-10), data).objective();
        List<Figure.Curve> distances = new ArrayList<>();
        List<Figure.Curve> batches = new ArrayList<>();
        for (String name : SOLVERS) {
            Trace trace = new Trace();
            Report report =
                    fit(Solver.named(name).withSeed(seed).withMaxPasses(PASSES).withListener(trace), data);
            ToDoubleFunction<Trace.Entry> distance = entry -> Math.max(FINEST, entry.objective() / optimum - 1);
            List<Trace.Entry> entries =
                    trace.entries().stream().filter(entry -> entry.passes() > 0).toList();
            double rough = entries.stream()
                    .filter(entry -> distance.applyAsDouble(entry) <= ROUGH)
                    .mapToDouble(Trace.Entry::passes)
                    .findFirst()
                    .orElse(Double.NaN);
            Timing.print(
                    "%-16s within 1%% after %.3f passes; %s after %.1f", name, rough, report.stop(), report.passes());
            distances.add(curve(name, entries, distance));
            batches.add(curve(name, entries, entry -> Math.max(1, entry.gradientBatch())));
        }
        if (arguments.length > 1) {
            draw(Path.of(arguments[1]), distances, batches);
        }
    }

    private static Report fit(Solver solver, Dataset data) {
        return Trainer.logistic().withSolver(solver).fit(data).report();
    }

    private static Figure.Curve curve(String name, List<Trace.Entry> entries, ToDoubleFunction<Trace.Entry> height) {
        Function<ToDoubleFunction<Trace.Entry>, double[]> logs =
                value -> entries.stream().mapToDouble(value).map(Math::log10).toArray();
        double[] y = logs.apply(height);
        return new Figure.Curve(name, SOLVERS.indexOf(name), logs.apply(entry -> entry.passes() * ROWS), y, y, y);
    }

    /** Writes two panels side by side. */
    private static void draw(Path file, List<Figure.Curve> distances, List<Figure.Curve> batches) throws IOException {
        Figure.Axis rows = Figure.Axis.log(Text.format("rows used (one pass is %,d)", ROWS));
        Figure left = new Figure("Accuracy", rows, Figure.Axis.log("relative distance to the optimum"), distances);
        Figure right = new Figure("Batch size", rows, Figure.Axis.log("rows behind the gradient"), batches);
        Files.writeString(
                file,
                Text.format(
                        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\">%s<g transform=\"translate(%d)\">%s</g></svg>\n",
                        2 * PANEL_WIDTH, PANEL_HEIGHT, left.svg("accuracy"), PANEL_WIDTH, right.svg("batches")));
    }
}
