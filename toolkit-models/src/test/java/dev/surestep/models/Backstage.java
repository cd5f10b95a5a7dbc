package dev.surestep.models;

import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.penalty.Penalty;
import dev.surestep.models.internal.task.Recipe;
import java.util.List;

/** Lets tests in other packages fit with penalties that have no public way. */
public final class Backstage {
    private Backstage() {}

    public static Model fit(Trainer<?> trainer, Dataset data, List<Penalty> more) {
        return Model.of(Fitting.fit(trainer.recipe.with(Recipe.MORE_PENALTIES, more), data.table, null));
    }
}
