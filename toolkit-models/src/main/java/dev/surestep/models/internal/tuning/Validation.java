package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Plan;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Holdout;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.Leaks;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.storage.Doubles;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The one loop of cross-validation. It deals the folds, fits without each and scores on it. Class weights are worked out on all rows,
 * and count in the scores as row weights do.
 */
public final class Validation {
    private final Recipe recipe;
    private final Recipe plain;

    /** The rows without class weights. */
    private final Table unweighted;

    private final Task task;
    private final Folds folds;
    private final double[] shares;

    /** The labels of all rows, without scores. */
    private final Predictions labels;

    /** A metric on all held-out rows, with its standard error from the differences between the folds. */
    public record Score(double value, double standardError) {}

    /** A model that was fitted without one fold, and its predictions there. */
    public record Trial(ModelData model, Predictions heldOut) {}

    public Validation(Recipe given, Table table, int count) {
        this(given, table, count, true);
    }

    Validation(Recipe given, Table table, int count, boolean warnsOfLeaks) {
        given.requireColumns(table.schema(), table.source());
        task = Task.of(given, table);
        plain = given;
        recipe = withoutClassWeights(given);
        unweighted = table.informative();
        folds = new Folds(task, count, recipe);
        shares = folds.shares();
        if (warnsOfLeaks) {
            Leaks.warn(task.table(), new Holdout(folds.outside(0), folds.inside(0)));
        }
        labels = Predictions.of(
                Readout.of(task.loss(), task.classes().size()).with(given.decision(task.classes(), table.source())),
                new double[0],
                task.targets(),
                task.table().weights(),
                task.table().totalOffsets());
    }

    /** The task's table has the class weights in its rows. */
    static Recipe withoutClassWeights(Recipe recipe) {
        return recipe.without(Recipe.BALANCED).without(Recipe.CLASS_WEIGHTS);
    }

    public Task task() {
        return task;
    }

    public Folds folds() {
        return folds;
    }

    /** Returns the labels of one fold, without scores. */
    Predictions labels(int fold) {
        return labels.select(folds.inside(fold));
    }

    /** Fits the recipe without each fold. */
    public List<Trial> trials() {
        Trial[] trials = new Trial[folds.count()];
        forEachFold(
                recipe,
                true,
                (fold, threads) -> trials[fold] = Deciding.learns(plain)
                        ? scored(
                                Deciding.fitPart(
                                        plain.with(Recipe.THREADS, threads),
                                        unweighted.select(folds.outside(fold)),
                                        false),
                                fold)
                        : trial(
                                recipe.with(Recipe.THREADS, threads),
                                fold,
                                task.table().select(folds.outside(fold))));
        return List.of(trials);
    }

    Trial trial(Recipe one, int fold, Table training) {
        return scored(Fitting.fitPart(one, training, null), fold);
    }

    private Trial scored(ModelData model, int fold) {
        return new Trial(model, Metrics.predictions(model, task.table().select(folds.inside(fold), model.schema())));
    }

    /** Returns the rows without class weights. */
    public Table table() {
        return unweighted;
    }

    /** Returns the held-out predictions of all folds, one fold after the other, under the rows' own weights. */
    Predictions joined(List<Trial> trials) {
        int[] rows = IntStream.range(0, folds.count())
                .flatMap(fold -> Arrays.stream(folds.inside(fold)))
                .toArray();
        Doubles scores = Doubles.of();
        trials.forEach(trial -> scores.addAll(trial.heldOut.scores()));
        return new Predictions(
                labels.readout(),
                scores,
                labels.select(rows).targets(),
                Doubles.of(Arrays.stream(rows).mapToDouble(unweighted::weight).toArray()),
                null);
    }

    /**
     * Runs some work for each fold, and tells it its threads. Folds go side by side, and the last few that would leave threads idle get
     * them all in turn. A fit's result does not depend on its threads.
     *
     * @param copies whether each fold takes a copy of the rows, so that memory may allow only one at a time
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    void forEachFold(Recipe one, boolean copies, BiConsumer<Integer, Integer> work) {
        int threads = one.get(Recipe.THREADS);
        double fitting = Runtime.getRuntime().maxMemory()
                / 4.0
                / (12.0 * task.table().matrix().entries() + 1);
        int abreast = !Plan.of(one.get(Recipe.SOLVER)).isSelfContained()
                ? 1
                : (int) Math.max(1, Math.min(Math.min(threads, folds.count()), copies ? fitting : threads));
        Thread caller = Thread.currentThread();
        try (Workers workers = new Workers(abreast)) {
            int even = folds.count() / abreast * abreast;
            for (int[] round : new int[][] {{0, even}, {even, folds.count()}}) {
                int count = round[1] - round[0];
                workers.run(count, (index, worker) -> {
                    requireGoingOn(caller);
                    work.accept(round[0] + index, threads / Math.min(abreast, count));
                });
            }
        }
        requireGoingOn(caller);
    }

    static void requireGoingOn(Thread caller) {
        if (caller.isInterrupted()) {
            throw new CancellationException("the cross-validation was interrupted");
        }
    }

    /** Returns what a metric measures on one fold, or refuses a fold that leaves it undefined. */
    double measure(Metric metric, Predictions fold) {
        double value = Measures.of(metric).ofFold(fold);
        if (Double.isNaN(value)) {
            throw undefined(metric);
        }
        return value;
    }

    private BadInputException undefined(Metric metric) {
        return new BadInputException(task.table().source() + ": " + metric
                + " is not defined on a fold whose labels are all equal, or that has no positive row; use fewer folds"
                + " or another metric");
    }

    public Score score(Metric metric, List<Trial> trials) {
        Readout readout = trials.get(0).model.readout();
        if (!Measures.of(metric).appliesTo(readout)) {
            throw new BadInputException(
                    metric + " is not defined for this model; it has " + Measures.applyingTo(readout));
        }
        return pooling(metric, readout.decision())
                .apply(trials.stream()
                        .mapToDouble(trial -> measure(metric, trial.heldOut))
                        .toArray());
    }

    /** Returns the way from what a metric measured on each fold to its score. A fold counts with its weight. */
    Function<double[], Score> pooling(Metric metric) {
        return pooling(metric, labels.readout().decision());
    }

    private Function<double[], Score> pooling(Metric metric, Decision decision) {
        DoubleUnaryOperator pooled =
                Measures.of(metric).pooling((folds.areEven() ? labels : labels.select(folds.held())).with(decision));
        // Unequal shares leave fewer than all folds in effect; with equal ones this is 1 / folds.
        double concentration = Vectors.dot(shares, shares);
        return parts -> {
            double mean = Vectors.dot(shares, parts);
            double squares = IntStream.range(0, parts.length)
                    .mapToDouble(fold -> shares[fold] * Math.pow(parts[fold] - mean, 2))
                    .sum();
            double error = Math.sqrt(squares * concentration / Math.max(Math.ulp(1.0), 1 - concentration));
            if (Double.isNaN(pooled.applyAsDouble(mean))) {
                throw undefined(metric);
            }
            return new Score(
                    pooled.applyAsDouble(mean),
                    Math.abs(pooled.applyAsDouble(mean + error) - pooled.applyAsDouble(mean - error)) / 2);
        };
    }
}
