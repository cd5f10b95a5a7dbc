package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Targets;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** Puts a model's predictions beside the labels of a table. */
public final class Metrics {
    private Metrics() {}

    public static Map<Metric, Double> of(ModelData model, Table table) {
        Predictions predictions = predictions(model, table);
        warnOfUnknownClasses(model, table, predictions.targets());
        return Measures.all(predictions);
    }

    /** Returns the accuracy alone, or the RMSE for regression, without a warning: this suits a call for each epoch. */
    public static double headline(ModelData model, Table table) {
        return Measures.of(model.classes().isEmpty() ? Metric.RMSE : Metric.ACCURACY)
                .of(predictions(model, table));
    }

    public static Predictions predictions(ModelData model, Table table) {
        Loss loss = model.loss();
        double[] targets = !model.classes().isEmpty()
                ? table.labels().encode(model.classes(), table.source())
                : loss == null ? table.labels().targets() : Targets.of(table, loss);
        return new Predictions(
                model.readout(), model.flatScores(table), targets, table.weights(), table.totalOffsets());
    }

    private static void warnOfUnknownClasses(ModelData model, Table table, double[] truth) {
        int[] unknown = IntStream.range(0, model.classes().isEmpty() ? 0 : truth.length)
                .filter(row -> truth[row] < 0)
                .toArray();
        if (unknown.length == 0) {
            return;
        }
        String fault = Text.format(
                "%s: %,d of %,d rows have a label, such as '%s', that is not among the model's classes (%s)",
                table.source(),
                unknown.length,
                truth.length,
                table.labels().spelling(table.labels().values()[unknown[0]]),
                model.classes().stream()
                        .limit(10)
                        .collect(Collectors.joining(", ", "", model.classes().size() > 10 ? ", ..." : "")));
        if (unknown.length == truth.length) {
            throw new BadInputException(fault);
        }
        LoggerFactory.getLogger(Metrics.class)
                .warn("{}; they count as wrong in the accuracy, and not in the other metrics", fault);
    }
}
