package dev.surestep.models.internal.fit;

import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.term.Terms;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** The fit of an additive model to rows in this process. Once its terms are chosen, it is a linear problem like any other. */
final class AdditiveProblem implements Problem {
    private final AdditiveFit fit;
    private final LinearProblem linear;

    AdditiveProblem(Task task, Recipe recipe, Workers workers) {
        Table table = task.table();
        Examples all = Examples.of(table, task.targets());
        IntFunction<int[]> picked = count -> count == table.rows()
                ? RowPicker.range(count)
                : new RowPicker(table.rows()).apply(new Sample(0, 0, count));
        double[] groups = table.sides().get(SideColumn.GROUP);
        fit = new AdditiveFit(
                recipe,
                task.loss(),
                table.schema(),
                table.rows(),
                all.leastSample(task.loss()),
                count -> count == table.rows() ? all : all.select(picked.apply(count)),
                count -> groups == null
                        ? null
                        : Arrays.stream(picked.apply(count))
                                .mapToDouble(row -> groups[row])
                                .toArray(),
                workers);
        Matrix columns = fit.design().columns().of(table.matrix(), workers);
        linear = new LinearProblem(
                new Task(
                        table.withColumns(columns, new Schema.Positional(columns.columns())),
                        task.classes(),
                        task.targets(),
                        task.loss(),
                        fit.penalties(table.totalWeight()),
                        true),
                recipe.without(Recipe.STANDARDIZED),
                workers,
                1);
    }

    @Override
    public Objective objective() {
        return linear.objective();
    }

    @Override
    public double[] start(List<Layer> layers) {
        return fit.start();
    }

    @Override
    public Solver solver(Solver given) {
        return fit.solver(given);
    }

    @Override
    public Map<String, String> provenance() {
        return fit.provenance();
    }

    @Override
    public List<Layer> layers(double[] point) {
        return List.of(fit.design().layer(point));
    }

    @Override
    public Terms terms(double[] point) {
        return fit.design().terms(point);
    }

    @Override
    public void close() {
        linear.close();
    }
}
