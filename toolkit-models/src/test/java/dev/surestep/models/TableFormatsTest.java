package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Table;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableFormatsTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();
    private static final String ARFF = """
            % A comment
            @RELATION 'two words'
            @attribute 'the size' REAL
            @attribute\tkind{1, 'it\\'s, so'}
            @attribute class {0,1}

            @data
            """;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2.5, 'it\\'s, so', 1\n% note\n0,1,0 % more\n?,?,1\n",
                "{0 2.5, 1 \"it's, so\", 2 1}\n{}\n{0 ?,1 ?,2 1}\n"
            })
    void readsArff(String rows) {
        Table table = Texts.read(ARFF + rows);
        assertThat(table.schema().names())
                .containsExactly("the size", "the size:missing", "kind=1", "kind=it's, so", "kind:missing");
        assertThat(Texts.cells(table))
                .isEqualTo(new double[][] {{2.5, 0, 0, 1, 0}, {0, 0, 1, 0, 0}, {1.25, 1, 0, 0, 1}});
        assertThat(Texts.labels(table)).containsExactly("1", "0", "1");
    }

    @Test
    void arffGivesWeightsPatternsAndBlanksTheirMeaning() {
        Table table = Texts.read(
                "@relation r\n@attribute day date 'yy/dd/MM'\n@attribute kind {a b}\n@attribute y real\n@data\n21/01/02"
                        + " a,1\n21/03/02,b 2,{2.5}\n{0 21/02/02 1 b 2 3} {4}\n");
        assertThat(table.weights()).containsExactly(1, 2.5, 4);
        assertThat(Arrays.stream(Texts.cells(table)).mapToDouble(row -> row[0])).containsExactly(0.0, 1.0, 0.5);
        assertThat(table.schema().names()).contains("day:weekday=monday", "kind=a", "kind=b");
    }

    @Test
    void arffWarnsOfWhatWekaRefuses() {
        assertThat(Said.during(() -> Texts.read(ARFF + "1,1,0\n2,7,1\n{0 1,0 2}\n")))
                .containsSubsequence("line 9", "'7' is not among the declared", "line 10", "index 0 twice");
    }

    @Test
    void namesTheFaultsOfArff() {
        Texts.assertRefused(ARFF + "1,1,0\n{3 1}\n", "line 9", "'3' is not the index of an attribute");
        Texts.assertRefused(ARFF + "1,1,0\n1,1\n", "line 9", "number of cells");
        Texts.assertRefused(ARFF + "1,'1,0\n", "line 8", "never closed");
        Texts.assertRefused(ARFF + "1,1,0,{-2}\n", "line 8", "weight in braces");
        Texts.assertRefused(ARFF + "big,1,0\n", "line 8, column 'the size': 'big' is not a number");
        Texts.assertRefused(ARFF.replace("REAL", "relational"), "line 3", "'relational'");
        Texts.assertRefused(ARFF.replace("@data", ""), "no @data");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1  2.5   3\t\"a b\"\n4  5     6\t\"c\"\n7 8 9\tc\n",
                "1\t2.5\t\t3\t\"a b\"\n4\t5\t6\tc\n7\t8\t9\tc\n"
            })
    void readsRunsOfSpacesMixedWithTabs(String text) {
        assertThat(Texts.cells(Texts.read(text))).isEqualTo(new double[][] {{1, 2.5, 3}, {4, 5, 6}, {7, 8, 9}});
    }

    @Test
    void aLoneQuoteInTabSeparatedTextIsText() {
        List<String> messages = List.of("\"Hello there", "fine\"", "two\nlines", "\"last");
        String text = "label\ttext\na\t\"Hello there\nb\tfine\"\na\t\"two\nlines\"\nb\t\"last\n";
        assertThat(Texts.dataset(text, DEFAULTS.withKeptColumns("text"))
                        .keptColumns()
                        .get("text"))
                .isEqualTo(messages);
        Texts.assertRefused(text + "a\tb\tc\n", "line 7");
    }

    @Test
    void messagesWithoutAHeaderHaveTheirLabelFirst() {
        String text = IntStream.range(0, 30)
                .mapToObj(row -> (row % 3 == 0 ? "spam" : "ham") + "\tcall me, at " + row + " or so\n")
                .collect(Collectors.joining());
        assertThat(Texts.dataset(text, DEFAULTS).columns().stream().map(ColumnSummary::use))
                .containsExactly("label", "words");
        assertThat(Texts.read(text).rows()).isEqualTo(30);
    }

    @Test
    void aFullStopAfterATestLabelIsNoPartOfIt() {
        Classifier model = Trainer.logistic().fit(Texts.dataset("1, <=50K\n2, <=50K\n8, >50K\n9, >50K\n", DEFAULTS));
        Dataset test = Texts.dataset("|1x3 a title\n1, <=50K.\n9, >50K.\n8, <=50K.\n", ReadOptions.forModel(model));
        assertThat(model.evaluate(test).metrics()).containsEntry(Metric.ACCURACY, 2 / 3.0);
    }

    @Test
    void readsTheShortHeaderOfR() {
        assertThat(Texts.read("\"a\" \"y\"\n\"1\" 5 0\n\"2\" 7 1\n").schema().names())
                .containsExactly("a");
    }

    @Test
    void readsATarArchiveOfOneTable() throws IOException {
        assertThat(Texts.read(tar("data/README", "data/._t.csv", "data/t.csv"), DEFAULTS)
                        .rows())
                .isEqualTo(2);
        assertThatThrownBy(() -> Texts.read(tar("a.csv", "b.csv"), DEFAULTS))
                .hasMessageContaining("several files, such as 'a.csv' and 'b.csv'");
    }

    private static byte[] tar(String... names) throws IOException {
        byte[] table = "a,label\n1,x\n2,y\n".getBytes(StandardCharsets.UTF_8);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream out = new TarArchiveOutputStream(new GZIPOutputStream(bytes))) {
            for (String name : names) {
                TarArchiveEntry entry = new TarArchiveEntry(name);
                entry.setSize(table.length);
                out.putArchiveEntry(entry);
                out.write(table);
                out.closeArchiveEntry();
            }
        }
        return bytes.toByteArray();
    }

    @Test
    void theNumberOfThreadsChangesNothing() {
        List<String> rows = new ArrayList<>(Orders.rows(20_000, 4));
        assertThat(Orders.read(rows, DEFAULTS.withThreads(2)).table.fingerprint())
                .isEqualTo(Orders.read(rows, DEFAULTS.withThreads(1)).table.fingerprint());
        rows.set(15_000, "1,2");
        rows.set(19_000, "1,2,3");
        assertThatThrownBy(() -> Orders.read(rows, DEFAULTS)).hasMessageStartingWith("in, line 15002: ");
    }

    /** Beyond the first rows, ordinary lines take a faster way. It must give what the careful one gives. */
    @Property(seed = "5", tries = 150)
    void aLineIsReadTheSameEarlyAndLate(@ForAll Random random) {
        String separator = List.of(",", "\t", " ", ";").get(random.nextInt(4));
        List<String> pieces = List.of("a", "b", "1", "\u00e9", " ", "\"", "\"x\"", "\"\"", "\\", "#", "\t", "\u00a0");
        String line = Stream.generate(() -> random.ints(random.nextInt(3), 0, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(Collectors.joining()))
                .limit(random.nextInt(6) == 0 ? 2 + random.nextInt(4) : 3)
                .collect(Collectors.joining(separator, "", "\n"));
        String usual = String.join(separator, "1", "2", "3") + "\n";
        String header = String.join(separator, "a", "b", "label") + "\n";
        ReadOptions options = DEFAULTS.withSeparator(separator.charAt(0))
                .withHeader(true)
                .withTextColumns("1", "2", "3")
                .withKeptColumns("1", "2", "3");

        assertThat(cellsAfter(header + usual.repeat(1100) + line, 1100, options))
                .as(line)
                .isEqualTo(cellsAfter(header + usual.repeat(20) + line, 20, options));
    }

    private static List<List<String>> cellsAfter(String text, int rows, ReadOptions options) {
        try {
            return Texts.dataset(text, options).keptColumns().values().stream()
                    .map(cells -> cells.subList(rows, cells.size()))
                    .toList();
        } catch (BadInputException e) {
            return List.of(List.of(e.getMessage().replace("line " + (rows + 2), "")));
        }
    }
}
