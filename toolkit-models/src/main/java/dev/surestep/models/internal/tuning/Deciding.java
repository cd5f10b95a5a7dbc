package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.Plan;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.metrics.Ranked;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.task.Threshold;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Fits a model together with what it must learn from out-of-fold predictions: a calibration, and a threshold that meets a goal. */
public final class Deciding {
    private static final int FOLDS = 5;

    /** A precision must hold on this many rows, or on half as many as are positive. */
    private static final int LEAST_PREDICTED = 10;

    private Deciding() {}

    public static ModelData fit(Recipe recipe, Table table, boolean warnsOfLeaks) {
        recipe.requireColumns(table.schema(), table.source());
        ModelData model = fitPart(recipe, table, warnsOfLeaks);
        if (recipe.weighsClasses()
                && model.readout().hasProbabilities()
                && !model.decision().isCalibrated()) {
            noteDistortion();
        }
        return model;
    }

    public static void noteDistortion() {
        Faults.log()
                .info(
                        "class weights distort the probabilities in favour of the heavier class; training with {} corrects them",
                        Hint.CALIBRATE);
    }

    static boolean learns(Recipe recipe) {
        return recipe.get(Recipe.CALIBRATED)
                || (recipe.has(Recipe.THRESHOLD) && recipe.get(Recipe.THRESHOLD).goal() != Threshold.Goal.PROBABILITY);
    }

    static Recipe withoutLearnt(Recipe recipe) {
        return learns(recipe) ? recipe.without(Recipe.CALIBRATED).without(Recipe.THRESHOLD) : recipe;
    }

    /** The folds come first, so that a goal which cannot be met costs no fit on all rows. */
    static ModelData fitPart(Recipe recipe, Table table, boolean warnsOfLeaks) {
        if (!learns(recipe)) {
            return Fitting.fitPart(recipe, table, null);
        }
        long begun = System.nanoTime();
        Task task = Task.of(recipe, table);
        Decision given = recipe.decision(task.classes(), table.source());
        // A warm start has seen the held-out rows.
        Recipe forFolds = withoutLearnt(recipe)
                .without(Recipe.WARM_START)
                .without(Recipe.STANDARD_ERRORS)
                .without(Recipe.REFERENCES)
                .without(Recipe.PREPARATION)
                .with(Recipe.SOLVER, Plan.quiet(recipe.get(Recipe.SOLVER)));
        Validation validation = validation(forFolds, table, task, warnsOfLeaks);
        List<Validation.Trial> trials = validation.trials();
        if (trials.stream().anyMatch(trial -> !trial.model().report().stop().isSuccess())) {
            Faults.log()
                    .warn(
                            "{}: a fit of the folds ended short, so what is learnt from their predictions is approximate",
                            table.source());
        }
        Predictions held = validation.joined(trials).with(given);
        Decision calibrated = recipe.get(Recipe.CALIBRATED) ? Calibration.of(held) : given;
        Threshold threshold = recipe.find(Recipe.THRESHOLD);
        Decision decision = threshold == null || calibrated.hasThreshold()
                ? calibrated
                : calibrated.withLogOdds(logOdds(held.with(calibrated), threshold, table.source()));
        ModelData model = Fitting.fitPart(recipe, table, null).withDecision(decision);
        return model.withReport(
                Fitting.completed(model.report(), model.report().objective(), (System.nanoTime() - begun) / 1e9));
    }

    /** Nobody chose the number of these folds, so a rare class or a few groups or times make do with fewer. */
    private static Validation validation(Recipe recipe, Table table, Task task, boolean warnsOfLeaks) {
        int[] counts = new int[task.classes().size()];
        Arrays.stream(task.targets()).forEach(target -> counts[(int) target]++);
        int limit = Math.max(2, Math.min(FOLDS, Arrays.stream(counts).min().orElse(FOLDS)));
        OptionalInt folds = Folds.most(task, limit, recipe);
        if (folds.isEmpty()
                && table.sides().containsKey(SideColumn.TIME)
                && !table.sides().containsKey(SideColumn.FOLD)) {
            Faults.log()
                    .warn(
                            "{}: some training rows cannot fill two folds in time, so their threshold or calibration is learnt"
                                    + " on folds that ignore the times",
                            table.source());
            Table timeless = table.without(SideColumn.TIME);
            return validation(recipe, timeless, Task.of(recipe, timeless), warnsOfLeaks);
        }
        return new Validation(recipe, table, folds.orElse(2), warnsOfLeaks);
    }

    /** Returns the log odds half way between the last row that must be positive and the next. */
    private static double logOdds(Predictions held, Threshold threshold, String source) {
        Ranked ranked = held.ranked();
        double positives = ranked.positives(ranked.size() - 1);
        double meanWeight = (positives + ranked.negatives(ranked.size() - 1)) / held.rows();
        IntToDoubleFunction predicted = entry -> ranked.positives(entry) + ranked.negatives(entry);
        IntPredicate isEnough =
                entry -> predicted.applyAsDouble(entry) >= Math.min(LEAST_PREDICTED * meanWeight, positives / 2);
        IntStream entries = IntStream.range(0, ranked.size());
        int last = switch (threshold.goal()) {
            case RECALL ->
                entries.filter(entry -> ranked.recall(entry) >= threshold.level())
                        .findFirst()
                        .orElse(-1);
            case PRECISION ->
                entries.filter(isEnough)
                        .filter(entry -> ranked.precision(entry) >= threshold.level())
                        .max()
                        .orElse(-1);
            default ->
                entries.boxed()
                        .max(Comparator.comparingDouble(
                                entry -> ranked.positives(entry) / (positives + predicted.applyAsDouble(entry))))
                        .orElse(-1);
        };
        if (last < 0 || positives == 0) {
            throw new BadInputException(
                    positives == 0
                            ? source
                                    + ": no held-out row is positive, so no threshold can be chosen; give a probability instead"
                            : Text.format(
                                    "%s: no threshold reaches a precision of %s on the out-of-fold predictions, where the most"
                                            + " is %.3f. Ask for less, or train a stronger model",
                                    source,
                                    Text.number(threshold.level()),
                                    IntStream.range(0, ranked.size())
                                            .filter(isEnough)
                                            .mapToDouble(ranked::precision)
                                            .max()
                                            .orElse(0)));
        }
        double score =
                last + 1 < ranked.size() ? ranked.score(last) / 2 + ranked.score(last + 1) / 2 : ranked.score(last) - 1;
        return held.readout().logOdds((2 * held.readout().positive() - 1) * score);
    }
}
