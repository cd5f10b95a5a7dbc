package dev.surestep.models.internal.cluster;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Internals;
import dev.surestep.models.Model;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.NamedRow;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.model.ModelFile;
import java.io.ByteArrayInputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A linear or additive model that can travel to executors, which it does as the bytes of its file. */
public final class PortableModel implements Serializable {
    private static final long serialVersionUID = 1;

    private final transient ModelData data;
    private final transient Model model;

    public PortableModel(Model model) {
        this.model = model;
        data = Internals.data(model);
    }

    private record Saved(byte[] bytes) implements Serializable {
        private Object readResolve() {
            return new PortableModel(Model.load(new ByteArrayInputStream(bytes)));
        }
    }

    private Object writeReplace() {
        return new Saved(ModelFile.toArchive(data).toBytes());
    }

    public Model model() {
        return model;
    }

    public Model withProvenance(String key, String value) {
        return Internals.model(data.withProvenance(key, value));
    }

    public int features() {
        return data.schema().columns();
    }

    /** Returns the scores of a row whose values lie at some indices from 0, or at all. The column is for a message. */
    public double[] scores(int @Nullable [] indices, double[] values, String column) {
        if (data.isAdditive() && Vectors.isFinite(values)) {
            return indices == null
                    ? model.scores(values)
                    : model.scores(
                            Arrays.stream(indices).map(index -> index + 1).toArray(), values);
        }
        Layer layer = data.layers().get(0);
        double[] scores = layer.biases().clone();
        for (int i = 0; i < values.length; i++) {
            layer.addInput(scores, data.isAdditive() ? 0 : indices == null ? i : indices[i], values[i]);
        }
        if (!Vectors.isFinite(scores)) {
            throw ColumnRoles.fault(column, "a row holds NaN, infinity or a value so large that its score overflows");
        }
        return scores;
    }

    /** Returns a regressor's prediction for a score. */
    public double mean(double score) {
        return data.link().mean(score);
    }

    public boolean hasProbabilities() {
        return data.readout().hasProbabilities();
    }

    public double[] logProbabilities(double[] scores) {
        return data.readout().logProbabilities(scores);
    }

    /** Returns each class as a number: itself if all are indices, and otherwise its position. */
    public int[] classIndices() {
        double[] numbers = data.classes().stream().mapToDouble(Labels::number).toArray();
        boolean areIndices =
                Arrays.stream(numbers).allMatch(label -> label >= 0 && label % 1 == 0 && label < Limits.CLASSES);
        return IntStream.range(0, numbers.length)
                .map(c -> areIndices ? (int) numbers[c] : c)
                .toArray();
    }

    /** Returns the raw columns of a model that was trained on a table. */
    public List<String> columns() {
        return ((Schema.Named) data.schema()).columnNames().stream().distinct().toList();
    }

    /** Gives the features of a raw row, as indices from 0 and values, to what makes a vector of them. */
    public <V> V encode(Map<String, @Nullable Object> cells, BiFunction<int[], double[], V> vector) {
        FeatureValues features = new NamedRow(data.schema(), cells).features();
        return vector.apply(
                Arrays.stream(features.features()).map(index -> index - 1).toArray(), features.values());
    }
}
