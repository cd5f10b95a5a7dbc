package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Result;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Plan;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Origin;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.fit.LinearProblem;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.SigmaPoints;
import dev.surestep.models.internal.linear.newton.Legacy;
import dev.surestep.models.internal.linear.objective.LinearObjective;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.penalty.Regularizer;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Fits a path of strengths without each fold. Where the folds' features are those of all rows, one prepared problem serves them all: a
 * fold is a change of row weights, or under least squares a few rows made from the other folds' Gram matrices.
 */
final class FoldPaths implements AutoCloseable {
    /** A fold is proved to this gap over the root of the rows, which moves a score by a small share of its standard error. */
    private static final double GAP = 0.02;

    private static final double LOOSEST_GAP = 1e-4;

    /** The share of the tolerance that may go to the rounding of Gram matrices. */
    private static final double SUMMARY_SHARE = 0.05;

    private final Search search;
    private final Validation validation;
    private final Task task;
    private final LinearProblem whole;
    private final Workers workers;
    private final Solver solver;
    private final double tolerance;
    private final WarmPath[] paths;
    private final Memo<SigmaPoints> grams = new Memo<>();
    private final Map<Integer, Boolean> sameFeatures = new ConcurrentHashMap<>();
    private final Thread caller = Thread.currentThread();

    /** One fit, and what it predicts on its fold. */
    record Fit(Report report, long nonzeros, Predictions heldOut) {}

    FoldPaths(Search search, Validation validation) {
        this.search = search;
        this.validation = validation;
        task = validation.task();
        workers = new Workers(search.recipe().get(Recipe.THREADS));
        whole = new LinearProblem(task, search.recipe(), workers);
        Solver given = search.recipe().get(Recipe.SOLVER);
        Plan plan = Plan.of(given);
        // A metric that counts rows moves by whole rows, and so needs every digit.
        tolerance = plan.hasTolerance || Measures.of(search.metric()).oftenTies()
                ? plan.tolerance
                : Math.max(
                        plan.tolerance,
                        Math.min(LOOSEST_GAP, GAP / Math.sqrt(task.table().rows())));
        solver = given.withTolerance(tolerance);
        paths = new WarmPath[validation.folds().count()];
        Arrays.setAll(paths, fold -> new WarmPath());
    }

    LinearProblem whole() {
        return whole;
    }

    /** Fits some more strengths on every fold, and hands each fit to {@code taker} with its fold and place, on any thread. */
    void fit(List<Double> strengths, BiFunction<Integer, Integer, Consumer<Fit>> taker) {
        boolean isLinear = search.recipe().get(Recipe.HIDDEN).isEmpty();
        boolean mayShare = isLinear && !search.recipe().get(Recipe.STANDARDIZED);
        // The Gram matrices are made here, since they need all the threads.
        boolean summarises = mayShare && SigmaPoints.suits(whole.rows()) && isSame(0);
        if (summarises) {
            grams();
        }
        validation.forEachFold(search.recipe(), !mayShare || task.table().origin() != null, (fold, threads) -> {
            IntFunction<Consumer<Fit>> own = place -> taker.apply(fold, place);
            if (!isLinear) {
                refit(fold, threads, strengths, own);
                return;
            }
            try (Workers ownWorkers = new Workers(threads)) {
                if (mayShare && isSame(fold)) {
                    onSharedRows(fold, summarises, ownWorkers, strengths, own);
                } else {
                    onOwnRows(fold, ownWorkers, strengths, own);
                }
            }
        });
    }

    private SigmaPoints grams() {
        return grams.get(() -> new SigmaPoints(
                whole.rows(),
                IntStream.range(0, paths.length)
                        .mapToObj(validation.folds()::inside)
                        .toList()));
    }

    /** Returns whether the rows outside a fold would be given the same features as all rows. */
    private boolean isSame(int fold) {
        Origin origin = task.table().origin();
        return origin == null
                || sameFeatures.computeIfAbsent(
                        fold,
                        key -> origin.select(validation.folds().outside(fold))
                                .learn()
                                .equals(task.table().schema()));
    }

    private Recipe at(double strength) {
        return Validation.withoutClassWeights(search.at(strength));
    }

    /** A network's result depends on its start, so a warm one would not score the model that the refit gives. */
    private void refit(int fold, int threads, List<Double> strengths, IntFunction<Consumer<Fit>> taker) {
        Table training = task.table().select(validation.folds().outside(fold));
        for (int i = 0; i < strengths.size(); i++) {
            Validation.Trial trial =
                    validation.trial(at(strengths.get(i)).with(Recipe.THREADS, threads), fold, training);
            Validation.requireGoingOn(caller);
            long nonzeros = trial.model().layers().stream()
                    .mapToLong(layer -> nonzeros(layer.weights(), layer.weights().length))
                    .sum();
            taker.apply(i).accept(new Fit(trial.model().report(), nonzeros, trial.heldOut()));
        }
    }

