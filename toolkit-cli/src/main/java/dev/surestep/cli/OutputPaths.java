package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks the files that a command will write, before it does any work. */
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

    private static Path identity(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException absent) {
            return file.toAbsolutePath().normalize();
        }
    }
}
