package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.Report;
import dev.surestep.core.Result;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Origin;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.fit.LinearProblem;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.SigmaPoints;
import dev.surestep.models.internal.linear.newton.Legacy;
import dev.surestep.models.internal.linear.objective.LinearObjective;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.penalty.Regularizer;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fits a path of strengths without each fold. Where the folds' features are those of all rows, one prepared problem serves them all: a
 * fold is a change of row weights, or under least squares a few rows made from the other folds' Gram matrices.
 */
final class FoldPaths implements AutoCloseable {
    /** The share of the tolerance that may go to the rounding of Gram matrices. */
    private static final double SUMMARY_SHARE = 0.05;

    private final Search search;
    private final Validation validation;
    private final Task task;
    private final LinearProblem whole;
    private final Workers workers;
    private final Exactness exactness;
    private final WarmPath[] paths;
    private final Memo<SigmaPoints> grams = new Memo<>();
    private final Map<Integer, Boolean> sameFeatures = new ConcurrentHashMap<>();
    private final Thread caller = Thread.currentThread();

    /** One fit, with the metric on its fold, and the loss there if ties need it. */
    record Fit(Report report, long nonzeros, double score, double loss) {}

    /** What one fold's fits train on and are scored on. The rows' loss has a relative error, and their weight stands for the data's. */
    private record Split(
            int fold, LinearProblem problem, Rows rows, double error, double weight, Schema schema, Matrix heldOut) {}

    FoldPaths(Search search, Validation validation) {
        this.search = search;
        this.validation = validation;
        task = validation.task();
        workers = new Workers(search.recipe().get(Recipe.THREADS));
        whole = new LinearProblem(task, search.recipe(), workers, Strengths.POINTS);
        exactness = Exactness.of(search, task.table().rows());
        paths = new WarmPath[validation.folds().count()];
        Arrays.setAll(paths, fold -> new WarmPath());
    }

    LinearProblem whole() {
        return whole;
    }

