package dev.surestep.models.internal.fit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.objective.LinearObjective;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.List;

/** The fit of a linear model to rows in memory. */
public final class LinearProblem implements Problem {
    /** Whole vectors that the hungriest solver holds at once. */
    private static final int VECTORS = 44;

    private final MemoryRows rows;
    private final LinearObjective objective;

    public LinearProblem(Task task, Workers workers) {

        Table table = task.table();
        double weights = (table.matrix().columns() + 1.0) * task.loss().outputs();
        double scores = (double) table.rows() * task.loss().outputs();
        double bytes = Double.BYTES * (VECTORS * weights + 8 * scores);
        if (bytes > Runtime.getRuntime().maxMemory() || Math.max(weights, scores) > Limits.ARRAY) {
            String what =
                    Text.format("%s: a model with %,.0f weights on %,d rows", table.source(), weights, table.rows());
            Limits.requireMemory(what, bytes);
            throw new BadInputException(
                    what + " is too large: classes times rows, and times features, must be below 2^31");
        }
        Examples examples = Examples.of(table, task.targets());
        rows = MemoryRows.of(examples, task.loss(), task.intercept(), workers);
        objective = new LinearObjective(
                rows,
                task.penalty(),
                task.identity(),
                column -> table.schema().names().get(column));
    }

    @Override
    public Objective objective() {
        return objective;
    }

    @Override
    public double[] start(List<Layer> layers) {
        Shape shape = rows.shape();
        if (layers.isEmpty()) {
            return new double[shape.dimension()];
        }
        Layer layer = layers.get(0);
        double[] start = Arrays.copyOf(layer.weights(), shape.dimension());
        System.arraycopy(layer.biases(), 0, start, shape.weights(), shape.intercepts());
        return start;
    }

    @Override
    public List<Layer> layers(double[] point) {
        return List.of(layer(rows.shape(), point));
    }

    /** Returns the layer that a point stands for. */
    public static Layer layer(Shape shape, double[] point) {
        // The range runs past a point without intercepts, which pads it with zeros.
        return new Layer(
                Arrays.copyOf(point, shape.weights()),
                Arrays.copyOfRange(point, shape.weights(), shape.weights() + shape.outputs()));
    }

    @Override
    public void close() {
        rows.close();
    }
}
