package dev.surestep.models.internal.additive;

import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.task.Additive;
import dev.surestep.models.internal.term.Axis;
import dev.surestep.models.internal.term.FeatureRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A variable that gets a curve, with the fine knots of that and the coarse ones of its pairs, which are among them. */
final class Covariate {
    /** A curve has up to this many knots, and at least the next, as the rows and the number of columns allow. */
    private static final int MOST_KNOTS = 64;

    private static final int LEAST_KNOTS = 8;
    private static final int ROWS_PER_KNOT = 10;
    private static final int KNOTS_IN_ALL = 4000;
    private static final int MOST_PAIR_KNOTS = 48;

    /** Further columns enter as they are. */
    private static final int MOST_CURVES = 2000;

    /** Columns without names enter as they are if they are this many and this empty, and so does one that is filled in so few rows. */
    private static final int WIDE = 300;

    private static final double SPARSE = 0.1;
    private static final int LEAST_FILLED = 10;

    final Variable variable;
    final Margin fine;
    final Margin coarse;
    private final Memo<Margin.Spectrum> spectrum = new Memo<>();

    private Covariate(Variable variable, double[] values, Knots knots, int count) {
        this.variable = variable;
        int pairKnots = Math.min(count, Math.min(MOST_PAIR_KNOTS, (int) (3 * Math.cbrt(values.length))));
        boolean isCategory = variable.kind() == Variable.Kind.CATEGORY;
        double[] few = isCategory
                ? knots.commonest(Math.max(2 * LEAST_KNOTS, pairKnots))
                : knots.atQuantiles(Math.max(LEAST_KNOTS / 2, pairKnots));
        double[] many = isCategory
                ? IntStream.range(0, variable.count()).asDoubleStream().toArray()
                : Knots.union(few, knots.atQuantiles(count));
        boolean hasLine = variable.kind() == Variable.Kind.NUMBER && many.length > 2;
        fine = new Margin(new Axis(variable, hasLine ? Knots.union(many, knots.outer()) : many), values);
        coarse = new Margin(new Axis(variable, few), values);
    }

    Margin.Spectrum spectrum() {
        return spectrum.get(() -> coarse.spectrum(true));
    }

    /**
     * What becomes of a schema's features.
     *
     * @param columns the variables that vary
     * @param passed the features that enter as they are
     */
    record Layout(List<Covariate> columns, int[] passed) {}

    /** Lays out the features from some rows. One that is constant there is left out, unless it is 0 and may be set in others. */
    static Layout layOut(Schema schema, Matrix rows, Additive wishes, Workers workers) {
        List<Variable> variables = curved(schema, rows, wishes);
        double[][] values = values(variables, rows, RowPicker.range(rows.rows()));
        int count = Math.max(
                LEAST_KNOTS,
                Math.min(MOST_KNOTS, Math.min(rows.rows() / ROWS_PER_KNOT, KNOTS_IN_ALL / Math.max(1, values.length))));
        @Nullable Covariate[] columns = new Covariate[values.length];
        workers.run(values.length, (v, worker) -> {
            Knots knots = new Knots(values[v]);
            boolean varies = knots.distinctValues() > 1
                    || (knots.distinctValues() == 1 && Arrays.stream(values[v]).anyMatch(Double::isNaN));
            columns[v] = varies ? new Covariate(variables.get(v), values[v], knots, count) : null;
        });
        BitSet passed = new BitSet();
        passed.set(0, rows.columns());
        Set<String> named = variables.stream().map(Variable::column).collect(Collectors.toSet());
        List<String> owners = schema.columnNames();
        IntStream.range(0, rows.columns())
                .filter(j -> named.contains(owners.get(j)))
                .forEach(passed::clear);
        return new Layout(
                Arrays.stream(columns).filter(Objects::nonNull).toList(),
                passed.stream().toArray());
    }

    /** Returns each variable's value in some rows. */
    static double[][] values(List<Variable> variables, Matrix matrix, int[] rows) {
        double[][] values = new double[variables.size()][rows.length];
        FeatureRow row = new FeatureRow(matrix.columns());
        for (int i = 0; i < rows.length; i++) {
            row.read(matrix, rows[i], null);
            for (int v = 0; v < values.length; v++) {
                values[v][i] = row.valueOf(variables.get(v));
            }
        }
        return values;
    }

    private static List<Variable> curved(Schema schema, Matrix rows, Additive wishes) {
        int[] filled = new int[rows.columns()];
        FeatureRow row = new FeatureRow(rows.columns());
        for (int i = 0; i < rows.rows(); i++) {
            row.read(rows, i, null);
            for (int e = 0; e < row.count(); e++) {
                filled[row.feature(e)] += row.value(e) != 0 ? 1 : 0;
            }
        }
        boolean isNamed = schema instanceof Schema.Named;
        boolean isWide = !isNamed
                && filled.length > WIDE
                && Arrays.stream(filled).asLongStream().sum() < SPARSE * filled.length * rows.rows();
        List<Variable> variables = new ArrayList<>();
        for (Variable variable : schema.variables()) {
            boolean isNumber = variable.isColumnOfNumbers();
            // A calendar's cycles would break the order of a monotone date.
            boolean isBarred = variable.kind() == Variable.Kind.ORDINAL && wishes.direction(variable) != 0;
            boolean suits = !isWide
                    && variables.size() < MOST_CURVES
                    && filled[variable.first()] >= (isNamed ? 1 : LEAST_FILLED);
            if (!isBarred && (!isNumber || suits || wishes.mentions(variable))) {
                variables.add(variable);
            }
        }
        return variables;
    }
}
