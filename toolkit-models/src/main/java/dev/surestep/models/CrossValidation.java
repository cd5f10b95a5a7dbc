package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.tuning.Validation;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How well a trainer's models predict rows that they were not trained on. The folds are stratified, and the seed of the
 * trainer's solver deals them. A fold counts with the weight of its rows. Class weights count in the scores too, as in {@link Tuner}.
 *
 * <pre>{@code
 * double auc = CrossValidation.of(Trainer.logistic(), data, 5).mean(Metric.AUC);
 * }</pre>
 */
public final class CrossValidation {
    private final Validation validation;
    private final List<Validation.Trial> trials;
    private final @Nullable Confusion confusion;

    private CrossValidation(Trainer<?> trainer, Dataset data, int count) {
        Table table = data.table.labelled();
        validation = new Validation(trainer.recipe, table, count);
        trials = validation.trials();
        List<String> classes = validation.task().classes();
        confusion = classes.isEmpty() ? null : new Confusion(classes);
        for (int fold = 0; confusion != null && fold < trials.size(); fold++) {
            confusion.add(trials.get(fold)
                    .heldOut()
                    .withWeights(Arrays.stream(validation.folds().inside(fold))
                            .mapToDouble(table::weight)
                            .toArray()));
        }
    }

    /**
     * Fits a model without each fold, and scores it on that fold.
     *
     * @throws BadInputException if the data and the trainer do not suit each other, or a class has fewer rows than there
     *     are folds
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public static CrossValidation of(Trainer<?> trainer, Dataset data, int folds) {
        return new CrossValidation(trainer, data, folds);
    }

    /** Returns a metric on all held-out predictions. One that ranks the rows, such as AUC, is the mean over the folds. */
    public double mean(Metric metric) {
        return validation.score(metric, trials).value();
    }

    /** Returns the standard error of that mean. */
    public double standardError(Metric metric) {
        return validation.score(metric, trials).standardError();
    }

    /**
     * Returns the confusion of all held-out predictions together.
     *
     * @throws BadInputException if the trainer predicts a number
     */
    public Confusion confusion() {
        if (confusion == null) {
            throw new BadInputException("a model that predicts a number has no confusion matrix");
        }
        return confusion;
    }

    /** Returns each fold's model, whose report says how its fit ended. */
    public List<Model> models() {
        return trials.stream().map(trial -> Model.of(trial.model())).toList();
    }

    /** Returns one line, such as {@code rmse 54.7 +- 1.3, r2 0.49 +- 0.024 over 5 folds}. */
    @Override
    public String toString() {
        List<Model> models = models();
        List<Set<Metric>> defined = trials.stream()
                .map(trial -> Measures.all(trial.heldOut()).keySet())
                .toList();
        long cut = models.stream()
                .filter(model -> !model.report().stop().isSuccess())
                .count();
        return Arrays.stream(Metric.values())
                .filter(metric -> defined.stream().allMatch(fold -> fold.contains(metric)))
                .map(metric -> Text.format("%s %.4g +- %.2g", metric, mean(metric), standardError(metric)))
                .collect(Collectors.joining(
                        ", ",
                        "",
                        " over " + models.size() + " folds" + (cut > 0 ? ", of which " + cut + " ended short" : "")));
    }
}
