package dev.surestep.models;

import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.task.Recipe;

/**
 * The door through which Surestep's other modules reach what the public types wrap. It is not API.
 *
 * @hidden
 */
@SuppressWarnings("InvalidBlockTag") // Javadoc does take the tag on a class.
public final class Internals {
    private Internals() {}

    public static Table table(Dataset data) {
        return data.table;
    }

    public static Dataset dataset(Table table) {
        return new Dataset(table);
    }

    public static ReadPlan plan(ReadOptions options) {
        return options.plan.copy();
    }

    public static Recipe recipe(Trainer<?> trainer) {
        return trainer.recipe;
    }

    public static ModelData data(Model model) {
        return model.data;
    }

    public static Model model(ModelData data) {
        return Model.of(data);
    }
}
