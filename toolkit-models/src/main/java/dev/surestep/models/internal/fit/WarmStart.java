package dev.surestep.models.internal.fit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Carryover;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Restates an earlier model in the features and classes of a new task, so that a fit begins at that model's predictions. */
final class WarmStart {
    /** A class that the model does not know starts with about e to the minus this of the others' probability. */
    private static final double NEW_CLASS_HANDICAP = 5;
    /** This many rows show whether a feature that has no successor is now constant. */
    private static final int SAMPLE_ROWS = 1000;

    private final ModelData earlier;
    private final Table table;

    private WarmStart(ModelData earlier, Table table) {
        this.earlier = earlier;
        this.table = table;
    }

    /** Returns the layers to start from, which are none unless the recipe names a model. */
    static List<Layer> layers(Recipe recipe, Task task) {
        ModelData earlier = recipe.find(Recipe.WARM_START);
        if (earlier == null || recipe.has(Recipe.ADDITIVE)) {
            return List.of();
        }
        requireSameShape(earlier, recipe);
        WarmStart start = new WarmStart(earlier, task.table());
        List<Layer> layers = new ArrayList<>(earlier.layers());
        layers.set(0, start.firstLayer());
        if (!earlier.classes().equals(task.classes())) {
            layers.set(layers.size() - 1, start.forClasses(layers.get(layers.size() - 1), task.classes()));
        }
        return layers;
    }

    private static void requireSameShape(ModelData earlier, Recipe recipe) {
        List<Integer> hidden =
                earlier.layers().stream().skip(1).map(Layer::inputs).toList();
        List<Integer> wanted = recipe.get(Recipe.HIDDEN);
        if (wanted.isEmpty() && (!hidden.isEmpty() || earlier.isAdditive())) {
            throw new BadInputException(
                    "a linear model cannot start from " + (hidden.isEmpty() ? "an additive one" : "a network"));
        }
        if (!wanted.isEmpty() && (!hidden.equals(wanted) || earlier.activation() != recipe.get(Recipe.ACTIVATION))) {
            throw new BadInputException(Text.format(
                    "a warm start needs the same network, %s with hidden layers %s, but the model is %s",
                    recipe.get(Recipe.ACTIVATION),
                    wanted,
                    hidden.isEmpty() ? "linear" : earlier.activation() + " with " + hidden));
        }
    }

    private Layer firstLayer() {
        Layer layer = earlier.layers().get(0);
        if (!earlier.basis().isNone()) {
            // The hats are left to the network, which takes them from the model by name.
            if (!(table.schema() instanceof Schema.Named now && earlier.schema() instanceof Schema.Named old)) {
                throw new BadInputException(table.source()
                        + ": the warm start's network was trained on a table, so these rows need named columns too");
            }
            return byField(layer.rearranged(earlier.basis().inputsOf(old)), old, now);
        }
        if (table.schema() instanceof Schema.Indexed indexed && !(earlier.schema() instanceof Schema.Named)) {
            return layer.rearranged(Alignment.byIndex(Alignment.indexed(earlier.schema()), indexed.indices()));
        }
        return earlier.schema() instanceof Schema.Named old
                        && table.schema() instanceof Schema.Named now
                        && !old.equals(now)
                ? byField(layer, old, now)
                : earlier.firstLayerFor(table);
    }

