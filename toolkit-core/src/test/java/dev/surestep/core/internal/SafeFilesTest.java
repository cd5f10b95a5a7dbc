package dev.surestep.core.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class SafeFilesTest {
    @TempDir
    Path folder;

    @Test
    void aWriteThatFailsHalfwayLeavesTheEarlierFileAndNothingElse() throws IOException {
        Path file = Files.writeString(folder.resolve("model"), "earlier");
        assertThatThrownBy(() -> SafeFiles.write(file, out -> {
                    out.write(new byte[1 << 20]);
                    throw new IOException("No space left on device");
                }))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessage(file + ": cannot write: No space left on device");
        assertThat(file).hasContent("earlier");
        assertThat(folder.toFile().list()).containsExactly("model");
    }

    @Test
    void anInterruptedThreadStillWrites() {
        Thread.currentThread().interrupt();
        SafeFiles.write(folder.resolve("model"), out -> out.write('x'));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(folder.resolve("model")).hasContent("x");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void linksAndPermissionsSurvive() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("latest"), Path.of("model"));
        SafeFiles.write(link, out -> out.write('a'));
        Files.setPosixFilePermissions(link, PosixFilePermissions.fromString("rw-------"));
        SafeFiles.write(link, out -> out.write('b'));
        assertThat(link).isSymbolicLink();
        assertThat(folder.resolve("model")).hasContent("b");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(link)))
                .isEqualTo("rw-------");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void unwritablePathsAreFoundInAdvance() throws IOException {
        Path file = Files.createFile(folder.resolve("file"));
        Path loop = Files.createSymbolicLink(folder.resolve("loop"), Path.of("loop"));
        for (Path path :
                List.of(folder, folder.resolve("absent/m"), file.resolve("m"), loop, folder.resolve("m".repeat(300)))) {
            assertThatThrownBy(() -> SafeFiles.requireWritable(path))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageStartingWith(path + ": cannot write: ");
        }
        SafeFiles.requireWritable(folder.resolve("new"));
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("file", "loop");
    }

    @Test
    void aFileThatIsMountedByItselfIsRecognised() {
        byte[] mounts = "22 1 8:1 / / rw - ext4 disk rw\n57 22 8:1 /a /out/my\\040model rw - ext4 disk rw\n"
                .getBytes(StandardCharsets.UTF_8);
        assertThat(SafeFiles.isMounted(Path.of("/out/my model"), mounts)).isTrue();
        assertThat(SafeFiles.isMounted(Path.of("/out/my"), mounts)).isFalse();
    }

    @Test
    void theTrialLeavesNoTraceAndAnInterruptSurvivesTheSync(@TempDir Path own) throws IOException {
        Path file = Files.writeString(own.resolve("model"), "old");
        SafeFiles.requireWritable(file);
        assertThat(own.toFile().list()).containsExactly("model");
        assertThat(file).hasContent("old");
        Thread.currentThread().interrupt();
        SafeFiles.write(file, out -> out.write('x'));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(file).hasContent("x");
    }
}
