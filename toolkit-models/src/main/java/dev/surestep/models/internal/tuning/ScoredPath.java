package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.chart.Figure;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.metrics.Measure;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Task;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A finished search.
 *
 * @param search what was searched
 * @param source what the data is called
 * @param path the scores, from the strongest penalty to the weakest
 * @param best the point with the best score; of equals, the one with the least loss
 * @param model the fit to all rows at that point, the same as a plain fit gives
 */
public record ScoredPath(Search search, String source, List<PathPoint> path, PathPoint best, ModelData model) {
    /** A path that may end early is fitted this many strengths at a time, after twice as many at first. */
    private static final int STRETCH = 4;

    /** The score has clearly turned once it has worsened at this many strengths in a row, by this many standard errors in all. */
    private static final int TURNED_POINTS = 3;

    private static final double TURNED_ERRORS = 2;

    /**
     * Runs the search, and tells {@code progress} the share that is done.
     *
     * @throws java.util.concurrent.CancellationException if the thread is interrupted before the last fit
     */
    public static ScoredPath run(Search search, Table table, DoubleConsumer progress) {
        search.requireFreePenalty();
        Validation validation = new Validation(search.at(1), table, search.folds());
        Task task = validation.task();
        Measure measure = Measures.of(search.metric());
        if (!measure.appliesTo(Readout.of(task.loss(), task.classes().size()))) {
            throw new BadInputException(table.source() + ": " + search.metric() + " needs two classes, but there are "
                    + task.classes().size());
        }
        Comparator<PathPoint> order = Comparator.comparingDouble(
                        (PathPoint point) -> measure.rises() ? -point.score() : point.score())
                .thenComparingDouble(PathPoint::loss);
        List<PathPoint> path = new ArrayList<>();
        try (FoldPaths fits = new FoldPaths(search, validation)) {
            Strengths strengths = Strengths.of(search, task, fits.whole());
            int count = strengths.values().size();
            while (path.size() < count && !hasTurned(path, order)) {
                int done = path.size();
                List<Double> stretch = strengths
                        .values()
                        .subList(
                                done,
                                strengths.mayEndEarly() ? Math.min(count, Math.max(done, STRETCH) + STRETCH) : count);
                path.addAll(points(
                        search,
                        validation,
                        fits,
                        stretch,
                        share -> progress.accept((done + share * stretch.size()) / count)));
            }
        }
        PathPoint best = Collections.min(path, order);
        return new ScoredPath(
                search, table.source(), path, best, Deciding.fit(search.at(best.strength()), table, false));
    }

    private static List<PathPoint> points(
            Search search, Validation validation, FoldPaths paths, List<Double> strengths, DoubleConsumer progress) {
        Thread caller = Thread.currentThread();
        AtomicInteger done = new AtomicInteger();
        progress.accept(0);
        FoldPaths.Fit[][] fits = paths.fit(strengths, () -> {
            double share = (double) done.getAndIncrement()
                    / strengths.size()
                    / validation.folds().count();
            if (Thread.currentThread().equals(caller)) {
                progress.accept(share);
            }
        });
        Function<double[], Validation.Score> pooling = validation.pooling(search.metric());
        return IntStream.range(0, strengths.size())
                .mapToObj(i -> {
                    List<FoldPaths.Fit> folds =
                            Arrays.stream(fits).map(fold -> fold[i]).toList();
                    Validation.Score score = pooling.apply(
                            folds.stream().mapToDouble(FoldPaths.Fit::score).toArray());
                    return new PathPoint(
                            strengths.get(i),
                            score.value(),
                            score.standardError(),
                            folds.stream().mapToDouble(FoldPaths.Fit::loss).sum(),
                            folds.stream()
                                    .mapToLong(FoldPaths.Fit::nonzeros)
                                    .average()
                                    .orElseThrow(),
                            folds.stream().map(FoldPaths.Fit::report).toList());
                })
                .toList();
    }

    private static boolean hasTurned(List<PathPoint> path, Comparator<PathPoint> order) {
        int last = path.size() - 1;
        if (last < TURNED_POINTS) {
            return false;
        }
        PathPoint best = Collections.min(path, order);
        return IntStream.range(last - TURNED_POINTS, last)
                        .allMatch(i -> order.compare(path.get(i), path.get(i + 1)) < 0)
                && Math.abs(path.get(last).score() - best.score()) > TURNED_ERRORS * best.standardError();
    }

    /** Returns the folds of the same rows, at the best strength. */
    public Validation atBest(Table table) {
        return new Validation(search.at(best.strength()), table, search.folds(), false);
    }

    /** Returns the strongest penalty whose score is within one standard error of the best: a simpler model, about as good. */
    public PathPoint withinOneError() {
        return path.stream()
                .filter(point -> Math.abs(point.score() - best.score()) <= best.standardError())
                .findFirst()
                .orElse(best);
    }

    @Override
    public String toString() {
        return Text.format(
                "%s %.4g: %s %.5g +- %.2g over %d folds",
                search.strengthName(),
                best.strength(),
                search.metric(),
                best.score(),
                best.standardError(),
                best.reports().size());
    }

    /** Draws the scores against the strength, in a band of one standard error. */
    public void saveFigure(Path file) {
        Figure.Axis x = Figure.Axis.log("penalty " + search.strengthName());
        List<PathPoint> rising = path.stream()
                .sorted(Comparator.comparingDouble(PathPoint::strength))
                .toList();
        Figure figure = new Figure(
                source.replaceFirst(".*[/\\\\](?=.)", ""),
                x,
                Figure.Axis.linear(search.metric() + " over " + best.reports().size() + " folds"),
                List.of(
                        curve("mean ± s.e.", 0, rising, x, 1),
                        curve(Text.format("best: %.3g", best.strength()), 1, List.of(best), x, 0),
                        curve(
                                Text.format("1 s.e.: %.3g", withinOneError().strength()),
                                2,
                                List.of(withinOneError()),
                                x,
                                0)));
        byte[] svg = figure.svg("path").getBytes(StandardCharsets.UTF_8);
        SafeFiles.write(file, out -> out.write(svg));
    }

    private static Figure.Curve curve(String name, int style, List<PathPoint> points, Figure.Axis x, int errors) {
        IntFunction<double[]> shifted = by -> points.stream()
                .mapToDouble(point -> point.score() + by * point.standardError())
                .toArray();
        return new Figure.Curve(
                name,
                style,
                points.stream()
                        .mapToDouble(point -> x.position(point.strength()))
                        .toArray(),
                shifted.apply(0),
                shifted.apply(-errors),
                shifted.apply(errors));
    }
}
