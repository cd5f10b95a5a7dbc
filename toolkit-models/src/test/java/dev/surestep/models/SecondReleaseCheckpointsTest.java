package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Proximal;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checkpoints of release 1.1.0 must resume in every later one. Each is of {@link #trainer}, interrupted early. */
class SecondReleaseCheckpointsTest {
    private static final Path ROOT = Path.of(System.getProperty("surestep.root"));
    private static final Path FIXTURES = ROOT.resolve("toolkit-models/src/test/resources/format-2");
    private static final int SAVED_ITERATION = 2;

    /** Each name is a solver, and what sets its problem apart from logistic regression. */
    static List<String> checkpoints() {
        return List.of(
                ("auto auto+l1 auto+hinge auto+quantile auto+poisson auto+standardize auto+box auto+standardize+box "
                                + "auto+network auto+huber+network adam+network line-search+network line-search line-search+l1 "
                                + "stochastic-fista gd fista+standardize fista+box cg sgd adam svrg saga+l1 katyusha catalyst-svrg")
                        .split(" "));
    }

    static Trainer<?> trainer(String name) {
        String loss = Stream.of("hinge", "quantile", "poisson", "huber")
                .filter(name::contains)
                .findAny()
                .orElse("logistic");
        Trainer<?> trainer =
                Trainer.named(loss.equals("quantile") ? "quantile=0.7" : loss).withL2(0.01);
        trainer = name.contains("+l1") ? trainer.withL1(0.01) : trainer;
        trainer = name.contains("+standardize") ? trainer.withStandardization(true) : trainer;
        trainer = name.contains("+box") ? trainer.withProximal(Proximal.nonNegative()) : trainer;
        return name.contains("+network") ? trainer.withHiddenLayers(3) : trainer;
    }

    static Dataset data(String name) {
        return Dataset.read(ROOT.resolve(
                name.matches(".*(quantile|poisson|huber).*") ? "data/diabetes.svm" : "data/breast-cancer.svm"));
    }

    static Solver solver(String name) {
        return Solver.named(name.split("\\+", -1)[0]);
    }

    @ParameterizedTest
    @MethodSource("checkpoints")
    void aCheckpointGoesOnFromItsPointToTheSameAnswer(String name, @TempDir Path folder) throws IOException {
        Path copy = Files.copy(FIXTURES.resolve(name + ".checkpoint"), folder.resolve("checkpoint"));
        Trace trace = new Trace();
        Report resumed = trainer(name)
                .withSolver(
                        solver(name).withMaxPasses(3000).withCheckpoint(copy).withListener(trace))
                .fit(data(name))
                .report();

        // The name, the objective when it was saved, and how that release's run ended.
        String[] saved = Files.readAllLines(FIXTURES.resolve("checkpoints.txt")).stream()
                .map(line -> line.split(" ", -1))
                .filter(words -> words[0].equals(name))
                .findAny()
                .orElseThrow();
        assertThat(trace.entries().get(0).iteration()).isEqualTo(SAVED_ITERATION);
        assertThat(trace.entries().get(0).objective()).isCloseTo(Double.parseDouble(saved[1]), withinPercentage(1e-3));
        if (saved[2].equals("converged")) {
            assertThat(resumed.stop()).isEqualTo(Stop.CONVERGED);
            assertThat(resumed.objective()).isCloseTo(Double.parseDouble(saved[3]), withinPercentage(2e-4));
        } else {
            assertThat(resumed.objective()).isLessThan(1.2 * Double.parseDouble(saved[3]));
        }
    }

    /** The table has padded codes, years of two digits and blank categories, all of which get other features today. */
    @Test
    void aTableKeepsTheFeaturesThatItsRunOrModelHad(@TempDir Path folder) throws IOException {
        Path table = FIXTURES.resolve("guessed.csv");
        Dataset data = Dataset.read(table, ReadOptions.defaults().withLabel("left"));
        Path copy = Files.copy(FIXTURES.resolve("guessed.checkpoint"), folder.resolve("checkpoint"));
        Classifier saved = Classifier.load(FIXTURES.resolve("guessed.model"));
        Classifier resumed = Trainer.logistic()
                .withSolver(Solver.auto().withCheckpoint(copy))
                .fit(data);

        assertThat(resumed.featureNames())
                .isEqualTo(saved.featureNames())
                .isNotEqualTo(Trainer.logistic().fit(data).featureNames());
        assertThat(resumed.report().objective()).isCloseTo(saved.report().objective(), withinPercentage(2e-4));
        assertThat(saved.probabilities(Dataset.read(table, ReadOptions.forModel(saved)))[0][0])
                .isCloseTo(0.5056594383868152, withinPercentage(1e-10));
    }
}
