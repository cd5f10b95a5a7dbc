package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Regressor;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exports predict from the raw columns what the model does. */
class ExportTest {
    private static final List<List<Object>> NEW = Claims.rows(120, true);
    private static final List<String> FLAGS = List.of(
            "count --loss poisson --exposure years",
            "count --loss poisson --exposure years --additive",
            "class --threshold 0.3 --calibrate --class-weights balanced",
            "class --additive --positive pays --threshold recall=0.9",
            "class --loss hinge",
            "level --additive",
            "level --l1 1000 --no-intercept",
            "level --calibrate");

    @TempDir
    static Path folder;

    private static Path file;

    @BeforeAll
    static void train() throws IOException {
        file = Claims.save(NEW, "count", folder.resolve("new.csv"));
        for (String flags : FLAGS) {
            train(flags);
        }
    }

    private static Path modelFile(String flags) {
        return folder.resolve("model" + flags.hashCode());
    }

    private static void train(String flags) throws IOException {
        String[] words = flags.split(" ", 2);
        Words.call(
                        "train",
                        Claims.save(Claims.rows(1500, false), words[0], folder.resolve("train.csv")),
                        words[1],
                        "-o",
                        modelFile(flags))
                .lines();
    }

    /** Returns each row's prediction, and then its probabilities. */
    private static List<List<Object>> expected(Model model) {
        Dataset rows = Dataset.read(file, ReadOptions.forModel(model));
        if (!(model instanceof Classifier classifier)) {
            return Arrays.stream(((Regressor) model).predict(rows))
                    .mapToObj(List::<Object>of)
                    .toList();
        }
        String[] labels = classifier.predict(rows);
        double[][] chances = model.provenance().get("loss").equals("hinge")
                ? new double[labels.length][0]
                : classifier.probabilities(rows);
        return IntStream.range(0, labels.length)
                .mapToObj(row -> Stream.<Object>concat(
                                Stream.of(labels[row]),
                                Arrays.stream(chances[row]).boxed())
                        .toList())
                .toList();
    }

