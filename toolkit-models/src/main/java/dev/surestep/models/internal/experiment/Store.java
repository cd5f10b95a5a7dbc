package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Evaluation;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.Version;
import dev.surestep.models.internal.model.ModelFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The finished runs of an experiment, each in a file of its own under {@code state} in the experiment's folder. The folder is
 * locked until the store is closed.
 */
public final class Store implements AutoCloseable {
    private static final String EXPERIMENT = "experiment";
    private static final String RUN = "run";
    private static final String LOCK = "lock";
    private static final String VERSION = "the version";

    private final Path folder;
    private final Path state;
    private final FolderLock lock;

    /** Claims an empty or new folder, or checks that the problems in a used one are those of the grid. */
    public Store(Path folder, Grid grid) {
        this.folder = folder;
        state = folder.resolve("state");
        Path manifest = state.resolve(EXPERIMENT);
        try {
            if (Files.exists(folder) && !isUnused(folder) && !Files.isRegularFile(manifest)) {
                throw new BadInputException(folder + ": cannot write here: it is "
                        + (Files.isDirectory(folder) ? "a folder with other files" : "a file")
                        + ". Give a new or empty folder");
            }
            // A folder that is refused does not even get the lock's file.
            problemsWith(grid, manifest);
            Files.createDirectories(state);
            lock = new FolderLock(state.resolve(LOCK), folder);
        } catch (IOException e) {
            throw new BadInputException(folder + ": cannot write: " + SafeFiles.cause(e), e);
        }
        try {
            Map<String, Map<String, String>> problems = problemsWith(grid, manifest);
            Archive archive = new Archive(EXPERIMENT);
            archive.putMap("identity", Map.of(VERSION, Version.NUMBER));
            archive.putTexts("problems", List.copyOf(problems.keySet()));
            problems.forEach((name, settings) -> archive.putMap("problem " + name, settings));
            SafeFiles.requireWritable(manifest);
            SafeFiles.write(manifest, archive::writeTo);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** A kill while the folder was being claimed leaves at most {@code state}, the lock and a partial file. */
    private boolean isUnused(Path place) throws IOException {
        if (!Files.isDirectory(place)) {
            return false;
        }
        try (Stream<Path> entries = Files.list(place)) {
            for (Path entry : entries.toList()) {
                boolean partial = entry.getFileName().toString().matches("\\.surestep-.*\\.partial");
                if (!partial && !entry.equals(state.resolve(LOCK)) && !(entry.equals(state) && isUnused(state))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Returns the settings of the folder's problems and the grid's, by name. Some must be shared, and those must agree. */
    private Map<String, Map<String, String>> problemsWith(Grid grid, Path manifest) {
        Map<String, Map<String, String>> problems = new LinkedHashMap<>();
        if (Files.isRegularFile(manifest)) {
            Archive archive = Archive.read(manifest, EXPERIMENT);
            requireSame(VERSION, archive.map("identity").get(VERSION), Version.NUMBER);
            archive.texts("problems").forEach(name -> problems.put(name, archive.map("problem " + name)));
            List<String> names = grid.problems().stream().map(CheckedCase::name).toList();
            if (Collections.disjoint(names, problems.keySet())) {
                requireSame("the list of problems", problems.keySet().toString(), names.toString());
            }
        }
        for (CheckedCase problem : grid.problems()) {
            Map<String, String> here = problem.settings();
            Map<String, String> there = problems.computeIfAbsent(problem.name(), name -> here);
            Stream.concat(here.keySet().stream(), there.keySet().stream())
                    .forEach(key -> requireSame(
                            "'" + key + "' of the problem " + problem.name(), there.get(key), here.get(key)));
        }
        return problems;
    }

    private void requireSame(String what, @Nullable String there, @Nullable String here) {
        if (!Objects.equals(there, here)) {
            throw new BadInputException(Text.format(
                    "%s: the folder holds another experiment: %s is %s there, but %s here. Give a new folder",
                    folder, what, Objects.toString(there, "not set"), Objects.toString(here, "not set")));
        }
    }

    void save(Outcome outcome, Report report) {
        Archive archive = new Archive(RUN);
        ModelFile.putReport(archive, report);
        archive.putText("machine", outcome.machine());
        archive.putText("preconditioner", outcome.preconditioner());
        Point.put(archive, "trace", outcome.trace());
        Point.put(archive, "steps", outcome.steps());
        if (outcome.test() != null) {
            archive.putNumbers("test.rows", outcome.test().rows());
            outcome.test().metrics().forEach((metric, value) -> archive.putNumbers("test." + metric, value));
        }
        SafeFiles.write(file(outcome.cell()), archive::writeTo);
    }

    /** Returns the saved outcome, or null if the run is still to do. A damaged file only costs its run. */
    @Nullable
    Outcome load(Cell cell) {
        if (!Files.exists(file(cell))) {
            return null;
        }
        try {
            Archive archive = Archive.read(file(cell), RUN);
            Report report = ModelFile.report(archive);
            return new Outcome(
                    cell,
                    report,
                    report.reason(),
                    test(archive),
                    Point.read(archive, "trace"),
                    Point.read(archive, "steps"),
                    archive.text("preconditioner"),
                    archive.text("machine"));
        } catch (BadInputException e) {
            LoggerFactory.getLogger(Store.class).warn("{}; that run is repeated", e.getMessage());
            return null;
        }
    }

    private static @Nullable Evaluation test(Archive archive) {
        if (!archive.has("test.rows")) {
            return null;
        }
        return new Evaluation(
                (int) archive.number("test.rows"),
                Arrays.stream(Metric.values())
                        .filter(metric -> archive.has("test." + metric))
                        .collect(Collectors.toMap(metric -> metric, metric -> archive.number("test." + metric))));
    }

    private Path file(Cell cell) {
        return state.resolve(cell.id() + ".run");
    }

    @Override
    public void close() {
        lock.close();
    }
}
