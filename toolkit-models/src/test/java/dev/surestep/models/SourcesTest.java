package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourcesTest {
    private static final String TEXT = "1 1:0.5\n2 2:3\n".repeat(500);

    static byte[] compress(String format, String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new CompressorStreamFactory().createCompressorOutputStream(format, bytes)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        } catch (CompressorException e) {
            throw new IOException(e);
        }
        return bytes.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gz", "bzip2", "xz"})
    void readsEveryMemberOfACompressedStream(String format) throws IOException {
        byte[] member = compress(format, TEXT);
        // Between its parts this stream says that nothing is available, as a slow pipe does.
        InputStream both = new SequenceInputStream(new ByteArrayInputStream(member), new ByteArrayInputStream(member));
        assertThat(Dataset.read(both, "in", ReadOptions.defaults()).table.fingerprint())
                .isEqualTo(Texts.read(TEXT + TEXT).fingerprint());
    }

    @ParameterizedTest
    @ValueSource(strings = {"gz", "bzip2", "xz"})
    void refusesCompressedDataThatIsCutShort(String format) throws IOException {
        byte[] whole = compress(format, TEXT);
        for (int length : new int[] {12, whole.length / 2, whole.length - 2}) {
            assertThatThrownBy(() -> Texts.read(Arrays.copyOf(whole, length), ReadOptions.defaults()))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining("cut short");
        }
    }

    @Test
    void readsAZipArchiveOfOneFile() throws IOException {
        assertThat(Texts.read(zip("a.svm", "__MACOSX/._a.svm"), ReadOptions.defaults())
                        .rows())
                .isEqualTo(1000);
        assertThatThrownBy(() -> Texts.read(zip("a", "b"), ReadOptions.defaults()))
                .hasMessageContaining("several files");
        assertThatThrownBy(() -> Texts.read(zip("[Content_Types].xml"), ReadOptions.defaults()))
                .hasMessageContaining("save it as CSV");
    }

    @Test
    void namesAPathThatCannotBeRead(@TempDir Path folder) {
        assertThatThrownBy(() -> Dataset.read(folder)).hasMessage(folder + ": the folder holds no data file");
        assertThatThrownBy(() -> Dataset.read(folder.resolve("x")))
                .hasMessageEndingWith("x: cannot read: no such file or folder");
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void readsANamedPipe(@TempDir Path folder) throws Exception {
        Path pipe = folder.resolve("pipe");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        CompletableFuture<Dataset> reading = CompletableFuture.supplyAsync(() -> Dataset.read(pipe));
        Files.write(pipe, compress("gz", TEXT));
        assertThat(reading.get().rows()).isEqualTo(1000);
    }

    @Test
    void refusesALineBeyondTheLimit() {
        assertThatThrownBy(() -> Dataset.read(repeating("1 1:1\n2 1:1\n1", " "), "in", ReadOptions.defaults()))
                .hasMessage("in, line 3: the line is longer than the limit of 128 MiB");
    }

    @Test
    void refusesTooManyColumnsClassesOrExpansion() {
        Texts.assertRefused("a,b\n1,2\n3,4\n" + ",".repeat(Limits.TABLE_COLUMNS), "line 4", "1,000,000 columns");
        Texts.assertRefused(
                IntStream.rangeClosed(0, Limits.CLASSES)
                        .mapToObj(i -> i + " 1:1\n")
                        .collect(Collectors.joining()),
                "10,000 classes");
        Limits.requireExpansion("in", 1, 1L << 30);
        Limits.requireExpansion("in", 1L << 30, 1L << 36);
        assertThatThrownBy(() -> Limits.requireExpansion("in", 1 << 20, (1L << 30) + 1))
                .hasMessageContaining("unpack it first");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1 5:0.5 900:2 70000:3\n",
                "1,2,3,4,5,6,7,8,9,10,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1\n"
            })
    void dataBeyondMemoryNamesTheSetting(String row) throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(
                        java, "-Xmx32m", "-cp", System.getProperty("java.class.path"), SourcesTest.class.getName(), row)
                .redirectErrorStream(true)
                .start();
        assertThat(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .containsSubsequence("BadInputException: in: the data needs at least", "MB", "-Xmx");
    }

    /** Reads far more copies of a row than a small heap holds. */
    public static void main(String[] row) {
        Dataset.read(repeating("", row[0]), "in", ReadOptions.defaults());
    }

    private static InputStream repeating(String start, String repeated) {
        byte[] piece = repeated.repeat(10_000).getBytes(StandardCharsets.UTF_8);
        return new SequenceInputStream(Collections.enumeration(Stream.concat(
                        Stream.of(start.getBytes(StandardCharsets.UTF_8)), Collections.nCopies(20_000, piece).stream())
                .map(ByteArrayInputStream::new)
                .toList()));
    }

    static byte[] zip(String... names) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (String name : names) {
                out.putNextEntry(new ZipEntry(name));
                out.write(TEXT.getBytes(StandardCharsets.UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
