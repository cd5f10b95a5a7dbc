package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.Trace;
import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Files of format version 1 must open in every later release. {@code docs/formats.md} says how they are made. */
class FormatOneTest {
    private static final Path FIXTURES =
            Path.of(System.getProperty("surestep.root"), "toolkit-models/src/test/resources/format-1");
    private static final List<String> MODELS = List.of("linear", "softmax", "regression", "categories", "network");
    private static final List<String> SOLVERS =
            List.of("auto", "line-search", "stochastic-fista", "fista", "svrg", "saga");
    private static final int SAVED_ITERATION = 2;

    @BeforeAll
    static void regenerateIfAsked() throws IOException {
        if (!Boolean.getBoolean("surestep.regenerate")) {
            return;
        }
        Files.createDirectories(FIXTURES);
        Blobs.of(40, 3, 1, 1, -1).writeLibsvm(FIXTURES.resolve("two.svm"));
        Blobs.of(30, 3, 2, 1, 2, 3).writeLibsvm(FIXTURES.resolve("three.svm"));
        Files.writeString(
                FIXTURES.resolve("table.csv"),
                "age,town,label\n31,Oslo,yes\n45,Köln,no\n27,Oslo,yes\n52,Lima,no\n38,Köln,yes\n61,Oslo,no\n");
        for (String name : MODELS) {
            Trainer<?> trainer = switch (name) {
                case "regression" -> Trainer.squared();
                case "network" -> Trainer.logistic().withHiddenLayers(4, 3);
                default -> Trainer.logistic();
            };
            Model model = trainer.fit(Dataset.read(dataFor(name)));
            model.save(FIXTURES.resolve(name + ".model"));
            Files.write(FIXTURES.resolve(name + ".txt"), answers(model, name));
        }
        for (String name : SOLVERS) {
            Path file = FIXTURES.resolve(name + ".checkpoint");
            Files.deleteIfExists(file);
            fit(Solver.named(name).withCheckpoint(file).withListener(progress -> {
                if (progress.iteration() == SAVED_ITERATION) {
                    Thread.currentThread().interrupt();
                }
            }));
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    static List<String> models() {
        return MODELS;
    }

    static List<String> solvers() {
        return SOLVERS;
    }

    @ParameterizedTest
    @MethodSource("models")
    void aModelGivesTheAnswersThatItGaveWhenSaved(String name) throws IOException {
        assertThat(answers(Model.load(FIXTURES.resolve(name + ".model")), name))
                .isEqualTo(Files.readAllLines(FIXTURES.resolve(name + ".txt")));
    }

    @ParameterizedTest
    @MethodSource("solvers")
    void aCheckpointResumesAndConverges(String name, @TempDir Path folder) throws IOException {
        Path copy = Files.copy(FIXTURES.resolve(name + ".checkpoint"), folder.resolve("checkpoint"));
        Trace trace = new Trace();
        Report report = fit(Solver.named(name).withCheckpoint(copy).withListener(trace));
        assertThat(trace.entries().get(0).iteration()).isEqualTo(SAVED_ITERATION);
        assertThat(report.stop()).isEqualTo(Stop.CONVERGED);
        assertThat(report.objective()).isCloseTo(fit(Solver.auto()).objective(), withinPercentage(1e-4));
    }

    private static Report fit(Solver solver) {
        return Trainer.logistic()
                .withSolver(solver.withMaxPasses(10_000))
                .fit(Dataset.read(dataFor("linear")))
                .report();
    }

    private static Path dataFor(String model) {
        return FIXTURES.resolve(
                switch (model) {
                    case "linear" -> "two.svm";
                    case "categories" -> "table.csv";
                    default -> "three.svm";
                });
    }

    /** Returns the model's description and its first five rows' predictions, to eight digits. */
    private static List<String> answers(Model model, String name) {
        Dataset rows = Dataset.read(dataFor(name), ReadOptions.forModel(model)).select(0, 1, 2, 3, 4);
        List<String> lines = new ArrayList<>();
        lines.add(model.featureNames() + " " + model.hiddenLayers() + " "
                + model.report().stop() + " " + model.provenance());
        for (int row = 0; row < rows.rows(); row++) {
            String label = model instanceof Classifier classifier ? classifier.predict(rows)[row] : "value";
            double[] numbers =
                    (model instanceof Classifier classifier ? classifier.probabilities(rows) : model.scores(rows))[row];
            lines.add(Arrays.stream(numbers)
                    .mapToObj(number -> Text.format(" %.8g", number))
                    .collect(Collectors.joining("", label, "")));
        }
        return lines;
    }
}