    /** Fits some more strengths on every fold, and returns the fits by fold. After each, {@code done} is told on that fit's thread. */
    Fit[][] fit(List<Double> strengths, Runnable done) {
        boolean isLinear =
                search.recipe().get(Recipe.HIDDEN).isEmpty() && !search.recipe().has(Recipe.ADDITIVE);
        boolean mayShare =
                isLinear && whole.rows().local() != null && !search.recipe().get(Recipe.STANDARDIZED);
        // The Gram matrices are made here, since they need all the threads.
        SigmaPoints sums = mayShare && validation.folds().areEven() && SigmaPoints.suits(sharedRows()) && isSame(0)
                ? grams.get(() -> new SigmaPoints(
                        sharedRows(),
                        IntStream.range(0, paths.length)
                                .mapToObj(validation.folds()::inside)
                                .toList()))
                : null;
        Fit[][] fits = new Fit[paths.length][strengths.size()];
        validation.forEachFold(search.recipe(), !mayShare || task.table().origin() != null, (fold, threads) -> {
            Consumer<DoubleFunction<Fit>> along = fitAt -> {
                for (int i = 0; i < strengths.size(); i++) {
                    fits[fold][i] = fitAt.apply(strengths.get(i));
                    Validation.requireGoingOn(caller);
                    done.run();
                }
            };
            try (Workers own = new Workers(threads)) {
                if (!isLinear) {
                    along.accept(afresh(fold, threads));
                } else if (mayShare && isSame(fold)) {
                    onSharedRows(fold, sums, own, along);
                } else {
                    onOwnRows(fold, strengths.get(0), own, along);
                }
            }
        });
        return fits;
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

    private MemoryRows sharedRows() {
        return Objects.requireNonNull(whole.rows().local());
    }

    private Recipe at(double strength) {
        return Deciding.withoutLearnt(Validation.withoutClassWeights(search.at(strength)));
    }

    /**
     * A network's result depends on its start, so a warm one would not score the model that the refit gives. An additive model
     * chooses its own columns.
     */
    private DoubleFunction<Fit> afresh(int fold, int threads) {
        Table training = task.table().select(validation.folds().outside(fold));
        return strength -> {
            Validation.Trial trial = validation.trial(at(strength).with(Recipe.THREADS, threads), fold, training);
            return scored(trial.model().report(), trial.model().layers(), trial.heldOut());
        };
    }

    private void onSharedRows(int fold, @Nullable SigmaPoints sums, Workers own, Consumer<DoubleFunction<Fit>> along) {
        double[] weights = new double[task.table().rows()];
        for (int row : validation.folds().outside(fold)) {
            weights[row] = task.table().weight(row);
        }
        SigmaPoints.Summary summary = sums == null ? null : sums.of(part -> part != fold);
        summary = summary != null && 2 * summary.error() <= SUMMARY_SHARE * exactness.least() ? summary : null;
        try (MemoryRows rows = summary == null
                ? sharedRows().withWeights(weights, own)
                : MemoryRows.of(summary.examples(), task.loss(), task.intercept(), own)) {
            Matrix heldOut = task.table().matrix().select(validation.folds().inside(fold));
            along.accept(follow(new Split(
                    fold,
                    whole,
                    rows,
                    summary == null ? 0 : 2 * summary.error(),
                    Vectors.sum(weights),
                    task.table().schema(),
                    heldOut)));
        }
    }

    private void onOwnRows(int fold, double strength, Workers own, Consumer<DoubleFunction<Fit>> along) {
        Task part = Task.of(at(strength), task.table().select(validation.folds().outside(fold)));
        Schema schema = part.table().schema();
        Matrix heldOut =
                task.table().select(validation.folds().inside(fold), schema).matrix();
        try (LinearProblem problem = new LinearProblem(part, at(strength), own, Strengths.POINTS)) {
            along.accept(follow(
                    new Split(fold, problem, problem.rows(), 0, part.table().totalWeight(), schema, heldOut)));
        }
    }

    /** Returns the fit at each next strength. One that comes nearer to the best score than was expected is made more exact. */
    private DoubleFunction<Fit> follow(Split split) {
        Legacy legacy = new Legacy();
        WarmPath path = paths[split.fold];
        Predictions labels = validation.labels(split.fold);
        return strength -> {
            Regularizer penalty = split.problem.penalty(at(strength).penalties(split.weight, split.schema));
            Objective objective = new LinearObjective(split.rows, penalty, Map.of(), split.problem::name, legacy);
            double[] start = path.start(strength, penalty, split.rows.shape());
            Report before = null;
            for (double tolerance = exactness.at(path.expectedExcess()); ; ) {
                Faults.log().debug("fold {} at the strength {}, to a gap of {}", split.fold + 1, strength, tolerance);
                Result result = search.recipe()
                        .get(Recipe.SOLVER)
                        .withTolerance(tolerance - split.error)
                        .minimize(objective, start);
                if (!Double.isFinite(result.report().objective())) {
                    throw new BadInputException(task.table().source()
                            + ": the loss overflows even at the start; rescale the largest values");
                }
                List<Layer> layers = split.problem.layers(result.point());
                Fit fit = scored(
                        completed(result.report(), split.error, before),
                        layers,
                        labels.withScores(layers.get(0).scores(split.heldOut, null)));
                start = legacy.refine(result.point());
                double needed = exactness.at(path.excess(fit.score));
                if (fit.report.stop() != Stop.CONVERGED
                        || needed >= tolerance
                        || fit.report.relativeGap().orElse(0) <= needed) {
                    path.add(strength, start, fit.report.stop() == Stop.CONVERGED, fit.score);
                    return fit;
                }
                before = fit.report;
                tolerance = Math.max(exactness.least(), needed / 2);
            }
        };
    }

    private Fit scored(Report report, List<Layer> layers, Predictions heldOut) {
        long nonzeros = 0;
        for (Layer layer : layers) {
            for (double weight : layer.weights()) {
                nonzeros += weight != 0 ? 1 : 0;
            }
        }
        double loss = Measures.of(search.metric()).oftenTies() ? validation.measure(Metric.LOSS, heldOut) : 0;
        return new Fit(report, nonzeros, validation.measure(search.metric(), heldOut), loss);
    }

    /** Adds the rows' error to a report's gap, and the work of an earlier try to its own. */
    private static Report completed(Report report, double error, @Nullable Report before) {
        return new Report(
                report.solver(),
                report.stop(),
                report.reason(),
                report.objective(),
                report.relativeGap().isPresent()
                        ? OptionalDouble.of(report.relativeGap().getAsDouble() + error)
                        : report.relativeGap(),
                report.passes() + (before == null ? 0 : before.passes()),
                report.iterations() + (before == null ? 0 : before.iterations()),
                report.seconds() + (before == null ? 0 : before.seconds()),
                report.audit());
    }

    @Override
    public void close() {
        try (workers) {
            whole.close();
        }
    }
}
