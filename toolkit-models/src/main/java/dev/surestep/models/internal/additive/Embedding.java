package dev.surestep.models.internal.additive;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.matrix.Components;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.term.Axis;
import dev.surestep.models.internal.term.Basis;
import dev.surestep.models.internal.term.Lattice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A network's inputs for a table. A number enters by its hats on knots at quantiles, which is the piecewise-linear encoding of Gorishniy,
 * Rubachev and Babenko (2022), so no outlier can move its scale. The network trains on their spectrum, scaled so that the penalty
 * prefers smooth functions, and its first layer is saved on the hats.
 */
public final class Embedding {
    private static final int MOST_KNOTS = 16;
    private static final int KNOTS_IN_ALL = 1000;
    private static final int SAMPLE_ROWS = 20_000;

    /** As in {@link Group}. On small tables, 1 overfits and 2 misses steps. */
    private static final double SMOOTHNESS = 1.25;

    private final Basis basis;
    private final List<Margin> margins = new ArrayList<>();
    private final List<double[][]> vectors = new ArrayList<>();
    private final BitSet indicators = new BitSet();

    /**
     * Lays out the inputs for the rows of a table. After a warm start's model it embeds the same columns, on knots that include its own.
     */
    public Embedding(Table table, @Nullable ModelData earlier) {
        Matrix all = table.matrix();
        List<Variable> variables = table.schema().variables();
        List<Variable> numbers =
                variables.stream().filter(Variable::isColumnOfNumbers).toList();
        double[][] values = Covariate.values(
                numbers, all, new RowPicker(all.rows()).apply(new Sample(0, 0, Math.min(SAMPLE_ROWS, all.rows()))));
        BitSet passed = new BitSet();
        passed.set(0, all.columns());
        for (int v = 0; v < values.length; v++) {
            Variable number = numbers.get(v);
            Knots knots = new Knots(values[v]);
            int before = earlier == null ? -1 : place(earlier, number);
            if (earlier == null ? knots.distinctValues() > 1 : before >= 0) {
                Axis old = earlier == null
                        ? null
                        : earlier.basis().lattices().get(before).across();
                Margin margin = new Margin(
                        new Axis(
                                number,
                                old == null
                                        ? knots.atQuantiles(Math.min(MOST_KNOTS, KNOTS_IN_ALL / numbers.size()))
                                        : Knots.union(
                                                IntStream.range(0, old.knots())
                                                        .mapToDouble(old::value)
                                                        .toArray(),
                                                knots.ends())),
                        values[v]);
                margins.add(margin);
                vectors.add(vectors(margin));
                passed.clear(number.first(), Math.max(number.first(), number.gap()) + 1);
            }
        }
        basis = new Basis(
                margins.stream().map(margin -> new Lattice(null, margin.axis)).toList(),
                passed.stream().toArray(),
                all.columns());
        variables.stream()
                .filter(variable -> variable.kind() != Variable.Kind.NUMBER)
                .forEach(variable -> indicators.set(variable.first(), variable.first() + variable.count()));
    }

    private static int place(ModelData model, Variable number) {
        return model.basis().lattices().stream().map(Lattice::name).toList().indexOf(number.name());
    }

    /** A column has a variance of 1 in all, or that of an indicator if it has two values. The last vector is that of its gaps. */
    private static double[][] vectors(Margin margin) {
        Margin.Spectrum spectrum = margin.spectrum(false);
        double[] variances = Arrays.stream(spectrum.logVariances())
                .map(log -> Math.exp(SMOOTHNESS * log))
                .toArray();
        double factor = (margin.axis.knots() == 2 ? margin.shares[0] * margin.shares[1] : 1) / Vectors.sum(variances);
        for (int k = 0; k < variances.length; k++) {
            Vectors.scale(spectrum.vectors()[k], Math.sqrt(factor * variances[k]));
        }
        Stream<double[]> last = margin.hasGaps()
                ? Stream.of(margin.indicator(margin.axis.knots()))
                : variances.length == 0 ? Stream.of(new double[margin.axis.slots()]) : Stream.empty();
        return Stream.concat(Arrays.stream(spectrum.vectors()), last).toArray(double[][]::new);
    }

