package dev.surestep.models.internal.experiment;

import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;

/** Describes where a run took place. It leaves out the host's name, since reports get published. */
final class Machine {
    private Machine() {}

    static String describe() {
        return Text.format(
                "%s, %d cores, %s %s, Java %s (%s)",
                processor(),
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                System.getProperty("java.version"),
                System.getProperty("java.vm.name"));
    }

    private static String processor() {
        String unknown = Objects.requireNonNullElse(System.getenv("PROCESSOR_IDENTIFIER"), "unnamed processor");
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
            return lines.filter(line -> line.startsWith("model name"))
                    .map(line -> line.substring(line.indexOf(':') + 1).strip())
                    .findFirst()
                    .orElse(unknown);
        } catch (IOException | UncheckedIOException notLinux) {
            return unknown;
        }
    }
}