    private static void assertSame(List<List<Object>> got, String flags) {
        assertThat(got)
                .as(flags)
                .usingRecursiveComparison()
                .withEqualsForType((a, b) -> Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(b)), Double.class)
                .isEqualTo(expected(Model.load(modelFile(flags))));
    }

    private static void assertQueriesAgree(Connection connection, Function<LocalDateTime, Object> moment)
            throws SQLException, IOException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(
                    "create table \"new rows\" (\"select\" double precision, \"net \"\"income\"\"; --\" numeric, \"town's"
                            + " name\" text, placed timestamp, years double precision, id int)");
            try (PreparedStatement insert =
                    connection.prepareStatement("insert into \"new rows\" values (?, ?, ?, ?, ?, ?)")) {
                for (int row = 0; row < NEW.size(); row++) {
                    for (int j = 0; j < Claims.COLUMNS.size(); j++) {
                        insert.setObject(
                                j + 1,
                                NEW.get(row).get(j) instanceof LocalDateTime time
                                        ? moment.apply(time)
                                        : NEW.get(row).get(j));
                    }
                    insert.setInt(Claims.COLUMNS.size() + 1, row);
                    insert.execute();
                }
            }
            for (String flags : FLAGS) {
                Call.of(
                                "export",
                                modelFile(flags),
                                "--format",
                                "sql",
                                "--from",
                                "new rows",
                                "--keep",
                                "id",
                                "-o",
                                folder.resolve("query"))
                        .lines();
                List<List<Object>> got = new ArrayList<>();
                try (ResultSet result =
                        statement.executeQuery(Files.readString(folder.resolve("query")) + " order by 1")) {
                    assertThat(result.getMetaData().getColumnLabel(2)).isEqualTo("outcome");
                    while (result.next()) {
                        got.add(new ArrayList<>());
                        for (int j = 2; j <= result.getMetaData().getColumnCount(); j++) {
                            got.get(got.size() - 1)
                                    .add(
                                            result.getObject(j) instanceof Number number
                                                    ? (Object) number.doubleValue()
                                                    : result.getObject(j));
                        }
                    }
                }
                assertSame(got, flags);
            }
        }
    }

    @Test
    void sqlite() throws SQLException, IOException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite::memory:")) {
            assertQueriesAgree(connection, time -> time.toString().replace('T', ' '));
        }
    }

    /** Debian's program is older than the driver's library, and its parser has a small stack. */
    @Test
    @Tag("external")
    void theSqliteProgram() throws IOException, InterruptedException {
        for (String flags : FLAGS) {
            Words.call("export", modelFile(flags), "--format sql --from t -o", folder.resolve("query"))
                    .lines();
            Process sqlite = new ProcessBuilder("sqlite3", ":memory:", ".import --csv new.csv t", ".read query")
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
            assertSame(
                    new String(sqlite.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                            .lines()
                            .map(line -> Stream.of(line.split("\\|"))
                                    .map(cell -> cell.matches("[-\\d].*") ? (Object) Double.valueOf(cell) : cell)
                                    .toList())
                            .toList(),
                    flags);
            assertThat(sqlite.waitFor()).isZero();
        }
    }

    @Test
    @Tag("external")
    void postgresql() throws SQLException, IOException, InterruptedException {
        try (Postgres server = new Postgres();
                Connection connection = server.connect()) {
            assertQueriesAgree(connection, time -> time);
        }
    }

    @Test
    void onnxRuntime() throws OrtException, IOException {
        String network = "class --hidden 8 --max-passes 20 --threshold 0.4";
        train(network);
        for (String flags : Stream.concat(FLAGS.stream(), Stream.of(network)).toList()) {
            Words.call("export", modelFile(flags), "--format onnx --inputs columns -o", folder.resolve("graph"))
                    .lines();
            Map<String, OnnxTensor> inputs = new HashMap<>();
            try (OrtSession session = OrtEnvironment.getEnvironment()
                    .createSession(folder.resolve("graph").toString())) {
                for (String name : session.getInputNames()) {
                    inputs.put(name, tensor(Claims.COLUMNS.indexOf(name)));
                }
                try (OrtSession.Result result = session.run(inputs)) {
                    double[][] numbers = result.get("prediction")
                                    .or(() -> result.get("probabilities"))
                                    .isEmpty()
                            ? new double[NEW.size()][0]
                            : (double[][]) result.get("prediction")
                                    .or(() -> result.get("probabilities"))
                                    .orElseThrow()
                                    .getValue();
                    String[] labels = result.get("label").isEmpty()
                            ? null
                            : (String[]) result.get("label").orElseThrow().getValue();
                    assertSame(
                            IntStream.range(0, NEW.size())
                                    .mapToObj(row -> Stream.<Object>concat(
                                                    labels == null ? Stream.empty() : Stream.of(labels[row]),
                                                    Arrays.stream(numbers[row]).boxed())
                                            .toList())
                                    .toList(),
                            flags);
                }
            } finally {
                inputs.values().forEach(OnnxTensor::close);
            }
        }
    }

    private static OnnxTensor tensor(int column) throws OrtException {
        Stream<Object> cells = NEW.stream().map(row -> row.get(column));
        return OnnxTensor.createTensor(
                OrtEnvironment.getEnvironment(),
                column == 2
                        ? cells.map(cell -> new String[] {cell == null ? "" : (String) cell})
                                .toArray(String[][]::new)
                        : cells.map(cell -> new double[] {
                                    cell == null
                                            ? Double.NaN
                                            : cell instanceof LocalDateTime time
                                                    ? time.toEpochSecond(ZoneOffset.UTC)
                                                    : (double) cell
                                })
                                .toArray(double[][]::new));
    }

    @Test
    void whatAFormatCannotHoldIsRefusedByName() throws IOException {
        Path notes = Files.writeString(
                folder.resolve("notes.csv"), "note,y\n" + "it broke at once,bad\nit works very well,good\n".repeat(20));
        Path model = folder.resolve("notes");
        Path out = folder.resolve("never");
        Words.call("train", notes, "--types note=words -o", model).lines();
        Words.call("export", model, "--format sql --from t -o", out).assertFailed(2, "'note'");
        Words.call("export", model, "--format onnx --inputs columns -o", out).assertFailed(2, "'note'");
        Words.call("export", model, "--format sql -o", out).assertFailed(2, "needs --from");
        Words.call("export", modelFile(FLAGS.get(5)), "--format liblinear -o", out)
                .assertFailed(2, "curves and pairs");
        assertThat(out).doesNotExist();
    }
}
