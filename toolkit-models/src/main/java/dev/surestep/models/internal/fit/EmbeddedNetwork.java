package dev.surestep.models.internal.fit;

import dev.surestep.core.Objective;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.additive.Embedding;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.network.NetworkProblem;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.term.Terms;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fit of a network to a table whose numbers are embedded. */
final class EmbeddedNetwork implements Problem {
    private final @Nullable ModelData earlier;
    private final Embedding embedding;
    private final NetworkProblem network;

    EmbeddedNetwork(Task task, Recipe recipe, Workers workers) {
        earlier = recipe.find(Recipe.WARM_START);
        embedding = new Embedding(task.table(), earlier);
        Matrix inputs = embedding.inputs(task.table().matrix(), workers);
        Table table = task.table().withColumns(inputs, new Schema.Positional(inputs.columns()));
        network = new NetworkProblem(task.on(table), recipe, workers, task.identity(), embedding.scaled());
    }

    @Override
    public Objective objective() {
        return network.objective();
    }

    @Override
    public double[] start(List<Layer> layers) {
        return network.start(
                earlier == null
                        ? layers
                        : Stream.concat(
                                        Stream.of(embedding.onInputs(earlier, layers.get(0))),
                                        layers.stream().skip(1))
                                .toList());
    }

    @Override
    public Map<String, String> provenance() {
        return network.provenance();
    }

    @Override
    public List<Layer> layers(double[] point) {
        List<Layer> layers = network.layers(point);
        layers.set(0, embedding.onBasis(layers.get(0)));
        return layers;
    }

    @Override
    public Terms terms(double[] point) {
        return Terms.of(embedding.basis());
    }

    @Override
    public void close() {
        network.close();
    }
}
