package dev.surestep.models.internal.fit;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Result;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.models.Model;
import dev.surestep.models.TrainingObjective;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Problem;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.task.Threshold;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A problem in a user's hands. It checks what the driver would have, and that its native memory is not freed. */
public final class OpenObjective<M extends Model> implements TrainingObjective<M>, Structured.Facade {
    private final Recipe recipe;
    private final Function<ModelData, M> wrap;
    private final Task task;
    private final List<Layer> earlier;
    private final Workers workers;
    private final Problem problem;
    private boolean closed;

    public OpenObjective(Recipe recipe, Table table, Function<ModelData, M> wrap) {
        if (recipe.get(Recipe.STANDARD_ERRORS)) {
            throw new BadInputException("standard errors come from fit; give the trainer your solver with withSolver");
        }
        if (recipe.get(Recipe.CALIBRATED)
                || (recipe.has(Recipe.THRESHOLD)
                        && recipe.get(Recipe.THRESHOLD).goal() != Threshold.Goal.PROBABILITY)) {
            throw new BadInputException(
                    "a calibration or a threshold for a goal comes from fit; give the trainer your solver with withSolver");
        }
        this.recipe = recipe;
        this.wrap = wrap;
        task = Task.of(recipe, table);
        recipe.requireColumns(task.table().schema(), table.source());
        earlier = WarmStart.layers(recipe, task);
        workers = new Workers(recipe.get(Recipe.THREADS));
        try {
            problem = Fitting.problem(task, recipe, workers);
        } catch (RuntimeException | Error e) {
            workers.close();
            throw e;
        }
    }

    private Problem problem() {
        if (closed) {
            throw new IllegalStateException("the objective is closed");
        }
        return problem;
    }

    @Override
    public Objective behind() {
        return problem().objective();
    }

    @Override
    public int dimension() {
        return behind().dimension();
    }

    @Override
    public long rows() {
        return behind().rows();
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return behind().value(checked(x), checked(sample));
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return behind().gradient(checked(x), checked(sample));
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return behind().change(checked(from), checked(to), checked(sample));
    }

    private double[] checked(double[] x) {
        if (x.length != dimension()) {
            throw new BadInputException(
                    "a point has " + x.length + " numbers, but the objective has " + dimension() + " variables");
        }
        return x;
    }

    private Sample checked(Sample sample) {
        return Checks.within(sample, rows());
    }

    @Override
    public Proximal proximal() {
        return behind().proximal();
    }

    @Override
    public double[] start() {
        return problem().start(earlier);
    }

    @Override
    public M model(Result result) {
        Checks.point("the result's point", result.point(), dimension());
        return wrap.apply(Fitting.model(
                        task.table().schema(),
                        task.classes(),
                        problem().layers(result.point()),
                        task.identity(),
                        recipe,
                        Map.of("solver", result.report().solver()),
                        result.report())
                .withTerms(problem().terms(result.point())));
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            try (workers) {
                problem.close();
            }
        }
    }
}
