package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Targets;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Measures predictions against labels. Every metric respects row weights. */
public final class Metrics {
    private static final Logger LOG = LoggerFactory.getLogger(Metrics.class);

    private Metrics() {}

    public static Map<Metric, Double> of(ModelData model, Table table) {
        return model.classes().isEmpty() ? regression(model, table) : classification(model, table);
    }

    /** Returns the accuracy alone, or the RMSE for regression, without a warning: this suits a call for each epoch. */
    public static double headline(ModelData model, Table table) {
        return model.classes().isEmpty()
                ? regression(model, table).getOrDefault(Metric.RMSE, Double.NaN)
                : accuracy(model, table, model.scores(table), table.labels().encode(model.classes(), table.source()));
    }

    private static double accuracy(ModelData model, Table table, double[][] scores, double[] truth) {
        return mean(table, RowPicker.range(truth.length), row -> model.winner(scores[row]) == truth[row] ? 1 : 0);
    }

    private static Map<Metric, Double> regression(ModelData model, Table table) {
        Loss loss = model.loss();
        double[] targets = loss == null ? table.labels().targets() : Targets.of(table, loss);
        double[][] scores = model.scores(table);
        double[] errors = new double[targets.length];
        Arrays.setAll(errors, row -> model.link().mean(scores[row][0]) - targets[row]);
        int[] rows = RowPicker.range(targets.length);
        // Measured from one label, equal labels have a spread of exactly zero.
        double mean = targets[0] + mean(table, rows, row -> targets[row] - targets[0]);
        double error = rootMeanSquare(table, rows, row -> errors[row]);
        double spread = rootMeanSquare(table, rows, row -> targets[row] - mean);
        Map<Metric, Double> metrics = new TreeMap<>(Map.of(Metric.RMSE, error));
        metrics.put(Metric.MAE, mean(table, rows, row -> Math.abs(errors[row])));
        if (spread > 0) {
            metrics.put(Metric.R2, 1 - Math.pow(error / spread, 2));
        }
        if (loss != null) {
            metrics.put(Metric.LOSS, meanLoss(loss, table, rows, scores, targets));
        }
        return metrics;
    }

    private static Map<Metric, Double> classification(ModelData model, Table table) {
        double[] truth = table.labels().encode(model.classes(), table.source());
        int[] known =
                IntStream.range(0, truth.length).filter(row -> truth[row] >= 0).toArray();
        if (known.length < truth.length) {
            int first = IntStream.range(0, truth.length)
                    .filter(row -> truth[row] < 0)
                    .findFirst()
                    .orElseThrow();
            String fault = Text.format(
                    "%s: %,d of %,d rows have a label, such as '%s', that is not among the model's classes (%s)",
                    table.source(),
                    truth.length - known.length,
                    truth.length,
                    table.labels().spelling(table.labels().values()[first]),
                    model.classes().stream()
                            .limit(10)
                            .collect(
                                    Collectors.joining(", ", "", model.classes().size() > 10 ? ", ..." : "")));
            if (known.length == 0) {
                throw new BadInputException(fault);
            }
            LOG.warn("{}; they count as wrong in the accuracy, and not in the other metrics", fault);
        }
        double[][] scores = model.scores(table);
        Map<Metric, Double> metrics = new TreeMap<>();
        metrics.put(Metric.ACCURACY, accuracy(model, table, scores, truth));
        if (model.link() != Link.NONE) {
            metrics.put(
                    Metric.LOG_LOSS,
                    mean(table, known, row -> -model.link().logProbabilities(scores[row])[(int) truth[row]]));
        }
        double area = model.classes().size() == 2 ? areaUnderCurve(table, known, scores, truth) : Double.NaN;
        if (!Double.isNaN(area)) {
            metrics.put(Metric.AUC, area);
        }
        Loss loss = model.loss();
        if (loss != null) {
            metrics.put(Metric.LOSS, meanLoss(loss, table, known, scores, truth));
        }
        return metrics;
    }

    private static double meanLoss(Loss loss, Table table, int[] rows, double[][] scores, double[] targets) {
        double[] slopes = new double[loss.outputs()];
        return mean(table, rows, row -> loss.evaluate(scores[row], 0, targets[row], slopes));
    }

    /** Returns the chance that a positive row outscores a negative one, with ties as half; NaN if a class is absent. */
    private static double areaUnderCurve(Table table, int[] rows, double[][] scores, double[] truth) {
        TreeMap<Double, double[]> weightsByScore = new TreeMap<>();
        for (int row : rows) {
            weightsByScore.computeIfAbsent(scores[row][0] + 0.0, score -> new double[2])[(int) truth[row]] +=
                    table.weight(row);
        }
        double negatives = 0;
        double positives = 0;
        double wins = 0;
        for (double[] weights : weightsByScore.values()) {
            wins += weights[1] * (negatives + weights[0] / 2);
            negatives += weights[0];
            positives += weights[1];
        }
        return wins / (negatives * positives);
    }

    /** The terms are divided by the largest first, so that their squares neither overflow nor vanish. */
    private static double rootMeanSquare(Table table, int[] rows, IntToDoubleFunction term) {
        double largest =
                IntStream.of(rows).mapToDouble(term).map(Math::abs).max().orElseThrow();
        return largest == 0
                ? 0
                : largest * Math.sqrt(mean(table, rows, row -> Math.pow(term.applyAsDouble(row) / largest, 2)));
    }

    private static double mean(Table table, int[] rows, IntToDoubleFunction term) {
        double sum = 0;
        double total = 0;
        for (int row : rows) {
            sum += table.weight(row) * term.applyAsDouble(row);
            total += table.weight(row);
        }
        return sum / total;
    }
}
