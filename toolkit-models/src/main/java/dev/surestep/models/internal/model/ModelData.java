package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.ArrayCells;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.metrics.Readout;
import dev.surestep.models.internal.term.Basis;
import dev.surestep.models.internal.term.Terms;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a model holds.
 *
 * @param schema what the features mean
 * @param classes the classes as spelt, in order; empty for regression
 * @param link how scores become probabilities or a mean
 * @param layers the layers, in the units of the data
 * @param activation what follows each layer but the last, so it has no effect in a linear model
 * @param provenance the settings, seed and data behind the model
 * @param report how training ended
 * @param tieOrder the positions of the classes, each before those that it beats at equal scores
 * @param loss what training minimised; null if a file names a loss that is not built in
 * @param errors the standard errors, if they were asked for
 * @param terms how the first layer's inputs are made from the features, and how they varied in training
 * @param decision a classifier's positive class, threshold and calibration
 */
public record ModelData(
        Schema schema,
        List<String> classes,
        Link link,
        List<Layer> layers,
        Activation activation,
        Map<String, String> provenance,
        Report report,
        List<Integer> tieOrder,
        @Nullable Loss loss,
        @Nullable StandardErrors errors,
        Terms terms,
        Decision decision) {
    /** The key of the provenance that marks a model trained with offsets or exposures. */
    public static final String OFFSETS = "offsets";

    /** Guards the promise that no model holds NaN. */
    public ModelData {
        for (Layer layer : layers) {
            if (!Vectors.isFinite(layer.weights()) || !Vectors.isFinite(layer.biases())) {
                throw new BadInputException("a model's weights must be finite");
            }
        }
    }

    /** A model trained here, in which the first of equal classes wins. */
    public ModelData(
            Schema schema,
            List<String> classes,
            Link link,
            List<Layer> layers,
            Activation activation,
            Map<String, String> provenance,
            Report report) {
        this(
                schema,
                classes,
                link,
                layers,
                activation,
                provenance,
                report,
                IntStream.range(0, classes.size()).boxed().toList(),
                null,
                null,
                Terms.PLAIN,
                Decision.PLAIN);
    }

    public ModelData withLoss(@Nullable Loss trainedBy) {
        return new ModelData(
                schema,
                classes,
                link,
                layers,
                activation,
                provenance,
                report,
                tieOrder,
                trainedBy,
                errors,
                terms,
                decision);
    }

    public ModelData withProvenance(String key, String value) {
        Map<String, String> more = new LinkedHashMap<>(provenance);
        more.put(key, value);
        return new ModelData(
                schema, classes, link, layers, activation, more, report, tieOrder, loss, errors, terms, decision);
    }

    public ModelData withErrors(StandardErrors found) {
        return new ModelData(
                schema, classes, link, layers, activation, provenance, report, tieOrder, loss, found, terms, decision);
    }

    public ModelData withTerms(Terms known) {
        return new ModelData(
                schema, classes, link, layers, activation, provenance, report, tieOrder, loss, errors, known, decision);
    }

    public ModelData withReport(Report other) {
        return new ModelData(
                schema, classes, link, layers, activation, provenance, other, tieOrder, loss, errors, terms, decision);
    }

    public ModelData withDecision(Decision made) {
        return new ModelData(
                schema, classes, link, layers, activation, provenance, report, tieOrder, loss, errors, terms, made);
    }

    /** Returns what a column of predictions is called beside some others. */
    public String predictionName(List<String> others) {
        String label = schema instanceof Schema.Named named ? named.label() : "label";
        return others.stream().anyMatch(label::equalsIgnoreCase) ? "predicted_" + label : label;
    }

    public Basis basis() {
        return terms.basis();
    }

    public boolean isAdditive() {
        return layers.size() == 1 && !basis().isNone();
    }

    /** Returns the first layer with its inputs in the order of some data's columns. */
    public Layer firstLayerFor(Table table) {
        return layers.get(0).rearranged(Alignment.locate(schema, table.schema(), table.source()));
    }

    public boolean hasOffsets() {
        return provenance.containsKey(OFFSETS);
    }

    double @Nullable [] offsetsOf(Table table) {
        if (hasOffsets() && !table.hasOffsets()) {
            throw new BadInputException(
                    table.source() + ": the model was trained with offsets or exposures, but these rows have none");
        }
        if (table.hasOffsets() && classes.size() > 2) {
            throw new BadInputException(table.source()
                    + ": an offset or an exposure needs a single score, but the model has " + classes.size());
        }
        return table.totalOffsets();
    }

    /** Returns the scores of each row, with its offset. */
    public double[][] scores(Table table) {
        int outputs = layers.get(layers.size() - 1).outputs();
        double[] flat = flatScores(table);
        double[][] scores = new double[table.rows()][];
        Arrays.setAll(scores, row -> Arrays.copyOfRange(flat, row * outputs, (row + 1) * outputs));
        return scores;
    }

    /** Returns the same, one row after the other. */
    public double[] flatScores(Table given) {
        Table table = ArrayCells.forModel(given, schema).encodedFor(schema);
        double[] offsets = offsetsOf(table);
        double[] scores;
        Matrix inputs = basis().isNone()
                ? table.matrix()
                : basis().matrix(table.matrix(), Alignment.locate(schema, table.schema(), table.source()));
        try (UpperLayers upper = new UpperLayers(this, inputs)) {
            scores = (basis().isNone() ? firstLayerFor(table) : layers.get(0))
                    .scores(inputs, offsets, layers.get(layers.size() - 1).outputs(), upper::finish);
        }
        for (int at = 0; at < scores.length; at++) {
            // Nothing happens without exposure, which only a link can say.
            boolean isUnexposed = link != Link.NONE && offsets != null && offsets[at] == Double.NEGATIVE_INFINITY;
            if (!Double.isFinite(scores[at]) && !isUnexposed) {
                int row = at / (scores.length / table.rows());
                throw overflow(
                        table.places() != null
                                ? table.place(row)
                                : table.source() + ", row " + (row + 1) + " of " + table.rows());
            }
        }
        return scores;
    }

    public Readout readout() {
        return new Readout(classes.size(), link, loss, tieOrder, decision);
    }

    static BadInputException overflow(String place) {
        return new BadInputException(place + ": the values are so large that the model's score overflows");
    }
}
