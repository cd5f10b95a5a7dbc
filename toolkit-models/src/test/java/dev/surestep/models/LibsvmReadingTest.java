package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LibsvmReadingTest {
    private static final String CLEAN = "+1 1:0.5 3:-2\n-1 2:1250 3:1\n";
    private static final double[][] CELLS = {{0.5, 0, -2}, {0, 1250, 1}};

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "+1 1:0.5 3:-2\r\n-1 2:1250 3:1",
                "+1 1:0.5 3:-2\r-1 2:1250 3:1\r",
                "\n  +1\t1:0.5   3:-2 \n\n\t\n-1 2:1250\t3:1\t\n\032",
                "# a, b, c\n+1 1:0.5 3:-2 # 4:5\n-1 2:1250 3:1#6:7\n",
                "+1 qid:3 1:0.5 3:-2\n-1 QID:4 2:1250 3:1\n",
                "+1 3:-2 1:0.5\n-1 3:1 1:0 2:1250\n",
                "+1 1:.5 2:-0.0 3:-2.\n-1 +2:+1.25E+03 03:1.000000000000000000000000\n",
                "+1 1:5D-1 3:\u22122\n-1 2:0x4E2 3:0x1p0\n",
                "+1 1: 0.5 3 : -2\n-1 2 :1250 3:1\n",
                "\ufeff+1\u00a01:0.5 3:-2\n\ufeff-1 2:1250\u00a03:1\n"
            })
    void readsEverySpelling(String text) {
        Table table = Texts.read(text);
        assertThat(Texts.cells(table)).isEqualTo(CELLS);
        assertThat(Texts.labels(table)).containsExactly("+1", "-1");
        assertThat(table.fingerprint()).isEqualTo(Texts.read(CLEAN).fingerprint());
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-16LE,true",
        "UTF-16BE,true",
        "UTF-16LE,false",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "UTF-32BE,true",
        "windows-1252,false",
        "UTF-8,false"
    })
    void readsEveryEncoding(String encoding, boolean marked) {
        String text = (marked ? "\ufeff" : "") + "voil\u00e0 1:2\nC# 1:3\n";
        Table table = Texts.read(text.getBytes(Charset.forName(encoding)), ReadOptions.defaults());
        assertThat(Texts.labels(table)).containsExactly("voil\u00e0", "C#");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "1 2:1 2:3|index 2 occurs twice",
                "1 2:0 5:1 2:0|index 2 occurs twice",
                "1 2:nan|'nan' of index 2 is not a finite number",
                "1 2:-1.#INF|is not a finite number",
                "1 2:1e999|'1e999' of index 2 is not a finite number",
                "1 2:0.3o|'0.3o' of index 2 is not a number",
                "1 2:1f|is not a number",
                "1 2:.|is not a number",
                "1 2:-|is not a number",
                "1 2:1:3|is not a number",
                "1 2:0,5|ReadOptions.withDecimalMark(',')",
                "1 -2:1|the index '-2'",
                "1 1.5:1|the index '1.5'",
                "1 2147483648:1|the index '2147483648'",
                "1 4294967297:1|the index '4294967297'",
                "1 2:1 3 4:1|'3' is not an index:value pair",
                "1 2: 3:1|'2:' has no value",
                "1 2:|'2:' has no value",
                "1,3 2:1|several labels",
                "NaN 2:1|'NaN' is not a finite number",
                "1e999 2:1|'1e999' is not a finite number",
                "l 2:1|'l' is not a number, as the other labels are",
                "2:1 3:1|has no label"
            })
    void namesTheLineAndCause(String line, String cause) {
        Texts.assertRefused("# note\n" + CLEAN.repeat(10) + line + "\n" + CLEAN, "in, line 22: ", cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void reportsTheFirstFaultAcrossBlocks(String end) {
        // The first line's length puts a line end across the edge of the first block.
        String start = "#".repeat((1 << 18) - 1) + end;
        String rows = ("1 1:0.25 7:3" + end).repeat(40_000);
        Texts.assertRefused(start + rows + "1 1:x" + end + rows + "1 y" + end, "in, line 40002: ", "'x'");
        Texts.assertRefused(start + rows + "3:1" + end + rows, "in, line 40002: the row has no label");
    }

    @Test
    void refusesTextWithoutRows() {
        Texts.assertRefused("", "in: it is empty");
        Texts.assertRefused("# only this\n\n", "in: there are no rows");
        Texts.assertRefused(CLEAN + "1 1:2\0\n", "in, line 3", "zero byte");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 a:0.5 b:1\n0 a:1 c:2\n", "1 1=0.5 2=1\n0 1=1 3=2\n", "1,1:0.5,2:1\n0,1:1,3:2\n"})
    void misspeltPairsAreNotReadAsATable(String text) {
        Texts.assertRefused(text, "in, line 1: ", "ReadOptions.withFormat(CSV)");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{\"a\":1,\"b\":2}|it is JSON|toolkit-sources",
                "<!DOCTYPE html>|it is an HTML page|download the raw file",
                "PAR1\025\004|it is a Parquet file|toolkit-sources",
                "\223NUMPY\1|it is a NumPy array|numpy.savetxt",
                "\320\317\021\340|it is an Excel workbook|save it as CSV",
                "\177ELF\2\1\1|it is not|LIBSVM, CSV"
            })
    void namesTheFormatsThatAreNotRead(String start, String what, String advice) {
        byte[] file = (start + (start.contains("\"") || start.contains("<") ? "\n" : "\025\0\0\0"))
                .getBytes(StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> Texts.read(file, ReadOptions.defaults()))
                .message()
                .containsSubsequence(what, advice);
    }

    @Test
    void keepsRowsWithoutLabelsOrFeatures() {
        Table table = Texts.read(" 1:2\nqid:1 2:3\n7\n");
        assertThat(Texts.cells(table)).isEqualTo(new double[][] {{2, 0}, {0, 3}, {0, 0}});
        assertThat(table.labels().firstMissing()).isEqualTo("in, line 1");
    }

    @Test
    void startsAtZeroOnlyIfZeroOccurs() {
        assertThat(Texts.read("1 0:0 2:1\n").schema().names()).containsExactly("0", "1", "2");
        assertThat(Texts.read("1 2:1 3:0\n").schema().names()).containsExactly("1", "2", "3");
    }

    @Test
    void storesOnlyTheHashedIndicesThatOccur() {
        Table table = Texts.read("1 2147483647:4 0:1\n2 70000:2\n");
        assertThat(table.schema().names()).containsExactly("0", "70000", "2147483647");
        assertThat(table.schema().features()).isEqualTo(1L << 31);
        assertThat(Texts.cells(table)).isEqualTo(new double[][] {{1, 0, 4}, {0, 2, 0}});
    }

    @Test
    void numericLabelsAreOneClassHoweverSpelt() {
        assertThat(Texts.read("1 1:1\n+1.0 1:2\n-0 1:3\n0 1:4\n").labels().classes("in"))
                .containsExactly("-0", "1");
        assertThat(Texts.labels(Texts.read("2 1:1\nother 1:2\n2.0 1:3\n"))).containsExactly("2", "other", "2");
    }

    @Test
    void readsDecimalCommasWhenTold() {
        Table table = Texts.read(
                "1,5 1:0,25 2:1,0000000000000000001e2\n", ReadOptions.defaults().withDecimalMark(','));
        assertThat(Texts.cells(table)).isEqualTo(new double[][] {{0.25, 100}});
        assertThat(table.labels().targets()).containsExactly(1.5);
    }

    @ParameterizedTest
    @CsvSource({"0.9,600,300,true", "0.05,4000,600,false", "0.9,3,60000,true"})
    void manyBlocksGiveTheSameRowsOnAnyThreads(double filled, int rows, int columns, boolean dense) {
        Random random = new Random(1);
        double[][] cells = new double[rows][columns];
        StringBuilder text = new StringBuilder();
        for (double[] row : cells) {
            text.append(random.nextInt(3));
            for (int j = 0; j < columns; j++) {
                if (j == columns - 1 || random.nextDouble() < filled) {
                    row[j] = j % 3 == 0 ? random.nextGaussian() : random.nextInt(-5000, 5000) / 100.0;
                    text.append(' ').append(j + 1).append(':').append(row[j]);
                }
            }
            text.append('\n');
        }
        Table alone = Texts.read(text.toString(), ReadOptions.defaults().withThreads(1));
        Table shared = Texts.read(text.toString(), ReadOptions.defaults().withThreads(4));
        assertThat(shared.matrix()).isInstanceOf(dense ? DenseMatrix.class : SparseMatrix.class);
        assertThat(Arrays.deepEquals(Texts.cells(shared), cells)).isTrue();
        assertThat(shared.fingerprint()).isEqualTo(alone.fingerprint());
    }

    @ParameterizedTest
    @CsvSource({"breast-cancer,569,30,17.99", "digits,1797,64,0", "diabetes,442,10,59"})
    void readsTheShippedData(String name, int rows, int features, double firstCell) {
        Dataset data = Dataset.read(Path.of(System.getProperty("surestep.root"), "data", name + ".svm"));
        assertThat(data.rows()).isEqualTo(rows);
        assertThat(data.features()).isEqualTo(features);
        assertThat(Texts.cells(data.table)[0][0]).isEqualTo(firstCell);
    }
}
