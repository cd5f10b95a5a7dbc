package dev.surestep.models.internal.fit;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.ColumnMoments;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;

/** Finds a column whose values are so small that the default penalty has taken most of its effect. */
final class Crushed {
    private static final int MEASURED_ROWS = 1000;

    /** Freeing the weight must promise this share of the objective, and this many squared standard errors. */
    private static final double LEAST_GAIN = 0.02;

    private static final double SIGNIFICANT = 16;

    private Crushed() {}

    /**
     * At the optimum the loss has the slope −l2·w along a weight, so a Newton step along it alone would gain (l2·w)² over twice its
     * curvature.
     */
    static void warn(Recipe recipe, Task task, Layer layer, double objective) {
        Table table = task.table();
        if (!(table.schema() instanceof Schema.Named named)
                || !task.loss().isSmooth()
                || recipe.has(Recipe.L2)
                || recipe.has(Recipe.INVERSE_STRENGTH)
                || recipe.get(Recipe.STANDARDIZED)
                || !recipe.get(Recipe.BY_COLUMN).isEmpty()
                || recipe.get(Recipe.L1) > 0) {
            return;
        }
        int[] rows = new RowPicker(table.rows()).apply(new Sample(0, 0, Math.min(MEASURED_ROWS, table.rows())));
        ColumnMoments moments = ColumnMoments.of(table.matrix(), rows, table::weight);
        double l2 = recipe.l2(table.totalWeight());
        double[] sizes = null;
        int first = 0;
        for (Field field : named.fields()) {
            double variance = Math.pow(moments.spread(first), 2);
            if (field.type() == ColumnType.NUMBER && variance > 0 && moments.reach(first) < 0.5) {
                sizes = sizes != null ? sizes : curvatureAndNoise(task, layer, rows);
                double[] slopes =
                        Arrays.copyOfRange(layer.weights(), first * layer.outputs(), (first + 1) * layer.outputs());
                double squaredSlope = l2 * l2 * Vectors.squaredNorm(slopes);
                if (l2 > sizes[0] * variance / 2
                        && squaredSlope / (2 * sizes[0] * variance) > LEAST_GAIN * objective
                        && squaredSlope * table.totalWeight() > SIGNIFICANT * sizes[1] * variance) {
                    Faults.log()
                            .warn(
                                    "{}: the values of column {} are so small that the default penalty takes {} of its effect;"
                                            + " {} treats all columns alike",
                                    table.source(),
                                    Faults.quote(field.name()),
                                    Text.format("%.0f%%", 100 * l2 / (l2 + sizes[0] * variance)),
                                    Hint.STANDARDIZE);
                }
            }
            first += field.width();
        }
    }

    /** Returns the means of the loss's curvature and of its squared slope. */
    private static double[] curvatureAndNoise(Task task, Layer layer, int[] rows) {
        Table table = task.table();
        double[] offsets = table.totalOffsets();
        double[] scores = layer.scores(
                Matrices.sparse(
                        rows.length,
                        layer.inputs(),
                        (i, columns, values) -> table.matrix().copyRow(rows[i], columns, values)),
                offsets == null
                        ? null
                        : Arrays.stream(rows).mapToDouble(row -> offsets[row]).toArray());
        double[] slopes = new double[scores.length];
        double[] sums = new double[2];
        double total = Arrays.stream(rows).mapToDouble(table::weight).sum() * layer.outputs();
        for (int i = 0; i < rows.length; i++) {
            double target = task.targets()[rows[i]];
            task.loss().evaluate(scores, i * layer.outputs(), target, slopes);
            for (int c = 0, at = i * layer.outputs(); c < layer.outputs(); c++, at++) {
                sums[0] += table.weight(rows[i]) / total * task.loss().curvature(scores[at], slopes[at], target, c);
                sums[1] += table.weight(rows[i]) / total * slopes[at] * slopes[at];
            }
        }
        return sums;
    }
}
