package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Targets;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.storage.Doubles;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Puts a model's predictions beside the labels of one table, or of several in turn. */
public final class Metrics {
    private final ModelData model;
    private final Doubles scores = Doubles.of();
    private final Doubles targets = Doubles.of();
    private final Doubles weights = Doubles.of();
    private final Doubles offsets = Doubles.of();
    private String source = "";
    private boolean hasWeights;
    private long unlabelled;
    private long unknown;
    private String firstUnknown = "";
    private @Nullable Table withoutLabels;

    public Metrics(ModelData model) {
        this.model = model;
    }

    public static Map<Metric, Double> of(ModelData model, Table table) {
        Metrics metrics = new Metrics(model);
        metrics.add(table);
        return Measures.all(metrics.finish());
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
        return Predictions.of(model.readout(), model.flatScores(table), targets, table.weights(), table.totalOffsets());
    }

    /** Adds the rows of a table that have a label, and returns them. */
    public Table add(Table table) {
        source = table.source();
        hasWeights |= table.weights() != null;
        Table rows = table.informative();
        unlabelled += table.rows() - rows.rows();
        withoutLabels = rows.rows() == 0 && table.rows() > 0 && withoutLabels == null ? table : withoutLabels;
        if (rows.rows() == 0) {
            return rows;
        }
        Predictions more = predictions(model, rows);
        for (int row = 0; row < more.rows(); row++) {
            if (more.readout().classes() > 0 && more.target(row) < 0 && unknown++ == 0) {
                firstUnknown = rows.labels().spelling(rows.labels().values()[row]);
            }
            addIfAny(weights, more.weight(row), 1);
            addIfAny(offsets, more.offset(row), 0);
            targets.add(more.target(row));
        }
        scores.addAll(more.scores());
        return rows;
    }

    /** Keeps numbers only from the first that is not the usual one. */
    private void addIfAny(Doubles all, double number, double usual) {
        while ((number != usual || all.size() > 0) && all.size() <= targets.size()) {
            all.add(all.size() < targets.size() ? usual : number);
        }
    }

    /** Returns all rows, and says which were left out or have a class that the model does not know. */
    public Predictions finish() {
        if (targets.size() == 0) {
            String place = withoutLabels == null ? null : withoutLabels.labels().firstMissing();
            throw new BadInputException(
                    place != null ? place + ": the row has no label" : source + ": there are no rows to evaluate");
        }
        if (targets.size() > Limits.ARRAY) {
            throw Limits.exceeded(source, "rows", Limits.ARRAY);
        }
        Faults.skipped(source, unlabelled, targets.size() + unlabelled, "without a label");
        String weight = model.schema() instanceof Schema.Named named
                ? named.table().sides().get(SideColumn.WEIGHT)
                : null;
        if (weight != null && !hasWeights) {
            Faults.log()
                    .info(
                            "{}: every row counts once, though training weighed them by {}; {} weighs them here too",
                            source,
                            Faults.quote(weight),
                            Hint.WEIGHT);
        }
        if (unknown > 0) {
            String fault = Text.format(
                    "%s: %,d of %,d rows have a label, such as %s, that is not among the model's classes (%s)",
                    source,
                    unknown,
                    targets.size(),
                    Faults.quote(firstUnknown),
                    model.classes().stream()
                            .limit(10)
                            .collect(
                                    Collectors.joining(", ", "", model.classes().size() > 10 ? ", ..." : "")));
            if (unknown == targets.size()) {
                throw new BadInputException(fault);
            }
            LoggerFactory.getLogger(Metrics.class)
                    .warn("{}; they count as wrong in the accuracy, and not in the other metrics", fault);
        }
        return new Predictions(
                model.readout(),
                scores,
                targets,
                weights.size() == 0 ? null : weights,
                offsets.size() == 0 ? null : offsets);
    }
}
