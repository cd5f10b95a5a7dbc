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
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Files of format version 1 must open in every later release. The fixtures never change. */
class FormatOneTest {
    private static final Path FIXTURES =
            Path.of(System.getProperty("surestep.root"), "toolkit-models/src/test/resources/format-1");
    private static final List<String> MODELS = List.of("linear", "softmax", "regression", "categories", "network");
    private static final List<String> CHECKPOINTS = List.of(
            ("auto auto+l1 auto+network auto+hinge auto+absolute auto+unpenalised line-search stochastic-fista gd "
                            + "fista heavy-ball cg subgradient sgd adam svrg l-svrg saga sarah spider page katyusha "
                            + "catalyst-gd catalyst-svrg")
                    .split(" "));
    /** Each checkpoint is of {@link #fit}, interrupted at this iteration. */
    private static final int SAVED_ITERATION = 2;

    static List<String> models() {
        return MODELS;
    }

    static List<String> checkpoints() {
        return CHECKPOINTS;
    }

    @ParameterizedTest
    @MethodSource("models")
    void aModelGivesTheAnswersThatItGaveWhenSaved(String name) throws IOException {
        assertThat(answers(Model.load(FIXTURES.resolve(name + ".model")), name))
                .isEqualTo(Files.readAllLines(FIXTURES.resolve(name + ".txt")));
    }

    @ParameterizedTest
    @MethodSource("checkpoints")
    void aCheckpointResumesAndEndsLikeAFreshRun(String name, @TempDir Path folder) throws IOException {
        Path copy = Files.copy(FIXTURES.resolve(name + ".checkpoint"), folder.resolve("checkpoint"));
        Trace trace = new Trace();
        Trainer<?> trainer = switch (name) {
            case "auto+hinge" -> Trainer.hinge();
            case "auto+absolute" -> Trainer.absolute();
            case "auto+unpenalised" -> Trainer.logistic().withL2(0);
            default -> Trainer.logistic();
        };
        Report resumed =
                fit(trainer, name, solver -> solver.withCheckpoint(copy).withListener(trace));
        // A network's checkpoint keeps the default penalty of its release, which is C = 1 on any number of rows.
        Report fresh = fit(name.endsWith("+network") ? trainer.withC(1) : trainer, name, solver -> solver);
        assertThat(trace.entries().get(0).iteration()).isEqualTo(SAVED_ITERATION);
        assertThat(resumed.stop()).isEqualTo(fresh.stop());
        // Without a certificate, a later release may take another path to a nearby answer.
        assertThat(resumed.objective())
                .isCloseTo(fresh.objective(), withinPercentage(fresh.stop() == Stop.CONVERGED ? 1e-4 : 1));
    }

    /** The table has an identifier, dates, free text and two spellings of a town, each of which was taken verbatim. */
    @Test
    void aCheckpointOfARawTableKeepsItsFeatures(@TempDir Path folder) throws IOException {
        Path copy = Files.copy(FIXTURES.resolve("texts.checkpoint"), folder.resolve("checkpoint"));
        Dataset data = Dataset.read(
                FIXTURES.resolve("texts.csv"), ReadOptions.defaults().withLabel("y"));
        Trace trace = new Trace();
        Classifier resumed = Trainer.logistic()
                .withSolver(Solver.auto().withCheckpoint(copy).withListener(trace))
                .fit(data);
        assertThat(trace.entries().get(0).iteration()).isEqualTo(SAVED_ITERATION);
        assertThat(resumed.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(resumed.report().objective()).isCloseTo(0.4063686113, withinPercentage(1e-4));
        assertThat(resumed.featureNames()).contains("id", "town=Rome", "town=rome");
        assertThat(Trainer.logistic().fit(data).featureNames()).doesNotContain("id");
        assertThat(resumed.predict(data)).hasSize(data.rows());
    }

    /** Runs the solver before the + in a checkpoint's name, on the problem after it. */
    private static Report fit(Trainer<?> trainer, String name, UnaryOperator<Solver> settings) {
        return trainer.withL1(name.endsWith("+l1") ? 0.02 : 0)
                .withHiddenLayers(name.endsWith("+network") ? new int[] {3} : new int[0])
                .withSolver(settings.apply(Solver.named(name.split("\\+")[0]).withMaxPasses(10_000)))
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
