package dev.surestep.models.internal.task;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Archive;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.PlainTables;
import dev.surestep.models.internal.loss.Losses;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The fit that goes on from a checkpoint. If an earlier release began it, it keeps what that release made of the same
 * command, and so stays the run that was saved.
 *
 * @param recipe the recipe, with the {@link Release} that began the run
 * @param table the data, with the features that the run was begun with
 */
public record Resumption(Recipe recipe, Table table) {
    /** The keys that later releases added to the identity of a network. */
    public static final String FIRST_WEIGHTS = "first-weights";

    public static final String HELD_ROWS = "held-rows";

    /** Returns the recipe and the table as they are, unless the recipe's solver names a checkpoint that needs others. */
    public static Resumption of(Recipe recipe, Table table) {
        Path file = recipe.get(Recipe.SOLVER).checkpoint().orElse(null);
        if (file == null || !Files.isRegularFile(file)) {
            return new Resumption(recipe, table);
        }
        Archive archive = Archive.read(file, "checkpoint");
        Map<String, String> saved = archive.map("identity");
        Release release = archive.version() >= Archive.NEWEST_VERSION
                ? Release.CURRENT
                : saved.containsKey("hidden") && !saved.containsKey(FIRST_WEIGHTS) ? Release.V1_0 : Release.V1_1;
        Recipe begun = recipe.with(Recipe.RELEASE, release);
        String loss = saved.getOrDefault("loss", "");
        if (recipe.get(Recipe.IS_LOSS_GUESSED)
                && Guess.EARLIER_LOSSES.contains(loss)
                && !loss.equals(recipe.loss().name())) {
            Faults.log().info("{}: the loss is {}, as in the checkpoint", table.source(), loss);
            begun = begun.withLoss(Losses.named(loss));
        }
        return new Resumption(
                begun, table.origin() == null ? table : withSavedFeatures(begun, table, saved.get("data")));
    }

    /** Earlier releases made other features of some tables. */
    private static Table withSavedFeatures(Recipe recipe, Table table, @Nullable String fingerprint) {
        Predicate<Table> isSaved =
                candidate -> Task.of(recipe, candidate).table().fingerprint().equals(fingerprint);
        if (isSaved.test(table)) {
            return table;
        }
        Table early;
        try {
            early = PlainTables.early(table);
        } catch (BadInputException | CellFault unreadThen) {
            return table;
        }
        if (isSaved.test(early)) {
            Faults.log()
                    .info("{}: the columns are read by the rules of release 1.1, as in the checkpoint", table.source());
            return early;
        }
        Table verbatim = PlainTables.verbatim(early);
        if (!isSaved.test(verbatim)) {
            return table;
        }
        Faults.log().info("{}: every column is taken as numbers or categories, as in the checkpoint", table.source());
        return verbatim;
    }
}