    private Layer byField(Layer layer, Schema.Named old, Schema.Named now) {
        Map<String, Field> fields = new HashMap<>();
        Map<String, Integer> firsts = new HashMap<>();
        int columns = 0;
        for (Field field : now.fields()) {
            fields.put(field.name(), field);
            firsts.put(field.name(), columns);
            columns += field.width();
        }
        Layer moved =
                new Layer(new double[columns * layer.outputs()], layer.biases().clone());
        BitSet carried = new BitSet();
        int next = 0;
        for (Field field : old.fields()) {
            int oldFirst = next;
            next += field.width();
            Field successor = fields.get(field.name());
            if (successor == null && !now.table().unused().containsKey(field.name())) {
                throw new BadInputException(table.source() + ": the model's column '" + field.name() + "' is missing");
            }
            if (successor == null) {
                continue;
            }
            if (successor.type() != field.type()) {
                Faults.log()
                        .warn(
                                "{}: column {} has the type {} in the model but {} here, so it starts afresh",
                                table.source(),
                                Faults.quote(field.name()),
                                field.type(),
                                successor.type());
                continue;
            }
            int first = firsts.getOrDefault(field.name(), 0);
            successor.express(field, (from, to, factor) -> {
                carried.set(oldFirst + from);
                double[] target = to == Carryover.CONSTANT ? moved.biases() : moved.weights();
                for (int c = 0, at = to == Carryover.CONSTANT ? 0 : (first + to) * layer.outputs();
                        c < layer.outputs();
                        c++) {
                    target[at + c] += factor * layer.weights()[(oldFirst + from) * layer.outputs() + c];
                }
            });
        }
        if (carried.cardinality() < layer.inputs()) {
            double[] constants = constants(old);
            for (int j = carried.nextClearBit(0); j < constants.length; j = carried.nextClearBit(j + 1)) {
                layer.addInput(moved.biases(), j, constants[j]);
            }
        }
        return moved;
    }

    /** Returns the value of each earlier feature that no longer varies, such as the only month of the new rows, and else 0. */
    private double[] constants(Schema.Named old) {
        double[] constants = new double[old.columns()];
        int step = table.rows() / SAMPLE_ROWS + 1;
        int[] rows = IntStream.iterate(0, row -> row < table.rows(), row -> row + step)
                .toArray();
        Matrix features;
        try {
            features = Objects.requireNonNull(table.origin()).select(rows).encode(old);
        } catch (BadInputException cellsDoNotSuitTheModel) {
            return constants;
        }
        int[] columns = new int[constants.length];
        double[] values = new double[constants.length];
        for (int k = features.copyRow(0, columns, values) - 1; k >= 0; k--) {
            int column = columns[k];
            double value = values[k];
            constants[column] =
                    IntStream.range(0, rows.length).allMatch(i -> features.get(i, column) == value) ? value : 0;
        }
        return constants;
    }

    /** Returns the last layer with one output for each of today's classes, or a single one for two. */
    private Layer forClasses(Layer layer, List<String> classes) {
        int[] known = classes.isEmpty() || earlier.classes().isEmpty()
                ? new int[0]
                : Arrays.stream(Labels.ofTexts(classes, row -> "the classes").encode(earlier.classes(), table.source()))
                        .mapToInt(position -> (int) position)
                        .toArray();
        if (Arrays.stream(known).noneMatch(position -> position >= 0)) {
            throw new BadInputException(table.source() + ": a warm start needs a class in common, but the model has "
                    + earlier.classes() + " and the data " + classes);
        }
        int outputs = classes.size() == 2 ? 1 : classes.size();
        double[] weights = new double[layer.inputs() * outputs];
        for (int j = 0; j < layer.inputs(); j++) {
            double[] row = Arrays.copyOfRange(layer.weights(), j * layer.outputs(), (j + 1) * layer.outputs());
            System.arraycopy(rescored(row, known, 0), 0, weights, j * outputs, outputs);
        }
        return new Layer(weights, rescored(layer.biases(), known, NEW_CLASS_HANDICAP));
    }

    /** A single score is the difference of two in a softmax, and the score of each against the other elsewhere. */
    private double[] rescored(double[] scores, int[] known, double handicap) {
        double half = earlier.link() == Link.LOGISTIC ? 0.5 : 1;
        double[] each = scores.length == 1 ? new double[] {-half * scores[0], half * scores[0]} : scores;
        double unknown = Arrays.stream(known)
                        .filter(c -> c >= 0)
                        .mapToDouble(c -> each[c])
                        .average()
                        .orElse(0)
                - handicap;
        double[] found =
                Arrays.stream(known).mapToDouble(c -> c < 0 ? unknown : each[c]).toArray();
        return found.length == 2 ? new double[] {(found[1] - found[0]) / (2 * half)} : found;
    }
}
