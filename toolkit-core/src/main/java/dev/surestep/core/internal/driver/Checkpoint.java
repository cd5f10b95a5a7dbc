package dev.surestep.core.internal.driver;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.Structured;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the state of a run in a file, and refuses a file that belongs to another run. */
final class Checkpoint {
    private static final Logger LOG = LoggerFactory.getLogger(Checkpoint.class);
    private static final String KIND = "checkpoint";
    private static final int VERSION = 3;

    private final Path file;
    private final Duration interval;
    private final Map<String, String> identity;
    private final Consumer<State> saveOrRestore;
    private long savedAt = System.nanoTime();

    Checkpoint(Path file, Plan plan, Objective objective, double[] start, Consumer<State> saveOrRestore) {
        this.file = file;
        this.interval = plan.checkpointInterval;
        this.saveOrRestore = saveOrRestore;
        identity = new LinkedHashMap<>(Structured.of(objective).identity());
        identity.put("rows", Long.toString(objective.rows()));
        identity.put("dimension", Integer.toString(objective.dimension()));
        identity.putAll(plan.identity());
        identity.put("start", plan.hasComputedStart ? "computed" : Integer.toHexString(Arrays.hashCode(start)));
    }

    /** Returns whether the file has an entry, or null if there is no file. */
    static @Nullable Boolean has(@Nullable Path file, String name) {
        return (file != null && Files.isRegularFile(file))
                ? Archive.read(file, KIND).has(name)
                : null;
    }

    /** Restores the run if the file exists, and creates the file otherwise. */
    void open() {
        SafeFiles.requireWritable(file);
        if (!Files.exists(file)) {
            save();
            return;
        }
        Archive archive = Archive.read(file, KIND);
        Map<String, String> saved = archive.map("identity");
        Set<String> keys = new LinkedHashSet<>(identity.keySet());
        keys.addAll(saved.keySet());
        boolean isEarlier = archive.version() < VERSION;
        if (isEarlier) {
            Migration.apply(archive);
            keys.removeAll(Migration.UNCOMPARED);
        }
        for (String key : keys) {
            if (!Objects.equals(saved.get(key), identity.get(key))) {
                throw new BadInputException(Text.format(
                        "%s: the checkpoint was made with other data or settings: "
                                + "its %s is %s, but this run's is %s. Delete it or name another file",
                        file, key, saved.getOrDefault(key, "not set"), identity.getOrDefault(key, "not set")));
            }
        }
        saveOrRestore.accept(new State(archive, isEarlier ? State.Mode.MIGRATING : State.Mode.RESTORING, ""));
        LOG.info("resuming from {}", file);
    }

    boolean isDue() {
        return Duration.ofNanos(System.nanoTime() - savedAt).compareTo(interval) >= 0;
    }

    /** A checkpoint that cannot be written must not cost the run, so that is only a warning. */
    void save() {
        Archive archive = new Archive(KIND);
        archive.needVersion(VERSION);
        archive.putMap("identity", identity);
        saveOrRestore.accept(new State(archive, State.Mode.SAVING, ""));
        try {
            SafeFiles.write(file, archive::writeTo);
        } catch (UncheckedIOException e) {
            LOG.warn("{}; the run goes on, and the earlier checkpoint is kept", e.getMessage());
        }
        savedAt = System.nanoTime();
    }
}
