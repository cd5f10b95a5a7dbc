package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Losses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each built-in loss through the things that users do with a model. */
class EveryLossTest {
    private static final Policies POLICIES = Policies.of(400);

    @TempDir
    Path folder;

    static List<String> losses() {
        return Losses.names();
    }

    static Stream<String> smoothLosses() {
        return losses().stream().filter(name -> Losses.named(name).isSmooth());
    }

    @ParameterizedTest
    @MethodSource("losses")
    void aSavedModelMeasuresTheLossThatTrainingProved(String loss) {
        Dataset data =
                POLICIES.dataFor(loss).withExposures(POLICIES.exposures()).withRowWeights(POLICIES.means());
        Trainer.named(loss).withL2(0.01).fit(data).save(folder.resolve("model"));
        Model model = Model.load(folder.resolve("model"));

        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.evaluate(data).get(Metric.LOSS) + 0.005 * Vectors.squaredNorm(model.weights()[0]))
                .isCloseTo(model.report().objective(), withinPercentage(1e-8));
        assertThatThrownBy(() -> model.scores(POLICIES.dataFor(loss)))
                .hasMessageContaining("trained with offsets or exposures");
    }

    @ParameterizedTest
    @MethodSource("losses")
    void aConstantOffsetOnlyMovesTheIntercept(String loss) {
        double[] offsets = new double[POLICIES.counts().length];
        Arrays.fill(offsets, 7);
        Model plain = Trainer.named(loss).fit(POLICIES.dataFor(loss));
        Model shifted = Trainer.named(loss).fit(POLICIES.dataFor(loss).withOffsets(offsets));

        assertThat(shifted.report().objective()).isCloseTo(plain.report().objective(), withinPercentage(2e-4));
        assertThat(shifted.intercepts()[0] + 7).isCloseTo(plain.intercepts()[0], within(0.05));
    }

    @ParameterizedTest
    @MethodSource("losses")
    void anInterruptedRunResumesFromItsCheckpoint(String loss) {
        Dataset data = POLICIES.dataFor(loss).withExposures(POLICIES.exposures());
        Solver saving = Solver.auto().withCheckpoint(folder.resolve("checkpoint"));
        Trainer<Model> trainer = Trainer.named(loss);
        trainer.withSolver(saving.withListener(progress -> {
                    if (progress.iteration() == 1) {
                        Thread.currentThread().interrupt();
                    }
                }))
                .fit(data);
        Thread.interrupted();
        Report resumed = trainer.withSolver(saving).fit(data).report();

        assertThat(resumed.stop()).isEqualTo(Stop.CONVERGED);
        assertThat(resumed.objective()).isCloseTo(trainer.fit(data).report().objective(), withinPercentage(2e-4));
    }

    @ParameterizedTest
    @MethodSource("losses")
    void thePathOfATunerIsProvedAndEndsBetterThanItStarts(String loss) {
        Tuning<Model> tuning = Tuner.of(Trainer.named(loss))
                .withMetric(Metric.LOSS)
                .withL1Ratio(1)
                .withPoints(6)
                .withFolds(2)
                .fit(POLICIES.dataFor(loss).withExposures(POLICIES.exposures()));

        assertThat(tuning.path())
                .flatExtracting(Tuning.Score::reports)
                .allMatch(report -> report.stop() == Stop.CONVERGED);
        assertThat(tuning.best().mean()).isLessThan(tuning.path().get(0).mean());
    }

    @ParameterizedTest
    @MethodSource("smoothLosses")
    void aNetworkFitsAboutAsWellAsTheLinearModel(String loss) {
        Policies policies = Policies.of(3000);
        Dataset data = policies.dataFor(loss).withExposures(policies.exposures());
        Model network = Trainer.named(loss).withHiddenLayers(8).withL2(0).fit(data);

        assertThat(network.evaluate(data).get(Metric.LOSS))
                .isCloseTo(network.report().objective(), withinPercentage(0.01))
                .isLessThan(1.05 * Trainer.named(loss).fit(data).evaluate(data).get(Metric.LOSS));
    }

    @Test
    void poissonFindsTheTrueRatesAndPredictsTheTotal() {
        Policies many = Policies.of(20_000);
        Dataset data = many.dataFor("poisson").withExposures(many.exposures());
        Regressor model = Trainer.poisson().fit(data);

        assertThat(model.predict(new double[] {1, 100})).isCloseTo(Math.exp(0.7), withinPercentage(3));
        assertThat(Arrays.stream(model.predict(data)).sum())
                .isCloseTo(Arrays.stream(many.counts()).sum(), withinPercentage(0.2));
    }

    @Test
    void aQuantileHasItsShareOfTheLabelsBelowIt() {
        double[] predicted = Trainer.quantile(0.9)
                .fit(Dataset.of(POLICIES.features(), POLICIES.means()))
                .predict(Dataset.of(POLICIES.features()));

        assertThat(IntStream.range(0, 400)
                        .filter(i -> POLICIES.means()[i] < predicted[i])
                        .count())
                .isBetween(357L, 363L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"poisson", "tweedie"})
    void countsThatAreAllZeroHaveNoMinimiser(String loss) {
        Model model = Trainer.named(loss).fit(Dataset.of(POLICIES.features(), new double[400]));

        assertThat(model.report().stop()).isEqualTo(Stop.NO_MINIMIZER);
    }

    @Test
    void aBadLabelOrExposureIsRefusedWithItsLine() throws IOException {
        Dataset sparse = Dataset.read(Files.writeString(folder.resolve("a.svm"), "# claims\n2 1:1\n\n0 1:2\n-1 1:3\n"));
        Path table = Files.writeString(folder.resolve("a.csv"), "x,years,label\n1,2,3\n2,0,0\n3,0,1\n");

        assertThatThrownBy(() -> Trainer.poisson().fit(sparse.select(2, 0)))
                .hasMessageContaining("a.svm, line 5: the label is -1");
        assertThatThrownBy(() -> Trainer.gamma().fit(sparse)).hasMessageContainingAll("line 4", "above 0", "tweedie");
        assertThatThrownBy(() -> Trainer.gamma().fit(Dataset.read(table))).hasMessageContaining("a.csv, line 3");
        Dataset exposed = Dataset.read(table, ReadOptions.defaults().withExposureColumn("years"));
        assertThatThrownBy(() -> Trainer.poisson().fit(exposed)).hasMessageContainingAll("line 4", "above 0");
        assertThat(exposed.select(0, 1).labelled().rows()).isEqualTo(1);
        assertThatThrownBy(() -> sparse.withOffsets(new double[] {0, Double.NaN, 0}))
                .hasMessageContaining("line 4: an offset must be finite");
        assertThatThrownBy(() -> Trainer.logistic().fit(sparse.withOffsets(new double[3])))
                .hasMessageContaining("a single score");
    }

    @Test
    void liblinearsFormatTakesWhatItCanPredict() {
        Path file = folder.resolve("model.txt");
        Dataset data = POLICIES.dataFor("squared-hinge");
        Classifier model = Trainer.squaredHinge().fit(data);
        model.exportLiblinear(file);

        assertThat(file).content().startsWith("solver_type L2R_L2LOSS_SVC\n");
        assertThat(Model.load(file).evaluate(data)).isEqualTo(model.evaluate(data));
        assertThatThrownBy(() -> Trainer.poisson().fit(data).exportLiblinear(file))
                .hasMessageContaining("exp(score)");
        assertThatThrownBy(() -> Trainer.squared()
                        .fit(data.withOffsets(POLICIES.means()))
                        .exportLiblinear(file))
                .hasMessageContaining("no offsets");
    }
}
