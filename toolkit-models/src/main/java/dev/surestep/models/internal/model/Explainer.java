package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.features.ArrayCells;
import dev.surestep.models.internal.term.Axis;
import dev.surestep.models.internal.term.FeatureRow;
import dev.surestep.models.internal.term.Slopes;
import dev.surestep.models.internal.term.Spread;
import dev.surestep.models.internal.term.Summand;
import dev.surestep.models.internal.term.TermValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Takes a linear or additive model apart into its terms, the most important first. It is immutable. */
public final class Explainer {
    private static final String OFFSET = "(offset)";
    private static final int SAMPLE_ROWS = 5000;
    private static final int QUANTILES = 50;

    private final ModelData model;
    private final Layer layer;
    private final List<Entry> entries = new ArrayList<>();
    private final List<String> names;

    /** The place among the entries of each input's term. */
    private final int[] placeOf;

    /** For each score: each entry's mean part, and the mean of the whole without offsets. */
    private final double[][] means;

    private final double[] base;

    /**
     * A term with its place in the layer.
     *
     * @param term the term
     * @param name its name, which no other has
     * @param first its first input
     * @param importance the standard deviation of its part on the training rows; NaN if the model does not know it
     */
    public record Entry(Summand term, String name, int first, double importance) {}

    public Explainer(ModelData model) {
        if (model.layers().size() > 1) {
            throw new BadInputException("a network has no terms; a linear or an additive model has");
        }
        this.model = model;
        layer = model.layers().get(0);
        Set<String> taken = new LinkedHashSet<>(model.hasOffsets() ? Set.of(OFFSET) : Set.of());
        int first = 0;
        for (Summand term : model.basis().terms(model.schema())) {
            String name = term.name();
            while (!taken.add(name)) {
                name += "'";
            }
            entries.add(new Entry(term, name, first, importance(entries.size(), first)));
            first += term.width();
        }
        entries.sort(Comparator.comparingDouble(
                entry -> Double.isNaN(entry.importance) ? -largestWeight(entry) : -entry.importance));
        names = Stream.concat(
                        entries.stream().map(Entry::name), model.hasOffsets() ? Stream.of(OFFSET) : Stream.empty())
                .toList();
        placeOf = new int[layer.inputs()];
        means = new double[layer.outputs()][entries.size()];
        base = layer.biases().clone();
        double[] inputs = model.terms().spread().means();
        for (int place = 0; place < entries.size(); place++) {
            Entry entry = entries.get(place);
            Arrays.fill(placeOf, entry.first, entry.first + entry.term.width(), place);
        }
        for (int at = 0; at < inputs.length * base.length; at++) {
            double part = layer.weights()[at] == 0 ? 0 : inputs[at / base.length] * layer.weights()[at];
            means[at % base.length][placeOf[at / base.length]] += part;
            base[at % base.length] += part;
        }
    }

    private double importance(int term, int first) {
        Spread spread = model.terms().spread();
        if (!spread.isKnown() || spread.importances().length > 0) {
            return spread.isKnown() ? spread.importances()[term] : Double.NaN;
        }
        double weight =
                Math.sqrt(Vectors.squaredNorm(layer.weights(), first * layer.outputs(), (first + 1) * layer.outputs())
                        / layer.outputs());
        return weight == 0 ? 0 : weight * spread.deviations()[first];
    }

    private double largestWeight(Entry entry) {
        return Arrays.stream(
                        layer.weights(),
                        entry.first * layer.outputs(),
                        (entry.first + entry.term.width()) * layer.outputs())
                .map(Math::abs)
                .max()
                .orElse(0);
    }

    public List<Entry> entries() {
        return entries;
    }

    /** Returns the name of each part of a score: those of the entries, and then that of the offset if the model takes one. */
    public List<String> names() {
        return names;
    }

    public double[] base() {
        return base;
    }

