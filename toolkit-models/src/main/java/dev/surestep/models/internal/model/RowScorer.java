package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Activation;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.term.Basis;
import dev.surestep.models.internal.term.FeatureRow;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Scores single rows, as a service does. It is immutable, and needs no library. */
public final class RowScorer {
    /** Filling in the indices that never occurred spares a search. It may cost 32 MB, or four times the weights. */
    private static final int MOST_FILLED = 1 << 22;

    private final int first;
    private final long features;
    private final int[] known;
    private final double[] weights;
    private final double[] biases;
    /** The index of each input of {@link #weights}; null if they simply count up from {@link #first}. */
    private final int @Nullable [] scattered;

    private final List<Layer> upperLayers;
    private final Activation activation;
    private final int outputs;
    private final boolean singleSum;
    private final Basis basis;

    public RowScorer(ModelData model) {
        Schema.Indexed schema = Alignment.indexed(model.schema());
        Layer layer = model.layers().get(0);
        first = schema.first();
        features = schema.features();
        known = schema.indices();
        biases = layer.biases();
        basis = model.basis();
        boolean fill = basis.isNone()
                && features * biases.length
                        <= Math.max(MOST_FILLED, Math.min(Limits.ARRAY, 4L * layer.weights().length));
        scattered = fill ? null : schema.indices();
        weights = fill && features > schema.columns() ? filled(layer, schema) : layer.weights();
        upperLayers = List.copyOf(model.layers().subList(1, model.layers().size()));
        activation = model.activation();
        outputs = model.layers().get(upperLayers.size()).outputs();
        singleSum = basis.isNone() && upperLayers.isEmpty() && outputs == 1;
    }

    private static double[] filled(Layer layer, Schema.Indexed schema) {
        int[] inputs = new int[(int) schema.features()];
        Arrays.fill(inputs, -1);
        for (int j = 0; j < schema.columns(); j++) {
            inputs[schema.indices()[j] - schema.first()] = j;
        }
        return layer.rearranged(inputs).weights();
    }

    public long features() {
        return features;
    }

    public int outputs() {
        return outputs;
    }

    /** Returns the scores of a row that has a value for every feature. */
    public double[] scores(double[] values) {
        check(values);
        if (!basis.isNone()) {
            return throughBasis(row(values));
        }
        double[] sums = biases.clone();
        for (int j = 0; j < values.length; j++) {
            add(sums, first + j, values[j]);
        }
        return finish(sums);
    }

    private void check(double[] values) {
        if (values.length != features) {
            throw new BadInputException(
                    "data: a row has " + values.length + " features, but the model has " + features);
        }
        for (int j = 0; j < values.length; j++) {
            if (!Double.isFinite(values[j])) {
                throw new BadInputException("data, column " + j + ": " + values[j] + " is not a finite number");
            }
        }
    }

    /** Returns the model's features in a row that has a value for every one. */
    public FeatureRow row(double[] values) {
        check(values);
        return row(IntStream.range(first, first + values.length).toArray(), values);
    }

    /** Does the same for a sparse row. */
    public FeatureRow row(int[] indices, double[] values) {
        check(indices, values);
        FeatureRow row = new FeatureRow(indices.length);
        for (int k = 0; k < indices.length; k++) {
            row.add(
                    features == known.length
                            ? (indices[k] - first < features ? indices[k] - first : -1)
                            : Arrays.binarySearch(known, indices[k]),
                    values[k]);
        }
        return row;
    }

    private double[] throughBasis(FeatureRow row) {
        int[] inputs = new int[basis.room(row.count())];
        double[] values = new double[inputs.length];
        double[] sums = biases.clone();
        for (int e = 0, count = basis.encode(row, inputs, values); e < count; e++) {
            for (int c = 0; c < sums.length; c++) {
                sums[c] += values[e] * weights[inputs[e] * sums.length + c];
            }
        }
        return finish(sums);
    }

    /** Returns the scores of a sparse row. */
    public double[] scores(int[] indices, double[] values) {
        double[] scores = new double[outputs];
        scores(indices, values, scores);
        return scores;
    }

    /** Writes the scores of a sparse row. For a linear model that allocates nothing. */
    public void scores(int[] indices, double[] values, double[] scores) {
        if (scores.length != outputs) {
            throw new BadInputException(
                    "the array for the scores needs the length " + outputs + ", but has " + scores.length);
        }
        if (singleSum) {
            scores[0] = score(indices, values);
        } else {
            checkedScores(indices, values, scores);
        }
    }

    /** Returns a sparse row's score under a model that has one. */
    public double score(int[] indices, double[] values) {
        if (singleSum && scattered == null && indices.length == values.length) {
            double sum = biases[0];
            for (int k = 0; k < indices.length; k++) {
                int input = indices[k] - first;
                sum += input >= 0 && input < weights.length
                        ? values[k] * weights[input]
                        : unknown(indices[k], values[k]);
            }
            // Every fault shows in the sum, so the loop needs no other test.
            if (Double.isFinite(sum)) {
                return sum;
            }
        }
        return checkedScore(indices, values);
    }

    private double unknown(int index, double value) {
        return index < first ? Double.NaN : 0 * value;
    }

    private double checkedScore(int[] indices, double[] values) {
        if (!singleSum) {
            double[] score = new double[1];
            checkedScores(indices, values, score);
            return score[0];
        }
        check(indices, values);
        double sum = biases[0];
        for (int k = 0; k < indices.length; k++) {
            int input = input(indices[k]);
            sum += input < 0 ? 0 : values[k] * weights[input];
        }
        if (!Double.isFinite(sum)) {
            throw ModelData.overflow("data");
        }
        return sum;
    }

    private void checkedScores(int[] indices, double[] values, double[] scores) {
        if (!basis.isNone()) {
            System.arraycopy(throughBasis(row(indices, values)), 0, scores, 0, outputs);
            return;
        }
        check(indices, values);
        double[] sums = upperLayers.isEmpty() ? scores : new double[biases.length];
        System.arraycopy(biases, 0, sums, 0, sums.length);
        for (int k = 0; k < indices.length; k++) {
            add(sums, indices[k], values[k]);
        }
        System.arraycopy(finish(sums), 0, scores, 0, outputs);
    }

    private void check(int[] indices, double[] values) {
        if (indices.length != values.length) {
            throw new BadInputException("a row has " + indices.length + " indices, but " + values.length + " values");
        }
        for (int k = 0; k < indices.length; k++) {
            if (indices[k] < first) {
                throw new BadInputException(
                        "a row has the index " + indices[k] + ", but the model's indices start at " + first);
            }
            if (!Double.isFinite(values[k])) {
                throw new BadInputException("data, index " + indices[k] + ": " + values[k] + " is not a finite number");
            }
        }
    }

    /** Returns which input an index stands for; negative for one that training never saw. */
    private int input(int index) {
        if (scattered != null) {
            return Arrays.binarySearch(scattered, index);
        }
        return index - first < features ? index - first : -1;
    }

    private void add(double[] sums, int index, double value) {
        int input = value == 0 ? -1 : input(index);
        for (int c = 0; input >= 0 && c < sums.length; c++) {
            sums[c] += value * weights[input * sums.length + c];
        }
    }

    /** Takes the first layer's outputs through the other layers. */
    private double[] finish(double[] sums) {
        double[] scores = sums;
        for (int at = 0; at < upperLayers.size(); at++) {
            UpperLayers.activate(activation, scores);
            scores = upperLayers.get(at).apply(scores);
        }
        if (!Vectors.isFinite(scores)) {
            throw ModelData.overflow("data");
        }
        return scores;
    }
}