    public Basis basis() {
        return basis;
    }

    /**
     * Tells the inputs that must not be standardised: those of the hats, and indicators, whose rare levels would then be learnt by heart.
     */
    public IntPredicate scaled() {
        int embedded = vectors.stream().mapToInt(own -> own.length).sum();
        return input -> input < embedded || indicators.get(basis.passed()[input - embedded]);
    }

    /** Returns the inputs of some rows. */
    public Matrix inputs(Matrix rows, Workers workers) {
        Matrix implied = basis.matrix(
                rows,
                vectors.stream()
                        .map(own -> Components.of(Margin.Spectrum.CONSTANT.vectors(), own, RowPicker.range(own.length)))
                        .toList(),
                workers);
        return Matrices.of(implied.rows(), implied.columns(), workers, implied::copyRow);
    }

    /** Returns a layer on the inputs as one on the basis. */
    public Layer onBasis(Layer layer) {
        int outputs = layer.outputs();
        DoubleStream.Builder weights = DoubleStream.builder();
        int first = 0;
        for (double[][] own : vectors) {
            for (int at = 0; at < own[0].length * outputs; at++) {
                double sum = 0;
                for (int k = 0; k < own.length; k++) {
                    sum += own[k][at / outputs] * layer.weights()[(first + k) * outputs + at % outputs];
                }
                weights.add(sum);
            }
            first += own.length;
        }
        Arrays.stream(layer.weights(), first * outputs, layer.weights().length).forEach(weights::add);
        return new Layer(weights.build().toArray(), layer.biases());
    }

    /** Returns an earlier model's first layer on the inputs, given what its other features come to on today's. */
    public Layer onInputs(ModelData earlier, Layer others) {
        int outputs = others.outputs();
        double[] biases = others.biases().clone();
        DoubleStream.Builder weights = DoubleStream.builder();
        for (int t = 0; t < margins.size(); t++) {
            Margin margin = margins.get(t);
            double[][] tables = tables(earlier, margin.axis);
            IntStream.range(0, outputs).forEach(c -> biases[c] += Vectors.dot(margin.shares, tables[c]));
            for (double[] vector : vectors.get(t)) {
                // The vectors are orthogonal on the rows, and to a constant.
                double norm = margin.between(vector, vector);
                Arrays.stream(tables)
                        .forEach(table -> weights.add(norm > 0 ? margin.between(vector, table) / norm : 0));
            }
        }
        Arrays.stream(others.rearranged(basis.passed()).weights()).forEach(weights::add);
        return new Layer(weights.build().toArray(), biases);
    }

    /** Returns, for each unit, what an earlier model makes of the slots of an axis. */
    private static double[][] tables(ModelData earlier, Axis axis) {
        List<Lattice> lattices = earlier.basis().lattices();
        int place = place(earlier, axis.variable());
        int first = lattices.subList(0, place).stream().mapToInt(Lattice::width).sum();
        Axis old = lattices.get(place).across();
        double fill = ((Schema.Named) earlier.schema())
                .field(axis.variable().column())
                .fill();
        Layer layer = earlier.layers().get(0);
        double[][] tables = new double[layer.outputs()][axis.slots()];
        for (int c = 0; c < tables.length; c++) {
            int unit = c;
            double[] before = IntStream.range(0, old.slots())
                    .mapToDouble(slot -> layer.weights()[(first + slot) * tables.length + unit])
                    .toArray();
            Arrays.setAll(
                    tables[c],
                    slot -> Components.between(
                            before,
                            old.position(
                                    slot < axis.knots() || old.variable().mayBeAbsent() ? axis.value(slot) : fill)));
        }
        return tables;
    }
}
