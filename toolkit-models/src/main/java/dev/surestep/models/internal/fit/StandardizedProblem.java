package dev.surestep.models.internal.fit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.Separable;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Release;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/**
 * A linear model whose penalty acts on features scaled to unit variance. It is fitted to a scaled copy of the rows, so the
 * certificate is that of the scaled problem, and its layers are put back into the units of the data.
 */
final class StandardizedProblem implements Problem {
    private final Table table;

    /** What each feature is divided by: its standard deviation, or 1 if it is constant. */
    private final double[] spreads;

    private final Problem scaled;
    private final Separable bounds;

    StandardizedProblem(Task task, Release release, Workers workers) {
        table = task.table();
        spreads = table.spreads();
        bounds = release == Release.CURRENT ? task.penalty().kinks() : Separable.NONE;
        if (release != Release.CURRENT && task.penalty().kinks().isBounded()) {
            Faults.log()
                    .warn(
                            "the checkpoint's run bounds the standardised weights, and goes on so; a new run bounds those in"
                                    + " the data's units");
        }
        for (int j = 0; j < spreads.length; j++) {
            if (!Double.isFinite(spreads[j])) {
                throw new BadInputException(table.source() + ": feature "
                        + table.schema().names().get(j) + " is too large to standardise; rescale it");
            }
            spreads[j] = spreads[j] > 0 ? spreads[j] : 1;
        }
        Matrix matrix = Matrices.of(table.source(), table.rows(), spreads.length, workers, this::copyScaled);
        scaled = new LinearProblem(
                new Task(
                        table.withColumns(matrix, table.schema()),
                        task.classes(),
                        task.targets(),
                        task.loss(),
                        task.penalties().stream()
                                .map(penalty -> release == Release.CURRENT ? penalty.onScaledColumns(spreads) : penalty)
                                .toList(),
                        task.intercept()),
                workers);
    }

    private int copyScaled(int row, int[] columns, double[] values) {
        int count = table.matrix().copyRow(row, columns, values);
        for (int k = 0; k < count; k++) {
            values[k] /= spreads[columns[k]];
        }
        return count;
    }

    @Override
    public Objective objective() {
        return scaled.objective();
    }

    @Override
    public double[] start(List<Layer> layers) {
        return scaled.start(layers.stream()
                .map(layer -> rescaled(layer, (weight, spread) -> weight * spread))
                .toList());
    }

    @Override
    public List<Layer> layers(double[] point) {
        Layer layer = rescaled(scaled.layers(point).get(0), (weight, spread) -> weight / spread);
        // Dividing may take a weight past its bound by a rounding error.
        bounds.apply(layer.weights(), 0);
        return List.of(layer);
    }

    private Layer rescaled(Layer layer, DoubleBinaryOperator change) {
        double[] weights = new double[layer.weights().length];
        Arrays.setAll(weights, at -> change.applyAsDouble(layer.weights()[at], spreads[at / layer.outputs()]));
        return new Layer(weights, layer.biases());
    }

    @Override
    public void close() {
        scaled.close();
    }
}
