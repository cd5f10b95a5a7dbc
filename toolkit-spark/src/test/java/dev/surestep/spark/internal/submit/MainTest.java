package dev.surestep.spark.internal.submit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.surestep.models.Classifier;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Regressor;
import dev.surestep.models.Trainer;
import dev.surestep.spark.internal.Generated;
import dev.surestep.spark.internal.LocalSpark;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MainTest {
    private static final Path DATA = Path.of(System.getProperty("surestep.root"), "data");

    @TempDir
    Path folder;

    record Outcome(int status, String out, String err) {}

    static Outcome run(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        int status = Main.run(words, () -> LocalSpark.SPARK, new PrintWriter(out), new PrintWriter(err));
        return new Outcome(status, out.toString(), err.toString());
    }

    @Test
    void trainsOnLibsvmAndSavesAnOrdinaryModel() throws IOException {
        Path file = DATA.resolve("breast-cancer.svm");
        Outcome outcome = run(file, "-C", 0.5, "--partitions", 2, "--json", "-o", folder.resolve("m.model"));

        assertThat(outcome.status()).as(outcome.err()).isZero();
        JsonNode result = new ObjectMapper().readTree(outcome.out());
        var rows = dev.surestep.models.Dataset.read(file);
        Classifier expected = Trainer.logistic().withC(0.5).fit(rows);
        assertThat(result.get("stop").asText()).isEqualTo("converged");
        assertThat(result.get("rows").asInt()).isEqualTo(rows.rows());
        assertThat(result.get("objective").asDouble())
                .isCloseTo(expected.report().objective(), withinPercentage(1e-4));
        assertThat(Classifier.load(folder.resolve("m.model")).predict(rows)).isEqualTo(expected.predict(rows));
        assertThat(folder.toFile().list()).containsExactly("m.model");
    }

    @Test
    void trainsOnParquetColumnsArraysAndWords() {
        Generated data = Generated.of(200, 2, 2, 1).weighted();
        Path table = folder.resolve("table");
        List<Row> rows = IntStream.range(0, 200)
                .mapToObj(i -> RowFactory.create(
                        data.labels()[i] == 0 ? "no" : "yes",
                        (int) data.weights()[i],
                        data.features()[i][0],
                        data.features()[i][1]))
                .toList();
        LocalSpark.SPARK
                .createDataFrame(rows, StructType.fromDDL("answer string, w int, `a.x` double, b double"))
                .selectExpr("*", "array(`a.x`, b) as both")
                .write()
                .parquet(table.toString());
        double[] expected = Trainer.logistic().fit(data.inMemory()).weights()[0];
        Path saved = folder.resolve("m.model");

        for (String features : List.of("both", "a.x,b")) {
            Outcome outcome = run(table, "--label", "answer", "--weight", "w", "--features", features, "-o", saved);
            assertThat(outcome.out()).as(outcome.err()).contains("2 features", "converged");
            assertThat(Classifier.load(saved).classes()).containsExactly("no", "yes");
            assertThat(Classifier.load(saved).weights()[0]).containsExactly(expected, within(1e-2));
        }
        assertThat(Classifier.load(saved).featureNames()).containsExactly("a.x", "b");
        run(table, "--label", "answer", "--offset", "b", "--features", "a.x", "-o", saved);
        Classifier shifted = Classifier.load(saved);
        assertThat(shifted.scores(Map.of("a.x", 0, "b", 2))[0]).isEqualTo(shifted.intercepts()[0] + 2);
        assertRefused("an exposure must be above 0", table, "--label", "answer", "--exposure", "w", "--features", "b");
        assertRefused("'label', which is not a column", table);
        assertRefused("column 'both': it holds nested values", table, "--label", "b");
    }

    @Test
    void trainsOnARawFileAsOneMachineDoes() throws IOException {
        Path file = DATA.resolve("penguins.csv");
        Outcome outcome =
                run(file, "--label", "species", "--drop", "year", "--partitions", 3, "-o", folder.resolve("m.model"));
        assertThat(outcome.status()).as(outcome.err()).isZero();
        Classifier model = Classifier.load(folder.resolve("m.model"));
        Classifier expected = Trainer.logistic()
                .fit(dev.surestep.models.Dataset.read(
                        file, ReadOptions.defaults().withLabel("species").withDroppedColumns("year")));
        assertThat(model.featureNames()).isEqualTo(expected.featureNames());
        assertThat(model.report().objective()).isCloseTo(expected.report().objective(), withinPercentage(2e-4));
        var rows = dev.surestep.models.Dataset.read(file, ReadOptions.forModel(model));
        assertThat(model.predict(rows)).isEqualTo(expected.predict(rows));
    }

    /** The local disk under another scheme, which is written to as a cluster's file system is. */
    public static final class OtherFileSystem extends RawLocalFileSystem {
        @Override
        public URI getUri() {
            return URI.create("other:///");
        }
    }

    @Test
    void replacesAModelOnAnotherFileSystem() throws IOException {
        LocalSpark.SPARK.conf().set("fs.other.impl", OtherFileSystem.class.getName());
        Path saved = Files.writeString(folder.resolve("m.model"), "an earlier model");

        Outcome outcome = run(DATA.resolve("diabetes.svm"), "--loss", "squared", "-o", "other:" + saved);

        assertThat(outcome.status()).as(outcome.err()).isZero();
        assertThat(Regressor.load(saved).features()).isEqualTo(10);
        assertThat(folder.toFile().list()).containsExactly("m.model");
        assertRefused("it is a folder", DATA.resolve("diabetes.svm"), "-o", "other:" + folder);
    }

    @Test
    void badInputEndsWithStatusTwoAndItsCause() throws IOException {
        Path file = folder.resolve("bad.svm");
        assertRefused(file + ": there is no such file", file);
        assertRefused("there are no rows", Files.writeString(file, ""));
        assertRefused("\"x\"", Files.writeString(file, "1 1:2\n0 1:x\n"));
        assertRefused("one-based", Files.writeString(file, "1 0:2\n0 1:1\n"));
        assertRefused("NaN", Files.writeString(file, "1 1:2\n0 1:NaN\n"));
        assertRefused("cannot read Parquet", Files.writeString(file, "PAR1 and then nothing of the kind"));
        assertRefused("missing", file, "-o", folder.resolve("missing/m.model"));
        assertRefused("the hinge loss has a kink, and Spark takes only", file, "--loss", "hinge");
        assertRefused("Unknown option", file, "--epochs");
    }

    private static void assertRefused(String message, Object... arguments) {
        Outcome outcome = run(arguments);
        assertThat(outcome.err()).contains(message).doesNotContain("\tat ");
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.out()).isEmpty();
    }
}
