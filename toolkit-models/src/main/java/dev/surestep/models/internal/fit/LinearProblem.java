package dev.surestep.models.internal.fit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Prepared;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.objective.LinearObjective;
import dev.surestep.models.internal.linear.partitions.LocalPartitions;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.penalty.Parts;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.penalty.Regularizer;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Release;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.term.Spread;
import java.util.Arrays;
import java.util.List;

/**
 * The fit of a linear model to rows in this process. It is prepared once, and then serves any penalty and start.
 *
 * <p>A standardised problem is fitted to a copy of the rows that is scaled to unit variance. The certificate is then that of the scaled
 * problem, and the layers are put back into the units of the data.
 */
public final class LinearProblem implements Problem {
    /** Whole vectors that the hungriest solver holds at once. */
    private static final int VECTORS = 44;

    private final Task task;
    private final boolean scalesBounds;

    /** What each feature is divided by; empty if none is. */
    private final double[] spreads;

    private final Rows rows;
    private final LinearObjective objective;

    /** Without a penalty the scale of the features has no effect, so they are left as they are. */
    public LinearProblem(Task task, Recipe recipe, Workers workers, int fits) {
        this.task = task;
        requireRoom(task);
        Table table = task.table();
        scalesBounds = recipe.get(Recipe.RELEASE) == Release.CURRENT;
        spreads = recipe.get(Recipe.STANDARDIZED) && !task.penalty().isNone() ? spreads(table) : new double[0];
        if (spreads.length > 0) {
            table = table.withColumns(
                    Matrices.of(table.rows(), spreads.length, workers, this::copyScaled), table.schema());
            if (!scalesBounds && task.penalty().kinks().isBounded()) {
                Faults.log()
                        .warn(
                                "the checkpoint's run bounds the standardised weights, and goes on so; a new run bounds those"
                                        + " in the data's units");
            }
        }
        Examples examples = Examples.of(table, task.targets());
        rows = LocalPartitions.suit(table.matrix(), task.loss())
                ? new LocalPartitions(examples, task.loss(), task.intercept(), workers)
                : MemoryRows.of(
                        Prepared.of(table.matrix(), task.intercept(), workers, fits),
                        examples,
                        task.loss(),
                        task.intercept(),
                        workers);
        objective = new LinearObjective(
                rows, penalty(task.penalties()), task.on(table).identity(), this::name);
    }

    private static void requireRoom(Task task) {
        Table table = task.table();
        double weights = (table.matrix().columns() + 1.0) * task.loss().outputs();
        double scores =
                task.loss().isSmooth() ? 0 : (double) table.rows() * task.loss().outputs();
        double bytes = Double.BYTES * (VECTORS * weights + 8 * scores);
        if (bytes > Runtime.getRuntime().maxMemory() || Math.max(weights, scores) > Limits.ARRAY) {
            String what =
                    Text.format("%s: a model with %,.0f weights on %,d rows", table.source(), weights, table.rows());
            Limits.requireMemory(what, bytes);
            throw new BadInputException(
                    what + " is too large: classes times rows, and times features, must be below 2^31");
        }
    }

    private static double[] spreads(Table table) {
        double[] spreads = table.spreads();
        for (int j = 0; j < spreads.length; j++) {
            if (!Double.isFinite(spreads[j])) {
                throw new BadInputException(table.source() + ": feature "
                        + table.schema().names().get(j) + " is too large to standardise; rescale it");
            }
            spreads[j] = spreads[j] > 0 ? spreads[j] : 1;
        }
        return spreads;
    }

    private int copyScaled(int row, int[] columns, double[] values) {
        int count = task.table().matrix().copyRow(row, columns, values);
        for (int k = 0; k < count; k++) {
            values[k] /= spreads[columns[k]];
        }
        return count;
    }

    public String name(int column) {
        return task.table().schema().names().get(column);
    }

    public Rows rows() {
        return rows;
    }

    /** Returns the sum of some penalties, on this problem's points. */
    public Regularizer penalty(List<Penalty> penalties) {
        return Parts.sum(
                penalties.stream()
                        .map(penalty -> spreads.length > 0 && scalesBounds ? penalty.onScaledColumns(spreads) : penalty)
                        .toList(),
                rows.shape().columns(),
                rows.shape().outputs());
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
        for (int j = 0; spreads.length > 0 && j < shape.weights(); j++) {
            start[j] *= spreads[j / shape.outputs()];
        }
        System.arraycopy(layer.biases(), 0, start, shape.weights(), shape.intercepts());
        return start;
    }

    @Override
    public List<Layer> layers(double[] point) {
        Layer layer = layer(rows.shape(), point);
        if (spreads.length > 0) {
            Arrays.setAll(layer.weights(), j -> layer.weights()[j] / spreads[j / layer.outputs()]);
            // Dividing may take a weight past its bound by a rounding error.
            (scalesBounds ? task.penalty().kinks() : Separable.NONE).apply(layer.weights(), 0);
        }
        return List.of(layer);
    }

    /** Returns how the columns of some rows vary. */
    public static Spread spread(Rows rows) {
        double[][] moments = rows.meansAndSquares();
        Spread spread = Spread.of(moments[0], moments[1]);
        Centre centre = rows.centre();
        for (int i = 0; i < centre.columns().length; i++) {
            spread.means()[centre.columns()[i]] += centre.offsets()[i];
        }
        return spread;
    }

    @Override
    public Spread spread() {
        Spread spread = spread(rows);
        for (int j = 0; j < spreads.length; j++) {
            spread.means()[j] *= spreads[j];
            spread.deviations()[j] *= spreads[j];
        }
        return spread;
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
