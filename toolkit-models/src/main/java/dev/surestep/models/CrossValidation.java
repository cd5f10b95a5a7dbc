package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.output.Column;
import dev.surestep.models.internal.output.Sink;
import dev.surestep.models.internal.tuning.Validation;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How well a trainer's models predict rows that they were not trained on. The folds are stratified, or follow the data's groups,
 * times or own folds, and the seed of the trainer's solver deals them. A fold counts with the weight of its rows. Class weights
 * count in the scores too, as in {@link Tuner}.
 *
 * <pre>{@code
 * double auc = CrossValidation.of(Trainer.logistic(), data, 5).mean(Metric.AUC);
 * }</pre>
 */
public final class CrossValidation {
    private final Validation validation;
    private final List<Validation.Trial> trials;
    private final @Nullable Confusion confusion;

    CrossValidation(Validation validation) {
        this.validation = validation;
        Table table = validation.table();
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
        return new CrossValidation(new Validation(trainer.recipe, data.table.labelled(), folds));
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

    /** Returns the fold of each labelled row, from 0, or −1 for a row that is never held out. */
    public int[] folds() {
        int[] folds =
                IntStream.range(0, validation.table().rows()).map(row -> -1).toArray();
        IntStream.range(0, trials.size())
                .forEach(fold -> Arrays.stream(validation.folds().inside(fold)).forEach(row -> folds[row] = fold));
        return folds;
    }

    /** Returns each labelled row's scores under the model of its fold; they are NaN for a row that is never held out. */
    public double[][] scores() {
        double[][] scores = new double[validation.table().rows()]
                [trials.get(0).heldOut().readout().outputs()];
        Arrays.stream(scores).forEach(row -> Arrays.fill(row, Double.NaN));
        for (int fold = 0; fold < trials.size(); fold++) {
            int[] rows = validation.folds().inside(fold);
            for (int i = 0; i < rows.length; i++) {
                trials.get(fold).heldOut().scoresOf(i, scores[rows[i]]);
            }
        }
        return scores;
    }

    /**
     * Writes the out-of-fold predictions atomically, as CSV or, by the file's name, as Parquet. Each row that was held out has its kept
     * columns, its number among the labelled rows and its fold, both from 1, its label, and what a {@link Predictor} gives.
     *
     * @throws UncheckedIOException if the file cannot be written
     */
    public void savePredictions(Path file) {
        int[] folds = folds();
        double[][] scores = scores();
        Table table = validation.table();
        List<Column> shared = Predictor.kept(new Dataset(table));
        shared.add(new Column("row", CellType.LONG, row -> Integer.toString(row + 1)));
        shared.add(new Column("fold", CellType.LONG, row -> Integer.toString(folds[row] + 1)));
        String[] labels = table.labels().texts();
        shared.add(new Column(
                trials.get(0)
                        .model()
                        .predictionName(shared.stream().map(Column::name).toList())
                        .replaceFirst("^predicted_(?=.)", "actual_"),
                confusion == null ? CellType.DOUBLE : CellType.STRING,
                row -> labels[row]));
        List<List<Column>> ofFolds = new ArrayList<>();
        for (Model model : models()) {
            ofFolds.add(new ArrayList<>(shared));
            Predictor.withAll(model).addPredictions(row -> scores[row], ofFolds.get(ofFolds.size() - 1));
        }
        Predictor.save(file, sinks -> {
            Sink sink = sinks.apply(true);
            sink.begin(ofFolds.get(0));
            for (int row : IntStream.range(0, folds.length)
                    .filter(row -> folds[row] >= 0)
                    .toArray()) {
                sink.add(ofFolds.get(folds[row]).stream()
                        .map(column -> column.cell().apply(row))
                        .toArray(String[]::new));
            }
            sink.finish();
        });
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
                .filter(Measures::isBrief)
                .filter(metric -> defined.stream().allMatch(fold -> fold.contains(metric)))
                .map(metric -> Text.format("%s %.4g +- %.2g", metric, mean(metric), standardError(metric)))
                .collect(Collectors.joining(
                        ", ",
                        "",
                        " over " + models.size() + " folds" + (cut > 0 ? ", of which " + cut + " ended short" : "")));
    }
}
