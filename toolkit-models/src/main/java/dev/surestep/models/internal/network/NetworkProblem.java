package dev.surestep.models.internal.network;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.penalty.Regularizer;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Release;
import dev.surestep.models.internal.task.Resumption;
import dev.surestep.models.internal.task.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;

/** The fit of a multilayer perceptron. The standardisation is folded into the first and last layers of its model. */
public final class NetworkProblem implements Problem {
    /** For each weight: the vectors of the hungriest solver, the model, and the copies in single precision. */
    private static final int BYTES_PER_WEIGHT = 12 * Double.BYTES + 5 * Float.BYTES;

    /** A Java buffer holds under 2³¹ bytes. */
    private static final int MOST_WEIGHTS = Limits.ARRAY / Float.BYTES;

    private final Task task;
    private final Recipe recipe;
    private final long seed;
    private final boolean spread;
    private final Inputs inputs;
    private final WeightLayout layout;
    private final StandardLoss loss;
    private final Map<String, String> provenance = new HashMap<>();
    private final Blas blas;
    private final NetworkObjective objective;

    /** Takes what tells the task from others, to which it adds, and which columns are on their right scale already. */
    public NetworkProblem(
            Task task, Recipe recipe, Workers workers, Map<String, String> identity, IntPredicate isScaled) {
        this.task = task;
        this.recipe = recipe;
        requireSuitable(task, recipe.get(Recipe.HIDDEN));
        seed = Long.parseLong(recipe.get(Recipe.SOLVER).settings().getOrDefault("seed", "1"));
        Release release = recipe.get(Recipe.RELEASE);
        int[] rows = Split.weighted(task.table());
        // Each of the two reads all rows.
        Split[] splits = new Split[1];
        Inputs[] standardised = new Inputs[1];
        workers.run(2, (job, worker) -> {
            if (job == 0) {
                standardised[0] = new Inputs(task.table(), rows, release, isScaled);
            } else {
                splits[0] = release == Release.CURRENT
                        ? splitByContent()
                        : Split.byPosition(task, Seeds.mix(seed, Long.MIN_VALUE));
            }
        });
        Split split = splits[0];
        if (split.held().length == 0) {
            Faults.log()
                    .info(
                            "there are too few rows to hold any back, so nothing keeps the network from learning noise; test it"
                                    + " on other rows, or take a linear or additive model");
        }
        inputs = standardised[0];
        layout = new WeightLayout(
                inputs.common(),
                inputs.rare(),
                recipe.get(Recipe.HIDDEN),
                task.loss().outputs());

        loss = StandardLoss.of(task, rows, release);
        Network network =
                new Network(layout, recipe.get(Recipe.ACTIVATION), inputs, examples(task.targets(), rows), loss);

        identity.putAll(recipe.architecture());
        identity.putAll(provenance);
        spread = release != Release.V1_0;
        if (spread) {
            identity.put(Resumption.FIRST_WEIGHTS, "spread");
        }
        blas = new Blas();
        try {
            objective = new NetworkObjective(
                    network, split, task.penalty().quadratic().evenStrength(), loss.unit(), identity, blas, workers);
        } catch (RuntimeException | Error e) {
            blas.close();
            throw e;
        }
    }

    /** A warm start splits by its model's seed. If that model split by position, its rows probably come first here. */
    private Split splitByContent() {
        ModelData earlier = recipe.find(Recipe.WARM_START);
        Map<String, String> before = earlier == null ? Map.of() : earlier.provenance();
        String name = before.getOrDefault(Resumption.HELD_ROWS, Long.toString(seed));
        provenance.put(Resumption.HELD_ROWS, name);
        int learnt = before.containsKey(Resumption.HELD_ROWS) ? 0 : Table.rowsOf(before.getOrDefault("data", ""));
        return Split.byContent(task, name.hashCode(), learnt);
    }

    @Override
    public Map<String, String> provenance() {
        return provenance;
    }

    private Examples examples(double[] targets, int[] rows) {
        Table table = task.table();
        double mean = table.totalWeight() / rows.length;
        double[] given = table.weights();
        double[] offsets = table.totalOffsets();
        return new Examples(
                table.matrix(),
                targets,
                given == null
                        ? null
                        : Arrays.stream(given).map(weight -> weight / mean).toArray(),
                offsets == null
                        ? null
                        : Arrays.stream(offsets)
                                .map(offset -> offset / loss.scale())
                                .toArray());
    }

