package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Seeds;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.matrix.Components;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.penalty.BlockPenalty;
import dev.surestep.models.internal.penalty.Bounds;
import dev.surestep.models.internal.penalty.ElasticNet;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.task.Additive;
import dev.surestep.models.internal.term.Basis;
import dev.surestep.models.internal.term.Lattice;
import dev.surestep.models.internal.term.Spread;
import dev.surestep.models.internal.term.Terms;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The convex problem that the chosen terms and strengths leave: its columns and penalty, and the way from its points to a model. */
public final class Design {
    private final Basis basis;
    private final List<Part> parts;
    private final int outputs;
    private final double[] start;
    private final double[] errors;
    private final Purifier purifier;

    /** Each column's prior variance, and the dispersion over the rows, which is the penalty for a variance of 1. */
    private final double[] variances;

    private final double noise;

    Design(Draft draft, Additive wishes, long rows, Examples sample) {
        basis = draft.basis(draft.effects);
        outputs = draft.outputs;
        parts = draft.effects.stream()
                .map(effect -> Part.of(effect, draft, wishes))
                .toList();
        List<Group> words = Stream.ofNullable(draft.words()).toList();
        variances = joined(parts.stream().map(Part::variances), Draft.variances(words));
        start = joined(
                Stream.concat(parts.stream().map(Part::start), Stream.of(draft.coefficients(words))), draft.intercepts);
        errors = draft.effects.stream()
                .flatMapToDouble(effect -> Arrays.stream(effect.errors))
                .toArray();
        noise = draft.dispersion / (double) rows;
        purifier = new Purifier(draft.effects, wishes, sample);
    }

    private static double[] joined(Stream<double[]> arrays, double[] last) {
        return Stream.concat(arrays, Stream.of(last))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    /** The way from rows of features to the problem's columns. */
    public record Columns(Basis basis, List<Components> components) implements Serializable {
        public Matrix of(Matrix rows, Workers workers) {
            return basis.matrix(rows, components, workers);
        }
    }

    public Columns columns() {
        return new Columns(basis, parts.stream().map(Part::components).toList());
    }

    /** Returns the penalties, which are the chosen ones times a factor. */
    public List<Penalty> penalties(double factor) {
        double[] ridges =
                Arrays.stream(variances).map(variance -> noise / variance).toArray();
        List<Penalty> penalties =
                new ArrayList<>(List.of(new ElasticNet(factor, 0, PerEntry.of(ridges, 0), fingerprint())));
        double[] lower = new double[variances.length];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        int first = 0;
        for (Part part : parts) {
            Arrays.fill(lower, first, first + part.bounded(), 0);
            if (part.precision().length > 0) {
                penalties.add(new BlockPenalty(
                        first,
                        Arrays.stream(part.precision())
                                .map(row -> Arrays.stream(row)
                                        .map(entry -> factor * noise * entry)
                                        .toArray())
                                .toArray(double[][]::new)));
            }
            first += part.components().count();
        }
        if (parts.stream().anyMatch(part -> part.bounded() > 0)) {
            penalties.add(new Bounds(
                    lower,
                    Arrays.stream(lower).map(any -> Double.POSITIVE_INFINITY).toArray(),
                    "monotone"));
        }
        return penalties;
    }

    /** Returns a short text that changes with the terms, and with the strengths beyond their rounding. */
    public String fingerprint() {
        long hash = basis.lattices().stream().map(Lattice::name).toList().hashCode();
        for (double variance : variances) {
            hash = Seeds.mix(hash, Math.round(100 * Math.log(noise / variance)));
        }
        return Long.toHexString(hash);
    }

    /** Returns where the choice ended, which is near the optimum. */
    public double[] start() {
        return start.clone();
    }

    public Terms terms(double[] point) {
        return new Terms(basis, Spread.UNKNOWN, errors, point);
    }

    /** Returns the layer that a point stands for: each term's value at each of its slots. */
    public Layer layer(double[] point) {
        int slots = basis.lattices().stream().mapToInt(Lattice::width).sum();
        double[] weights = new double[(slots + basis.passed().length) * outputs];
        for (int c = 0; c < outputs; c++) {
            double[][] tables = new double[parts.size()][];
            for (int t = 0, first = 0;
                    t < tables.length;
                    first += parts.get(t++).components().count()) {
                tables[t] = new double[parts.get(t).components().tableLength()];
                parts.get(t).components().expand(point, first * outputs + c, outputs, tables[t]);
            }
            purifier.apply(tables);
            for (int t = 0, input = 0; t < tables.length; t++) {
                for (int slot = 0; slot < basis.lattices().get(t).width(); slot++) {
                    weights[input++ * outputs + c] = tables[t][slot];
                }
            }
        }
        int passed = basis.passed().length * outputs;
        System.arraycopy(point, point.length - outputs - passed, weights, slots * outputs, passed);
        return new Layer(weights, Arrays.copyOfRange(point, point.length - outputs, point.length));
    }
}
