package dev.surestep.models.internal.experiment;

import dev.surestep.core.Solver;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One problem of an experiment.
 *
 * @param name what the results call it
 * @param recipe what to fit; each run replaces its solver
 * @param train the rows to fit
 * @param test gives the test rows, if there are any; reading them may need a model's columns
 */
public record Case(
        String name, Recipe recipe, Table train, @Nullable Function<ModelData, Table> test) {
    ModelData fit(Solver solver, Fitting.@Nullable Observer observer) {
        return Fitting.fit(recipe.with(Recipe.SOLVER, solver), train, observer);
    }
}