    private static void requireSuitable(Task task, List<Integer> hidden) {
        Regularizer penalty = task.penalty();
        if (!penalty.isSmooth() || !penalty.quadratic().ridge().isEven()) {
            throw new BadInputException(
                    "a network takes only an L2 penalty, not an L1 penalty or a constraint, and none for single columns");
        }
        if (!task.intercept()) {
            throw new BadInputException("a network always has intercepts, so they cannot be turned off");
        }
        List<Integer> sizes = new ArrayList<>(List.of(task.table().matrix().columns()));
        sizes.addAll(hidden);
        sizes.add(task.loss().outputs());
        double weights = 0;
        double units = 0;
        for (int layer = 1; layer < sizes.size(); layer++) {
            weights += (sizes.get(layer - 1) + 1.0) * sizes.get(layer);
            units += sizes.get(layer);
        }
        String what = Text.format(
                "%s: a %s network with %,.0f weights",
                task.table().source(), sizes.stream().map(String::valueOf).collect(Collectors.joining("-")), weights);
        Limits.requireMemory(
                what, BYTES_PER_WEIGHT * weights + 2 * Float.BYTES * units * Slab.capacity(Collections.max(hidden)));
        if (weights > MOST_WEIGHTS) {
            throw new BadInputException(Text.format("%s is too large: the limit is %,d", what, MOST_WEIGHTS));
        }
    }

    @Override
    public Objective objective() {
        return objective;
    }

    @Override
    public double[] start(List<Layer> earlier) {
        return earlier.isEmpty()
                ? new FirstWeights(layout, recipe.get(Recipe.ACTIVATION), seed).draw(inputs.meanSquaredNorm(), spread)
                : point(earlier);
    }

    /** The inverse of {@link #layers}. */
    private double[] point(List<Layer> earlier) {
        double[] point = new double[layout.dimension()];
        Layer first = earlier.get(0);
        int width = first.outputs();
        System.arraycopy(first.biases(), 0, point, layout.biases(0), width);
        for (int column = 0; column < first.inputs(); column++) {
            double factor = inputs.factor(column);
            for (int c = 0; c < width; c++) {
                double weight = first.weights()[column * width + c];
                point[inputs.start(column, layout) + c] = factor == 0 ? 0 : weight / factor;
                point[layout.biases(0) + c] += inputs.centre(column) * weight;
            }
        }
        for (int index = 1; index < layout.layers(); index++) {
            Layer layer = earlier.get(index);
            if (index == layout.layers() - 1) {
                layer = rescaled(layer, 1 / loss.scale(), -loss.shift() / loss.scale());
            }
            System.arraycopy(layer.weights(), 0, point, layout.start(index), layer.weights().length);
            System.arraycopy(layer.biases(), 0, point, layout.biases(index), layer.outputs());
        }
        return point;
    }

    @Override
    public List<Layer> layers(double[] point) {
        int width = layout.outputs(0);
        double[] weights = new double[task.table().matrix().columns() * width];
        double[] biases = layer(point, 0).biases();
        for (int column = 0; column < weights.length / width; column++) {
            for (int c = 0; c < width; c++) {
                weights[column * width + c] = inputs.factor(column) * point[inputs.start(column, layout) + c];
                biases[c] -= inputs.centre(column) * weights[column * width + c];
            }
        }
        List<Layer> layers = new ArrayList<>(List.of(new Layer(weights, biases)));
        for (int index = 1; index < layout.layers() - 1; index++) {
            layers.add(layer(point, index));
        }
        layers.add(rescaled(layer(point, layout.layers() - 1), loss.scale(), loss.shift()));
        return layers;
    }

    private Layer layer(double[] point, int index) {
        return new Layer(
                Arrays.copyOfRange(point, layout.start(index), layout.biases(index)),
                Arrays.copyOfRange(point, layout.biases(index), layout.start(index + 1)));
    }

    /** Returns the layer whose outputs are factor·z + shift for this one's z. */
    private static Layer rescaled(Layer layer, double factor, double shift) {
        return new Layer(
                Arrays.stream(layer.weights()).map(weight -> factor * weight).toArray(),
                Arrays.stream(layer.biases()).map(bias -> factor * bias + shift).toArray());
    }

    @Override
    public void close() {
        blas.close();
    }
}
