package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.chart.Figure;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A finished search.
 *
 * @param search what was searched
 * @param source what the data is called
 * @param path the scores, from the strongest penalty to the weakest
 * @param best the point with the best score; of equals, the strongest
 * @param model the fit to all rows at that point, the same as a plain fit gives
 */
public record ScoredPath(Search search, String source, List<PathPoint> path, PathPoint best, ModelData model) {
    private record Trial(double score, long nonzeros, Report report) {}

    /**
     * Runs the search, and tells {@code progress} the share that is done.
     *
     * @throws CancellationException if the thread is interrupted before the last fit
     */
    public static ScoredPath run(Search search, Table table, DoubleConsumer progress) {
        search.requireFreePenalty();
        Task task = Task.of(search.at(1), table);
        if (search.metric() == Metric.AUC && task.classes().size() > 2) {
            throw new BadInputException(table.source() + ": auc needs two classes, but there are "
                    + task.classes().size());
        }
        Folds folds = new Folds(task, search.folds(), search.recipe());
        Folds.Shares shares = folds.shares(task.table());
        List<Double> strengths = search.strengths().isEmpty() ? Strengths.of(search, task) : search.strengths();
        Search onFolds = withoutClassWeights(search);
        Trial[][] trials = new Trial[strengths.size()][search.folds()];
        for (int fold = 0; fold < search.folds(); fold++) {
            Table training = task.table().select(folds.outside(fold));
            WarmPath path = new WarmPath(onFolds, training);
            Table heldOut = task.table().select(folds.inside(fold), training.schema());
            for (int i = 0; i < strengths.size(); i++) {
                progress.accept((fold + (double) i / strengths.size()) / search.folds());
                trials[i][fold] = trial(path.fit(strengths.get(i)), heldOut, search.metric());
            }
        }
        List<PathPoint> path = IntStream.range(0, trials.length)
                .mapToObj(i -> point(strengths.get(i), trials[i], shares))
                .toList();
        PathPoint best = Collections.min(
                path, Comparator.comparingDouble(point -> search.rises() ? -point.score() : point.score()));
        return new ScoredPath(search, table.source(), path, best, Fitting.fit(search.at(best.strength()), table));
    }

    /** The task's table has the class weights in its rows, so that they count once in the fits and also in the scores. */
    private static Search withoutClassWeights(Search search) {
        Recipe recipe = search.recipe().without(Recipe.BALANCED).without(Recipe.CLASS_WEIGHTS);
        return new Search(
                recipe, search.l1Ratio(), search.points(), search.strengths(), search.folds(), search.metric());
    }

    private static Trial trial(ModelData model, Table heldOut, Metric metric) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the search was interrupted");
        }
        Double score = Metrics.of(model, heldOut).get(metric);
        if (score == null) {
            throw new BadInputException(heldOut.source() + ": " + metric
                    + " is not defined on a fold whose labels are all equal;" + " use fewer folds or another metric");
        }
        long nonzeros = model.layers().stream()
                .flatMapToDouble(layer -> Arrays.stream(layer.weights()))
                .filter(weight -> weight != 0)
                .count();
        return new Trial(score, nonzeros, model.report());
    }

    private static PathPoint point(double strength, Trial[] folds, Folds.Shares shares) {
        double[] scores = Arrays.stream(folds).mapToDouble(Trial::score).toArray();
        return new PathPoint(
                strength,
                shares.mean(scores),
                shares.standardError(scores),
                Arrays.stream(folds).mapToLong(Trial::nonzeros).average().orElseThrow(),
                Arrays.stream(folds).map(Trial::report).toList());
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
                search.folds());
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
                Figure.Axis.linear(search.metric() + " over " + search.folds() + " folds"),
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
