package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Checks the files that a command will write, before it does any work, and sees that a trained model is not lost. */
final class OutputPaths {
    private OutputPaths() {}

    /** Refuses an output that cannot be written, or that would replace an input or another output. Nulls are skipped. */
    static void check(List<@Nullable Path> inputs, @Nullable Path... outputs) {
        Set<Path> taken = new HashSet<>();
        for (Path input : inputs) {
            if (input != null) {
                taken.add(identity(input));
            }
        }
        for (Path output : outputs) {
            if (output != null) {
                SafeFiles.requireWritable(output);
                if (!taken.add(identity(output)) && (Files.isRegularFile(output) || !Files.exists(output))) {
                    throw new BadInputException(
                            output + ": cannot write: this command uses the same file for something else");
                }
            }
        }
    }

    /** Saves a model that took work to train. If its disk has filled up meanwhile, the temporary folder gets it. */
    static void saveOrRescue(Model model, Path file) {
        try {
            model.save(file);
        } catch (UncheckedIOException fault) {
            Path spare = Path.of(System.getProperty("java.io.tmpdir"), "surestep-" + UUID.randomUUID() + ".model");
            try {
                model.save(spare);
            } catch (UncheckedIOException again) {
                fault.addSuppressed(again);
                throw fault;
            }
            throw new UncheckedIOException(
                    fault.getMessage() + "; the model is saved in " + spare + " instead", new IOException(fault));
        }
    }

    private static Path identity(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException absent) {
            return file.toAbsolutePath().normalize();
        }
    }
}
