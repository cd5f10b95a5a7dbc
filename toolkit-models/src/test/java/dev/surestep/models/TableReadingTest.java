package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.datavec.api.records.reader.impl.collection.CollectionRecordReader;
import org.datavec.api.records.reader.impl.csv.CSVRecordReader;
import org.datavec.api.split.FileSplit;
import org.datavec.api.writable.FloatWritable;
import org.datavec.api.writable.IntWritable;
import org.datavec.api.writable.NDArrayWritable;
import org.datavec.api.writable.Writable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.factory.Nd4j;

class TableReadingTest {
    private static final String CLEAN = "size,city,label\n1250.5,Oslo,yes\n-2,Rome,no\n3,Oslo,no\n";
    private static final double[][] CELLS = {{1250.5, 1, 0}, {-2, 0, 1}, {3, 1, 0}};
    private static final ReadOptions FOR_MODEL =
            ReadOptions.forSchema(Texts.read(CLEAN).schema());

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "size\tcity\tlabel\r\n1250.5\tOslo\tyes\r\n-2\tRome\tno\r\n3\tOslo\tno",
                "size;city;label\n1250,5;Oslo;yes\n-2;Rome;no\n3;Oslo;no\n",
                "sep=;\nsize;city;label\n1.250,5;Oslo;yes\n\u22122;Rome;no\n\uff13;Oslo;no\n",
                "size|city|label\n1 250,5|Oslo|yes\n-2|Rome|no\n3|Oslo|no\n",
                "size   city label\n1250.5 Oslo yes\n    -2 \"Rome\" no\n     3 Oslo no\n",
                "\ufeff\"size\",\"city\",\"label\"\n\"1,250.5\" , \"Oslo\",\"yes\"\n-2, Rome\u00a0,no\n3,Oslo,no\n",
                "Homes, 2020\n\nsize,city,label\n1250.5,Oslo,yes\n,,\n-2,Rome,no\n\n3,Oslo,no\n,,\n",
                "Homes,,\nExported,today,\nsize,city,label\n1250.5,Oslo,yes\n-2,Rome,no\n3,Oslo,no\n",
                "# note\n# size,city,label\n1250.5,Oslo,yes\n# note\n-2,Rome,no\n3,Oslo,no\n",
                "Target,size,city,\nyes,1250.5,Oslo,\nno,-2,Rome,\nno,3,Oslo,\n",
                ",size,city,answer\n0,1250.5,Oslo,yes\n1,-2,Rome,no\n2,3,Oslo,no\n",
                "size,city,label\n1250.5,Oslo,yes\nsize,city,label\n-2,Rome,no,\n3,Oslo,no\n"
            })
    void readsEverySpelling(String text) {
        Table table = Texts.read(text);
        assertThat(table.schema().names()).containsExactly("size", "city=Oslo", "city=Rome");
        assertThat(Texts.cells(table)).isEqualTo(CELLS);
        assertThat(Texts.labels(table)).containsExactly("yes", "no", "no");
    }

    @Test
    void keepsQuotesBackslashesAndLineBreaksInText() {
        String text = """
                text,label
                5" pipe,a
                "",b
                "say ""hi"", then\" ,a
                C:\\new\\,b
                "C:\\old\\",a
                "two
                lines",b
                "x \\"y\\" z",a
                "Hi" she said,b
                7" pipe,a
                """;
        Table table = Texts.read(text);
        assertThat(table.rows()).isEqualTo(9);
        assertThat(table.schema().names().stream().map(name -> name.substring("text=".length())))
                .containsExactlyInAnyOrder(
                        "5\" pipe",
                        "say \"hi\", then",
                        "C:\\new\\",
                        "C:\\old\\",
                        "two\nlines",
                        "x \"y\" z",
                        "\"Hi\" she said",
                        "7\" pipe",
                        "missing");
        Texts.assertRefused(text + "a,b,c\n", "in, line 12: ");
    }

    @Test
    void withoutAHeaderTheFirstRowIsData() {
        assertThat(Texts.cells(Texts.read(CLEAN.substring(CLEAN.indexOf('\n')))))
                .isEqualTo(CELLS);
        assertThat(Texts.cells(Texts.read("1,5;2,5;0\n3,5;4,5;1\n")))
                .isEqualTo(new double[][] {{1.5, 2.5}, {3.5, 4.5}});
        assertThat(Texts.read("y,n,a\nn,y,b\ny,n,b\nn,y,a\n").rows()).isEqualTo(4);
        assertThat(Texts.read("vote,party\ny,a\nn,b\ny,b\n").rows()).isEqualTo(3);
        assertThat(Texts.read(
                                "1\t12:30\t0\n2\t12:45\t1\n",
                                ReadOptions.defaults().withFormat(ReadOptions.Format.CSV))
                        .rows())
                .isEqualTo(2);
    }

    @Test
    void dataIsNotTakenForAHeaderOrForPairs() {
        assertThat(Texts.read("n,word,kind\n1,class,a\n2,room,b\n3,desk,a\n").rows())
                .isEqualTo(3);
        assertThat(Texts.read("2024-01-01 12:30,5,a\n2024-01-01 12:45,6,b\n").schema())
                .isInstanceOf(Schema.Named.class);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "1,Oslo|: the number of cells is 2, but the header has 3",
                "1,Oslo,no,4|: the number of cells is 4",
                "inf,Oslo,no|, column 'size': 'inf' is not a finite number",
                "1e999,Oslo,no|, column 'size': '1e999' is not a finite number",
                "0.3o,Oslo,no|, column 'size': '0.3o' is not a number."
                        + " If the column holds categories, name it with ReadOptions.withTextColumns",
                "1,Oslo,|, column 'label': the row has no label",
                "1,\"Oslo,no|: a quote is never closed"
            })
    void namesTheLineColumnAndCause(String line, String cause) {
        Texts.assertRefused(CLEAN + line + "\n4,\"Rome\",no\n", "in, line 5" + cause);
    }

    @Test
    void dressedNumbersNeverBecomeCategories() {
        assertThat(Texts.cells(Texts.read("a,b,label\n5%,$5,x\n7 %,\"-$1,200\",y\n")))
                .isEqualTo(new double[][] {{0.05, 5}, {0.07, -1200}});
        Texts.assertRefused("a,label\n$5,x\n\u00a37,y\n", "line 3, column 'a'", "is not in $");
        assertThat(Said.during(() -> assertThat(Texts.cells(Texts.read("a,label\n(5),x\n7,y\n")))
                        .isEqualTo(new double[][] {{-5}, {7}})))
                .contains("taken as negative");
    }

    @Test
    void anOptionSettlesEachAmbiguity() {
        String thousands = "a;label\n1.234;x\n5;y\n";
        Texts.assertRefused(thousands, "line 2: '1.234'", "ReadOptions.withDecimalMark");
        assertThat(Texts.cells(Texts.read(thousands, ReadOptions.defaults().withDecimalMark(',')))[0])
                .containsExactly(1234);
        assertThat(Texts.cells(Texts.read(thousands, ReadOptions.defaults().withDecimalMark('.')))[0])
                .containsExactly(1.234);

        String years = "id,2019,2020\n1,5,6\n2,7,8\n";
        Texts.assertRefused(years, "line 1", "ReadOptions.withHeader(true)");
        assertThat(Texts.read(years, ReadOptions.defaults().withHeader(true))
                        .schema()
                        .names())
                .containsExactly("id", "2019");

        String twoLabels = "class,a,target\n1,2,3\n4,5,6\n";
        Texts.assertRefused(twoLabels, "'class' or 'target'", "ReadOptions.withLabel");
        assertThat(Texts.labels(Texts.read(twoLabels, ReadOptions.defaults().withLabel("CLASS"))))
                .containsExactly("1", "4");
        assertThat(Texts.labels(Texts.read(twoLabels, ReadOptions.defaults().withLabel("2"))))
                .containsExactly("2", "5");
    }

    @Test
    void optionsNameTextColumnsSeparatorsAndEncodings() {
        String text = "zip~label\n007~\u0142\n7~b\n";
        ReadOptions options = ReadOptions.defaults()
                .withSeparator('~')
                .withTextColumns("zip")
                .withEncoding(Charset.forName("ISO-8859-2"));
        Table table = Texts.read(text.getBytes(Charset.forName("ISO-8859-2")), options);
        assertThat(table.schema().names()).containsExactly("zip=007", "zip=7");
        assertThat(Texts.labels(table)).containsExactly("\u0142", "b");
        assertThatThrownBy(() -> Texts.read(CLEAN, ReadOptions.defaults().withLabel("cty")))
                .hasMessageContaining("did you mean 'city'");
    }

    @Test
    void aCommaAfterTheSampleIsNotGuessedAt() {
        Texts.assertRefused(
                "a;label\n" + "1;x\n".repeat(2000) + "1,234;y\n",
                "line 2002, column 'a'",
                "ReadOptions.withDecimalMark(',')");
    }

    @ParameterizedTest
    @ValueSource(strings = {"id,CITY,Size\nx,rome,4\ny,Bern,5\n", "label;city;size\n?;Rome;4\n;7;5\n", "4,Rome\n5,\n"})
    void rowsForAModelFollowItsColumns(String text) {
        Table table = Texts.read(text, FOR_MODEL);
        assertThat(table.schema()).isEqualTo(Texts.read(CLEAN).schema());
        assertThat(Texts.cells(table)).isEqualTo(new double[][] {{4, 0, 1}, {5, 0, 0}});
    }

    @Test
    void rowsThatDoNotFitTheModelAreRefused() {
        assertThatThrownBy(() -> Texts.read("size,label\n1,no\n", FOR_MODEL))
                .hasMessageContaining("column 'city' is missing");
        assertThatThrownBy(() -> Texts.read("size,city\nbig,Rome\n", FOR_MODEL))
                .hasMessageContaining("line 2, column 'size'");
        assertThatThrownBy(() -> Texts.read("1,Rome,no,7\n", FOR_MODEL)).hasMessageContaining("ReadOptions.withLabel");
    }

    @Test
    void aModelWithoutHeadingsRemembersWhereItsLabelWas() {
        ReadOptions options = ReadOptions.forSchema(
                Texts.read("1,5,6\n0,7,8\n", ReadOptions.defaults().withLabel("1"))
                        .schema());
        assertThat(Texts.cells(Texts.read("1,2,3\n", options))[0]).containsExactly(2, 3);
        assertThat(Texts.cells(Texts.read("2,3\n", options))[0]).containsExactly(2, 3);
    }

    @Test
    void readsDataVecsReaders(@TempDir Path folder) throws IOException, InterruptedException {
        try (CSVRecordReader reader = new CSVRecordReader()) {
            reader.initialize(new FileSplit(
                    Files.writeString(folder.resolve("a.csv"), CLEAN).toFile()));
            assertThat(Texts.cells(Dataset.read(reader, ReadOptions.defaults()).table))
                    .isEqualTo(CELLS);
        }
        List<List<Writable>> records = List.of(
                List.of(
                        new NDArrayWritable(Nd4j.createFromArray(0.0, 1.0)),
                        new FloatWritable(0.1f),
                        new IntWritable(7)),
                List.of(
                        new NDArrayWritable(Nd4j.createFromArray(2.0, 1e-9)),
                        new FloatWritable(3),
                        new IntWritable(8)));
        Table table = Dataset.read(new CollectionRecordReader(records), ReadOptions.defaults()).table;
        assertThat(Texts.cells(table)).isEqualTo(new double[][] {{0, 1, 0.1f}, {2, 1e-9, 3}});
        assertThat(Texts.labels(table)).containsExactly("7", "8");
    }
}