    public TermValues values(Entry entry) {
        return entry.term.values(model.schema(), inputs(entry));
    }

    /** Returns the same, but gives a linear model's number over its range in some rows, with their shares. */
    public TermValues values(Entry entry, Table rows) {
        if (!(entry.term instanceof Slopes slopes)
                || slopes.variables().size() != 1
                || slopes.variables().get(0).kind() != Variable.Kind.NUMBER) {
            return values(entry);
        }
        Variable number = slopes.variables().get(0);
        Table table = ArrayCells.forModel(rows, model.schema()).encodedFor(model.schema());
        int[] features = Alignment.locate(model.schema(), table.schema(), table.source());
        FeatureRow row = new FeatureRow(features.length);
        int count = Math.min(SAMPLE_ROWS, table.rows());
        double[] cells = IntStream.range(0, count)
                .mapToDouble(i -> row.read(table.matrix(), (int) ((long) i * table.rows() / count), features)
                        .valueOf(number))
                .sorted()
                .toArray();
        int known = (int) Arrays.stream(cells).filter(Double::isFinite).count();
        if (known == 0) {
            return values(entry);
        }
        Axis axis = new Axis(
                number,
                IntStream.rangeClosed(0, QUANTILES)
                        .mapToDouble(k -> cells[(known - 1) * k / QUANTILES])
                        .distinct()
                        .toArray());
        double[] shares = new double[axis.slots()];
        Arrays.stream(cells).forEach(cell -> shares[(int) Math.round(axis.position(cell))] += 1.0 / count);
        return Slopes.line(axis, model.schema(), inputs(entry), shares);
    }

    private Summand.Inputs inputs(Entry entry) {
        int width = entry.term.width();
        double[][] weights = new double[layer.outputs()][width];
        for (int at = 0; at < width * weights.length; at++) {
            weights[at % weights.length][at / weights.length] = layer.weights()[entry.first * weights.length + at];
        }
        UnaryOperator<double[]> own = all -> all.length < entry.first + width
                ? new double[0]
                : Arrays.copyOfRange(all, entry.first, entry.first + width);
        Spread spread = model.terms().spread();
        return new Summand.Inputs(
                weights,
                own.apply(spread.means()),
                own.apply(spread.deviations()),
                own.apply(model.terms().errors()));
    }

    /** Returns, for each score, the parts of one row under their {@link #names}. */
    public double[][] parts(FeatureRow row, double offset) {
        int[] inputs = new int[model.basis().room(row.count())];
        double[] values = new double[inputs.length];
        int count = model.basis().encode(row, inputs, values);
        double[][] parts = new double[base.length][names.size()];
        for (int c = 0; c < parts.length; c++) {
            for (int e = 0; e < count; e++) {
                parts[c][placeOf[inputs[e]]] += values[e] * layer.weights()[inputs[e] * parts.length + c];
            }
            for (int place = 0; place < entries.size(); place++) {
                parts[c][place] -= means[c][place];
            }
            if (!Vectors.isFinite(parts[c])) {
                throw ModelData.overflow("data");
            }
        }
        if (model.hasOffsets()) {
            parts[0][entries.size()] = offset;
        }
        return parts;
    }

    /** Returns the way to the parts of each row of a table, which any thread may take. */
    public IntFunction<double[][]> parts(Table given) {
        Table table = ArrayCells.forModel(given, model.schema()).encodedFor(model.schema());
        double[] offsets = model.offsetsOf(table);
        if (offsets != null && !model.hasOffsets()) {
            throw new BadInputException(table.source()
                    + ": the model was trained without offsets, so it cannot explain rows that have them");
        }
        int[] features = Alignment.locate(model.schema(), table.schema(), table.source());
        ThreadLocal<FeatureRow> rows = ThreadLocal.withInitial(() -> new FeatureRow(features.length));
        return row -> parts(rows.get().read(table.matrix(), row, features), offsets == null ? 0 : offsets[row]);
    }
}
