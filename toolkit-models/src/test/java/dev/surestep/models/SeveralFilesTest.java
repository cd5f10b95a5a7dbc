package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.surestep.core.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Folders, bad rows and damage. */
class SeveralFilesTest {
    private static final ReadOptions SKIP = ReadOptions.defaults().withBadRowsSkipped(true);

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void aFolderIsOneTableWithItsPartitionsAsColumns() throws IOException {
        write("shop=a%2Cb/1.csv", "x,y\n1,5\n2,6\n");
        write("shop=c/1.csv", "y;x\n7;3\n");
        write("shop=c/2.csv", "x,y\n");
        write("_SUCCESS", "done");
        write("README.md", "About");
        assertThat(Dataset.read(folder).table.fingerprint())
                .isEqualTo(Texts.read("shop,x,y\n\"a,b\",1,5\n\"a,b\",2,6\nc,3,7\n")
                        .fingerprint());
        write("shop=d/1.csv", "x,y\n4,8\nfour,9\n");
        assertThatThrownBy(() -> Dataset.read(folder))
                .hasMessageContaining(Path.of("shop=d", "1.csv") + ", line 3, column 'x'");
    }

    @Test
    void filesThatDisagreeAreNamed() throws IOException {
        Path first = write("a.csv", "x,y\n1.5,5\n2,6\n");
        for (String[] other : new String[][] {
            {"z,y\n1,5\n", "it lacks 'x', and it also has 'z'"},
            {"x;y\n1,5;5\n", "decimal mark"},
            {"1 1:2\n", "LIBSVM text"}
        }) {
            Source both = Source.files(first, write("b", other[0]));
            assertThatThrownBy(() -> Dataset.read(both, ReadOptions.defaults()))
                    .hasMessageContainingAll("b: ", "a.csv", other[1]);
        }
    }

    @Test
    void libsvmFilesJoinAndKeepTheirLines() throws IOException {
        write("a", "1 1:2\n0 3:1\n");
        write("b", "# part two\n1 2:x\n-1 2:5\n");
        assertThatThrownBy(() -> Dataset.read(folder)).hasMessageContainingAll("b, line 2", "withBadRowsSkipped");
        Dataset data = Dataset.read(folder, SKIP);
        assertThat(data.badRows()).containsExactly(2);
        assertThat(Texts.cells(data.table)).isEqualTo(new double[][] {{2, 0, 0}, {0, 0, 1}, {0, 5, 0}});
        assertThat(data.table.place(2)).endsWith("b, line 3");
    }

    @Test
    void everyKindOfBadRowIsSkippedAndKeepsItsPlace() {
        String good = IntStream.range(0, 40)
                .mapToObj(i -> i % 9 + ",2024-01-" + (10 + i % 15) + ",1," + i + ".5\n")
                .collect(Collectors.joining());
        String text = "x,day,w,y\n1,2,3\n" + good
                + "see note,2024-01-10,1,2\n1,soon,1,2\n1,2024-01-10,-1,2\n1,2024-01-10,1,many\n\"1,2024-01-10,1,2\n"
                + good;
        Dataset data = Texts.dataset(text, SKIP.withWeightColumn("w"));
        assertThat(data.badRows()).containsExactly(0, 41, 42, 43, 44, 45);
        assertThat(data.table.fingerprint())
                .isEqualTo(Texts.read("x,day,w,y\n" + good + good, SKIP.withWeightColumn("w"))
                        .fingerprint());

        Model model = Trainer.squared().fit(data);
        List<String> lines = predicted(model, text, ReadOptions.forModel(model).withBadRowsSkipped(true));
        assertThat(IntStream.range(0, lines.size()).filter(i -> lines.get(i).isEmpty()))
                .containsExactly(0, 41, 42, 45);
        assertThat(lines).hasSize(86);
        assertThatThrownBy(() -> Texts.read("x,y\n1,2,3\n4,5,6,7\n", SKIP.withHeader(true)))
                .hasMessageContaining("every row is bad");
    }

    private static List<String> predicted(Model model, String text, ReadOptions options) {
        StringWriter out = new StringWriter();
        Predictor.of(model)
                .print(
                        Dataset.batches(
                                Source.stream(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "in"),
                                options),
                        out);
        return out.toString().lines().toList();
    }

    @Test
    void eachRecordGetsOneLine() {
        Model model = Trainer.logistic()
                .fit(Texts.dataset(
                        "note,label\nred apple,\"a\nb\"\n\"green, pear\",c\n",
                        ReadOptions.defaults().withColumnType("note", ColumnType.CATEGORY)));
        ReadOptions options = ReadOptions.forModel(model);
        assertThat(predicted(model, "note\nred apple\n\"\"\ngreen, pear\n\n", options))
                .hasSize(3)
                .startsWith("a\\nb")
                .endsWith("c");
        assertThatThrownBy(() -> predicted(model, "note\nplum\n", options.withUnknownRefused(true)))
                .hasMessageContaining("line 2, column 'note': 'plum' was not seen");
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    @Test
    void noCutOrFlippedBitGivesOtherRows() throws IOException {
        byte[] text = "x,y\n1,2\n3,4\n5,6\n".getBytes(StandardCharsets.UTF_8);
        ByteArrayOutputStream members = new ByteArrayOutputStream();
        members.write(gzip(text));
        int boundary = members.size();
        members.write(gzip("7,8\n".getBytes(StandardCharsets.UTF_8)));
        ByteArrayOutputStream tar = new ByteArrayOutputStream();
        try (TarArchiveOutputStream out = new TarArchiveOutputStream(tar)) {
            TarArchiveEntry entry = new TarArchiveEntry("a.csv");
            entry.setSize(text.length);
            out.putArchiveEntry(entry);
            out.write(text);
            out.closeArchiveEntry();
        }
        for (byte[] whole : List.of(members.toByteArray(), gzip(tar.toByteArray()), SourcesTest.zip("a"))) {
            String right = Texts.read(whole, ReadOptions.defaults()).fingerprint();
            for (int at = 4; at < whole.length; at++) {
                byte[] flipped = whole.clone();
                flipped[at] ^= 4;
                for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, at == boundary ? whole.length : at))) {
                    Throwable fault = catchThrowable(() -> assertThat(
                                    Texts.read(damaged, ReadOptions.defaults()).fingerprint())
                            .isEqualTo(right));
                    assertThat(fault == null || fault instanceof BadInputException)
                            .as("byte %d: %s", at, fault)
                            .isTrue();
                }
            }
        }
    }
}
