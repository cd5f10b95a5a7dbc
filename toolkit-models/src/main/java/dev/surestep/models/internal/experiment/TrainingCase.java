package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Evaluation;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The fit of a model.
 *
 * @param name what the results call it
 * @param recipe what to fit; each run replaces its solver
 * @param train the rows to fit
 * @param test gives the test rows, if there are any; reading them may need a model's columns
 */
public record TrainingCase(
        String name, Recipe recipe, Table train, @Nullable Function<ModelData, Table> test) implements Case {
    @Override
    public String summary() {
        return Text.format(
                "%,d rows, %,d features, %s loss",
                train.rows(), train.schema().features(), recipe.loss().name());
    }

    @Override
    public CheckedCase check(List<Solver> solvers) {
        solvers.stream().skip(1).forEach(this::start);
        Started started = start(solvers.get(0));
        ModelData model = started.model();
        Map<String, String> settings = new LinkedHashMap<>(model.provenance());
        settings.keySet().removeAll(solvers.get(0).settings().keySet());
        settings.remove("version");
        Table rows = test == null ? null : test.apply(model);
        if (rows != null) {
            Metrics.of(model, rows);
            settings.put("test", rows.fingerprint());
        }
        CheckedCase.Scoring scoring = model.layers().size() == 1
                ? null
                : new CheckedCase.Scoring(rows == null ? train : rows, rows != null, recipe.classifies());
        return new CheckedCase(this, rows, settings, started.certified, scoring);
    }

    private Started start(Solver solver) {
        try {
            return Started.by(() -> fit(solver, (progress, model) -> {
                throw new Started(progress, model.get());
            }));
        } catch (BadInputException e) {
            boolean placed = String.valueOf(e.getMessage()).startsWith(train.source());
            throw placed ? e : new BadInputException(name + ": " + e.getMessage(), e);
        }
    }

    @Override
    public Ending run(Solver solver, @Nullable Recorder recorder, @Nullable Table rows) {
        ModelData model = fit(solver, recorder);
        return new Ending(model.report(), rows == null ? null : new Evaluation(rows.rows(), Metrics.of(model, rows)));
    }

    private ModelData fit(Solver solver, Fitting.@Nullable Observer observer) {
        return Fitting.fit(recipe.with(Recipe.SOLVER, solver), train, observer);
    }
}
