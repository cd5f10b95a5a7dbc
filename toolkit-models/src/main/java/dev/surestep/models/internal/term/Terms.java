package dev.surestep.models.internal.term;

import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What a model knows of the inputs of its first layer.
 *
 * @param basis how they are made from the features
 * @param spread how they vary in training
 * @param errors the standard error of each input of the curves, which come first; empty for none
 * @param point where the solver ended, from which the same problem can go on; empty if that is the layer itself
 */
public record Terms(Basis basis, Spread spread, double[] errors, double[] point) {
    public static final Terms PLAIN = of(Basis.NONE);

    public static Terms of(Basis basis) {
        return new Terms(basis, Spread.UNKNOWN, new double[0], new double[0]);
    }

    /** The deviations of hats would tell nothing. */
    public Terms with(Spread found) {
        return new Terms(
                basis,
                basis.isNone() ? found : new Spread(found.means(), new double[0], found.importances()),
                errors,
                point);
    }

    /** Returns the number of inputs of each term. */
    public int[] widths(Schema schema) {
        return basis.isNone() && !(schema instanceof Schema.Named)
                ? IntStream.range(0, schema.columns()).map(j -> 1).toArray()
                : basis.terms(schema).stream().mapToInt(Summand::width).toArray();
    }

    /** Writes the entries that {@code docs/formats.md} lists. */
    public void save(Archive archive) {
        putIfAny(archive, "terms.means", spread.means());
        putIfAny(archive, "terms.deviations", spread.deviations());
        putIfAny(archive, "terms.importances", spread.importances());
        putIfAny(archive, "terms.errors", errors);
        putIfAny(archive, "terms.point", point);
        if (basis.isNone()) {
            return;
        }
        archive.needVersion(3);
        archive.putNumbers(
                "terms.passed", Arrays.stream(basis.passed()).asDoubleStream().toArray());
        archive.putNumbers(
                "terms.lattices",
                basis.blocks().stream()
                        .flatMapToDouble(block -> DoubleStream.of(block.down(), block.across()))
                        .toArray());

        archive.putNumbers(
                "terms.features",
                basis.axes().stream()
                        .mapToDouble(axis -> axis.variable().first())
                        .toArray());
        for (int a = 0; a < basis.axes().size(); a++) {
            Axis axis = basis.axes().get(a);
            archive.putNumbers(
                    "terms.knots" + a,
                    IntStream.range(0, axis.knots()).mapToDouble(axis::value).toArray());
        }
    }

    private static void putIfAny(Archive archive, String name, double[] numbers) {
        if (numbers.length > 0) {
            archive.putNumbers(name, numbers);
        }
    }

    public static Terms load(Archive archive, Schema schema) {
        Terms terms = of(archive.has("terms.lattices") ? basis(archive, schema) : Basis.NONE);
        int width = terms.basis.width(schema);
        if (!terms.basis.isNone()) {
            archive.require(Arrays.stream(terms.widths(schema)).sum() == width, "a column's features are split");
        }
        Spread spread = !archive.has("terms.means")
                ? Spread.UNKNOWN
                : new Spread(
                        archive.numbers("terms.means", width),
                        terms.basis.isNone() ? archive.numbers("terms.deviations", width) : new double[0],
                        archive.has("terms.importances") || !terms.basis.isNone()
                                ? archive.numbers("terms.importances", terms.widths(schema).length)
                                : new double[0]);
        return new Terms(
                terms.basis,
                spread,
                archive.has("terms.errors") ? archive.numbers("terms.errors") : new double[0],
                archive.has("terms.point") ? archive.numbers("terms.point") : new double[0]);
    }

    private static Basis basis(Archive archive, Schema schema) {
        Map<Double, Variable> variables = new HashMap<>();
        schema.variables().forEach(variable -> variables.put((double) variable.first(), variable));
        double[] features = archive.numbers("terms.features");
        List<Axis> axes = new ArrayList<>();
        for (int a = 0; a < features.length; a++) {
            Variable variable = variables.get(features[a]);
            double[] knots = archive.numbers("terms.knots" + a);
            if (variable == null
                    || knots.length == 0
                    || !ascend(knots)
                    || (variable.kind() != Variable.Kind.NUMBER && !areIndices(knots, variable.count()))) {
                throw archive.damaged("the axis of a term is out of range");
            }
            axes.add(new Axis(variable, knots));
        }
        double[] places = archive.numbers("terms.lattices");
        List<Lattice> lattices = new ArrayList<>();
        double inputs = 0;
        for (int at = 0; at < places.length; at += 2) {
            archive.require(
                    at + 1 < places.length
                            && areIndices(new double[] {Math.max(0, places[at]), places[at + 1]}, axes.size()),
                    "a term has no axis");
            Axis down = places[at] < 0 ? null : axes.get((int) places[at]);
            lattices.add(new Lattice(down, axes.get((int) places[at + 1])));
            inputs += (down == null ? 1.0 : down.slots())
                    * axes.get((int) places[at + 1]).slots();
        }
        double[] passed = archive.numbers("terms.passed");
        archive.require(ascend(passed) && areIndices(passed, schema.columns()), "a term has no feature");
        archive.require(
                inputs <= archive.numbers("layer0.weights").length,
                "the terms have more inputs than there are weights");
        return new Basis(
                lattices,
                Arrays.stream(passed).mapToInt(feature -> (int) feature).toArray(),
                schema.columns());
    }

    private static boolean ascend(double[] numbers) {
        return Vectors.isFinite(numbers)
                && IntStream.range(1, numbers.length).allMatch(i -> numbers[i] > numbers[i - 1]);
    }

    private static boolean areIndices(double[] numbers, int count) {
        return Arrays.stream(numbers).allMatch(number -> number >= 0 && number < count && number % 1 == 0);
    }
}
