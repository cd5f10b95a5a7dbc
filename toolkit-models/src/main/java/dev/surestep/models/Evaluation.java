package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.metrics.Measures;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * How well a model predicts some rows.
 *
 * @param rows the number of rows
 * @param metrics each metric that is defined for this model and these rows
 */
public record Evaluation(int rows, Map<Metric, Double> metrics) {
    /** Copies the metrics. */
    public Evaluation {
        metrics = Collections.unmodifiableMap(new TreeMap<>(metrics));
    }

    /**
     * Returns one metric.
     *
     * @throws BadInputException if it is not defined here, as AUC is not for three classes
     */
    public double get(Metric metric) {
        Double value = metrics.get(metric);
        if (value == null) {
            throw new BadInputException(
                    metric + " is not defined for this model and these rows; they have " + metrics.keySet());
        }
        return value;
    }

    /** Returns one line, such as {@code accuracy 0.8499, log_loss 0.3241, auc 0.9022 on 16,281 rows}. */
    @Override
    public String toString() {
        return metrics.entrySet().stream()
                .filter(metric -> Measures.isBrief(metric.getKey()))
                .map(metric -> Text.format("%s %.4g", metric.getKey(), metric.getValue()))
                .collect(Collectors.joining(", ", "", Text.format(" on %,d rows", rows)));
    }
}