    private void onSharedRows(
            int fold, boolean summarises, Workers own, List<Double> strengths, IntFunction<Consumer<Fit>> taker) {
        double[] weights = new double[task.table().rows()];
        for (int row : validation.folds().outside(fold)) {
            weights[row] = task.table().weight(row);
        }
        SigmaPoints.Summary summary =
                summarises ? grams().of(part -> validation.folds().trains(part, fold)) : null;
        double error = summary == null ? Double.POSITIVE_INFINITY : 2 * summary.error();
        Predictions labels = validation.labels(fold);
        try (MemoryRows masked = whole.rows().withWeights(weights, own);
                MemoryRows rows = summary != null && error <= SUMMARY_SHARE * tolerance
                        ? MemoryRows.of(summary.examples(), task.loss(), task.intercept(), own)
                        : null) {
            List<Result> results = follow(
                    fold,
                    whole,
                    rows == null ? masked : rows,
                    Vectors.sum(weights),
                    task.table().schema(),
                    strengths,
                    rows == null ? 0 : error);
            // Several points are scored in one reading of the fold.
            int together = (int) Math.max(
                    1,
                    Math.min(
                            24 / task.loss().outputs(),
                            2_000_000 / Math.max(masked.shape().dimension(), labels.rows())));
            for (int first = 0; first < results.size(); first += together) {
                List<Result> some = results.subList(first, Math.min(results.size(), first + together));
                double[][] scores = masked.scores(
                        some.stream().map(Result::point).toList(),
                        validation.folds().inside(fold));
                for (int i = 0; i < scores.length; i++) {
                    taker.apply(first + i)
                            .accept(new Fit(
                                    some.get(i).report(),
                                    nonzeros(some.get(i).point(), masked.shape().weights()),
                                    labels.withScores(scores[i])));
                }
            }
        }
    }

    private void onOwnRows(int fold, Workers own, List<Double> strengths, IntFunction<Consumer<Fit>> taker) {
        Recipe first = at(strengths.get(0));
        Task part = Task.of(first, task.table().select(validation.folds().outside(fold)));
        Table heldOut = task.table()
                .select(validation.folds().inside(fold), part.table().schema());
        try (LinearProblem problem = new LinearProblem(part, first, own)) {
            List<Result> results = follow(
                    fold,
                    problem,
                    problem.rows(),
                    part.table().totalWeight(),
                    part.table().schema(),
                    strengths,
                    0);
            for (int i = 0; i < results.size(); i++) {
                Result result = results.get(i);
                ModelData model = Fitting.model(
                        part.table().schema(),
                        part.classes(),
                        problem.layers(result.point()),
                        part.identity(),
                        first,
                        result.report());
                taker.apply(i)
                        .accept(new Fit(
                                result.report(),
                                nonzeros(result.point(), problem.rows().shape().weights()),
                                Metrics.predictions(model, heldOut)));
            }
        }
    }

    /** Fits the strengths in turn on some rows, whose loss has some relative error. */
    private List<Result> follow(
            int fold,
            LinearProblem problem,
            MemoryRows rows,
            double totalWeight,
            Schema schema,
            List<Double> strengths,
            double error) {
        Legacy legacy = new Legacy();
        Solver tighter = solver.withTolerance(tolerance - error);
        List<Result> results = new ArrayList<>();
        for (double strength : strengths) {
            Regularizer penalty = problem.penalty(at(strength).penalties(totalWeight, schema));
            Result result = tighter.minimize(
                    new LinearObjective(rows, penalty, Map.of(), problem::name, legacy),
                    paths[fold].start(strength, penalty, rows.shape()));
            Validation.requireGoingOn(caller);
            if (!Double.isFinite(result.report().objective())) {
                throw new BadInputException(
                        task.table().source() + ": the loss overflows even at the start; rescale the largest values");
            }
            paths[fold].add(
                    strength, legacy.refine(result.point()), result.report().stop() == Stop.CONVERGED);
            results.add(error == 0 ? result : new Result(result.point(), widened(result.report(), error)));
        }
        return results;
    }

    private static Report widened(Report report, double error) {
        return new Report(
                report.solver(),
                report.stop(),
                report.reason(),
                report.objective(),
                report.relativeGap().stream().map(gap -> gap + error).findAny(),
                report.passes(),
                report.iterations(),
                report.seconds(),
                report.audit());
    }

    private static long nonzeros(double[] point, int weights) {
        long count = 0;
        for (int j = 0; j < weights; j++) {
            count += point[j] != 0 ? 1 : 0;
        }
        return count;
    }

    @Override
    public void close() {
        try (workers) {
            whole.close();
        }
    }
}
