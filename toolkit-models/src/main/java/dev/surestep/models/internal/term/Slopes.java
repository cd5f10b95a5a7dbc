package dev.surestep.models.internal.term;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.network.Inputs;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The features of one column as they are, each with its weight.
 *
 * @param name the column's name
 * @param first its first feature
 * @param width the number of its features
 * @param variables what they tell
 */
public record Slopes(String name, int first, int width, List<Variable> variables) implements Summand {
    @Override
    public List<String> columns() {
        return List.of(name);
    }

    /**
     * A number is shown at its mean and one standard deviation to either side, a category at each level, and anything else by its weights.
     */
    @Override
    public TermValues values(Schema schema, Inputs inputs) {
        Variable only = variables.size() == 1 ? variables.get(0) : null;
        if (only != null && only.kind() == Variable.Kind.CATEGORY) {
            TermValues.Scale all =
                    new Axis(only, IntStream.range(0, width).asDoubleStream().toArray()).scale(schema);
            return new TermValues(
                    List.of(new TermValues.Scale(
                            name, all.labels().subList(0, width), Arrays.copyOf(all.positions(), width))),
                    inputs.centred(),
                    new double[0],
                    inputs.means());
        }
        if (only != null && inputs.deviations().length > 0 && inputs.deviations()[0] > 0) {
            return line(only, schema, inputs);
        }
        double[] none = new double[width];
        Arrays.fill(none, Double.NaN);
        List<String> features = width == 1
                ? List.of("per unit")
                : schema.names().subList(first, first + width).stream()
                        .map(feature -> feature.substring(Math.min(feature.length(), name.length() + 1)))
                        .toList();
        return new TermValues(
                List.of(new TermValues.Scale(name, features, none)), inputs.weights(), new double[0], new double[0]);
    }

    private static TermValues line(Variable number, Schema schema, Inputs inputs) {
        double mean = inputs.means()[0];
        double deviation = inputs.deviations()[0];
        return line(
                new Axis(number, new double[] {mean - deviation, mean, mean + deviation}),
                schema,
                inputs,
                new double[0]);
    }

    /** Returns the line of a number at the slots of an axis. */
    public static TermValues line(Axis axis, Schema schema, Inputs inputs, double[] shares) {
        Variable number = axis.variable();
        Field field = schema instanceof Schema.Named named ? named.field(number.column()) : null;
        double[][] values = new double[inputs.weights().length][axis.slots()];
        for (int score = 0; score < values.length; score++) {
            double[] weights = inputs.weights()[score];
            for (int slot = 0; slot < axis.slots(); slot++) {
                double part = slot < axis.knots() || field == null
                        ? weights[0] * axis.value(slot)
                        : weights[0] * field.fill() + weights[number.gap() - number.first()];
                values[score][slot] = part - inputs.mean(score);
            }
        }
        return new TermValues(List.of(axis.scale(schema)), values, new double[0], shares);
    }

    @Override
    public <V> void write(Formulas<V> formulas, double[] weights) {
        int outputs = weights.length / width;
        for (Variable variable : Vectors.largest(weights, weights.length) == 0 ? List.<Variable>of() : variables) {
            Language.Value<V> value = formulas.of(variable);
            int from = (variable.first() - first) * outputs;
            double[] own = Arrays.copyOfRange(weights, from, from + variable.count() * outputs);
            if (variable.kind() == Variable.Kind.NUMBER) {
                formulas.language.addProduct(value.value(), own);
            } else {
                formulas.language.addTable(
                        null,
                        new Language.Place<>(value.value(), variable.count() + 1, false),
                        Arrays.copyOf(own, own.length + outputs));
            }
            if (value.gap() != null) {
                formulas.language.addProduct(
                        value.gap(),
                        Arrays.copyOfRange(
                                weights, (variable.gap() - first) * outputs, (variable.gap() - first + 1) * outputs));
            }
        }
    }
}
