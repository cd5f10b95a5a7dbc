package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Evaluation;
import dev.surestep.models.Metric;
import dev.surestep.models.internal.model.ModelFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The finished runs of an experiment, each in a file of its own under {@code state} in the experiment's folder. */
final class Store {
    private static final String EXPERIMENT = "experiment";
    private static final String RUN = "run";

    private final Path state;

    /** Claims an empty or new folder, or checks that a used one belongs to the same experiment. */
    Store(Path folder, Map<String, String> identity) {
        state = folder.resolve("state");
        Path manifest = state.resolve(EXPERIMENT);
        if (Files.isRegularFile(manifest)) {
            requireSame(folder, Archive.read(manifest, EXPERIMENT).map("identity"), identity);
            SafeFiles.requireWritable(manifest);
            return;
        }
        try {
            if (Files.exists(folder) && !isUnused(folder)) {
                throw new BadInputException(folder + ": cannot write here: it is "
                        + (Files.isDirectory(folder) ? "a folder with other files" : "a file")
                        + ". Give a new or empty folder");
            }
            Files.createDirectories(state);
        } catch (IOException e) {
            throw new BadInputException(folder + ": cannot write: " + SafeFiles.cause(e), e);
        }
        Archive archive = new Archive(EXPERIMENT);
        archive.putMap("identity", identity);
        SafeFiles.write(manifest, archive::writeTo);
    }

    /** A kill while the folder was being claimed leaves at most {@code state} and a partial file. */
    private boolean isUnused(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return false;
        }
        try (Stream<Path> entries = Files.list(folder)) {
            for (Path entry : entries.toList()) {
                boolean partial = entry.getFileName().toString().matches("\\.surestep-.*\\.partial");
                if (!partial && !(entry.equals(state) && isUnused(state))) {
                    return false;
                }
            }
        }
        return true;
    }

    private static void requireSame(Path folder, Map<String, String> there, Map<String, String> here) {
        Stream.concat(here.keySet().stream(), there.keySet().stream())
                .filter(key -> !Objects.equals(there.get(key), here.get(key)))
                .findFirst()
                .ifPresent(key -> {
                    throw new BadInputException(Text.format(
                            "%s: the folder holds another experiment: %s is %s there, but %s here. Give a new folder",
                            folder, key, there.getOrDefault(key, "not set"), here.getOrDefault(key, "not set")));
                });
    }

    void save(Outcome outcome, Report report) {
        Archive archive = new Archive(RUN);
        ModelFile.putReport(archive, report);
        archive.putText("machine", outcome.machine());
        archive.putNumbers(
                "trace",
                outcome.trace().stream().flatMapToDouble(Point::numbers).toArray());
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
            double[] numbers = archive.numbers("trace");
            List<Point> trace = IntStream.range(0, numbers.length / Point.WIDTH)
                    .mapToObj(i -> Point.of(numbers, i * Point.WIDTH))
                    .toList();
            return new Outcome(cell, report, report.reason(), test(archive), trace, archive.text("machine"));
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
}
