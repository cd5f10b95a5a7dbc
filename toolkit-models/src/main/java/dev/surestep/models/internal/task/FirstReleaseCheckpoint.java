package dev.surestep.models.internal.task;

import dev.surestep.core.internal.Archive;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Release 1.0.0 starts a network with zero biases and sets no upper limit on its default penalty. A run that resumes
 * from one of its checkpoints does the same, and so stays the run that was saved.
 */
public final class FirstReleaseCheckpoint {
    /** What the identity of any later checkpoint of a network has. */
    public static final String LACKED_KEY = "first-weights";

    private FirstReleaseCheckpoint() {}

    /** Returns whether the recipe of a network resumes from such a checkpoint. */
    public static boolean isResumedBy(Recipe recipe) {
        Path file = recipe.get(Recipe.SOLVER).checkpoint().orElse(null);
        return file != null
                && Files.isRegularFile(file)
                && !Archive.read(file, "checkpoint").map("identity").containsKey(LACKED_KEY);
    }
}
