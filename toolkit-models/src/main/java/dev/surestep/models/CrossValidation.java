package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.tuning.Folds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How well a trainer's models predict rows that they were not trained on. The folds are stratified, and the seed of the
 * trainer's solver deals them. Each is scored as {@link Model#evaluate} does, and counts with the weight of its rows.
 *
 * <pre>{@code
 * double auc = CrossValidation.of(Trainer.logistic(), data, 5).mean(Metric.AUC);
 * }</pre>
 */
public final class CrossValidation {
    private final List<Model> models = new ArrayList<>();
    private final List<Evaluation> evaluations = new ArrayList<>();
    private final Folds.Shares shares;
    private final @Nullable Confusion confusion;

    private CrossValidation(Trainer<?> trainer, Dataset data, int count) {
        Table table = data.table.labelled();
        Task task = Task.of(trainer.recipe, table);
        Folds folds = new Folds(task, count, trainer.recipe);
        shares = folds.shares(table);
        confusion = task.classes().isEmpty() ? null : new Confusion(task.classes());
        for (int fold = 0; fold < count; fold++) {
            Model model = trainer.fit(new Dataset(table.select(folds.outside(fold))));
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException("the cross-validation was interrupted");
            }
            Dataset heldOut = new Dataset(table.select(folds.inside(fold), model.data.schema()));
            models.add(model);
            evaluations.add(model.evaluate(heldOut));
            if (confusion != null) {
                confusion.add(model.data, heldOut.table);
            }
        }
    }

    /**
     * Fits a model without each fold, and scores it on that fold.
     *
     * @throws BadInputException if the data and the trainer do not suit each other, or a class has fewer rows than there
     *     are folds
     * @throws CancellationException if the thread is interrupted
     */
    public static CrossValidation of(Trainer<?> trainer, Dataset data, int folds) {
        return new CrossValidation(trainer, data, folds);
    }

    /** Returns the mean of a metric over the folds. */
    public double mean(Metric metric) {
        return shares.mean(scores(metric));
    }

    /** Returns the standard error of that mean. */
    public double standardError(Metric metric) {
        return shares.standardError(scores(metric));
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
        return List.copyOf(models);
    }

    private double[] scores(Metric metric) {
        return evaluations.stream().mapToDouble(fold -> fold.get(metric)).toArray();
    }

    /** Returns one line, such as {@code rmse 54.7 +- 1.3, r2 0.49 +- 0.024 over 5 folds}. */
    @Override
    public String toString() {
        long cut = models.stream()
                .filter(model -> !model.report().stop().isSuccess())
                .count();
        return Arrays.stream(Metric.values())
                .filter(metric ->
                        evaluations.stream().allMatch(fold -> fold.metrics().containsKey(metric)))
                .map(metric -> Text.format("%s %.4g +- %.2g", metric, mean(metric), standardError(metric)))
                .collect(Collectors.joining(
                        ", ",
                        "",
                        " over " + models.size() + " folds" + (cut > 0 ? ", of which " + cut + " ended short" : "")));
    }
}
