package dev.surestep.models.internal.task;

import dev.surestep.core.internal.Archive;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.PlainTables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * Release 1.0.0 takes every column of a table as numbers or categories, starts a network with zero biases, and sets no
 * upper limit on its default penalty. A run that resumes from one of its checkpoints does the same, and so stays the run
 * that was saved.
 */
public final class FirstReleaseCheckpoint {
    /** What the identity of any later checkpoint of a network has. */
    public static final String LACKED_KEY = "first-weights";

    private FirstReleaseCheckpoint() {}

    /** Returns whether the recipe of a network resumes from such a checkpoint. */
    public static boolean isResumedBy(Recipe recipe) {
        Map<String, String> identity = savedIdentity(recipe);
        return !identity.isEmpty() && !identity.containsKey(LACKED_KEY);
    }

    /** Returns the task on a table, with the features of that release if the recipe's checkpoint was made with them. */
    public static Task task(Recipe recipe, Table table) {
        Task task = Task.of(recipe, table);
        String saved = table.origin() == null ? null : savedIdentity(recipe).get("data");
        if (saved == null || saved.equals(task.table().fingerprint())) {
            return task;
        }
        Task verbatim = Task.of(recipe, PlainTables.verbatim(table));
        if (!saved.equals(verbatim.table().fingerprint())) {
            return task;
        }
        Faults.log().info("{}: every column is taken as numbers or categories, as in the checkpoint", table.source());
        return verbatim;
    }

    private static Map<String, String> savedIdentity(Recipe recipe) {
        Path file = recipe.get(Recipe.SOLVER).checkpoint().orElse(null);
        return file != null && Files.isRegularFile(file)
                ? Archive.read(file, "checkpoint").map("identity")
                : Map.of();
    }
}
