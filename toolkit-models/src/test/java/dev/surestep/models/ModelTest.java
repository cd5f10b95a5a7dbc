package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@link Trainer} and {@link Model} promise a Java caller. */
class ModelTest {
    private final Blobs blobs = Blobs.of(200, 4, 1, 10, 9, -1);
    private final Dataset data = blobs.dataset();
    private final Classifier model = Trainer.logistic().fit(data);

    @Test
    void everyWayToPredictAgrees() {
        assertThat(model.classes()).containsExactly("-1", "9", "10");
        String[] labels = model.predict(data);
        double[][] probabilities = model.probabilities(data);
        int[] backwards = {4, 3, 2, 1, 77};
        for (int row = 0; row < data.rows(); row++) {
            double[] x = blobs.features()[row];
            double[] reversed = {x[3], x[2], x[1], x[0], 5};
            assertThat(model.predict(x)).isEqualTo(labels[row]).isEqualTo(model.predict(backwards, reversed));
            assertThat(model.probabilities(x)).containsExactly(probabilities[row], within(1e-14));
            assertThat(model.probabilities(backwards, reversed)).containsExactly(probabilities[row], within(1e-14));
            assertThat(model.scores(x)[1])
                    .isCloseTo(Vectors.dot(model.weights()[1], x) + model.intercepts()[1], within(1e-14));
        }
    }

    @Test
    void aCallerCannotChangeAModel() {
        double[] before = model.scores(blobs.features()[0]);
        model.weights()[0][0] = 99;
        model.intercepts()[0] = 99;
        model.scores(blobs.features()[0])[0] = 99;
        assertThat(model.scores(blobs.features()[0])).isEqualTo(before);
        assertThatThrownBy(() -> model.classes().set(0, "x")).isInstanceOf(UnsupportedOperationException.class);
        assertThatThrownBy(() -> model.provenance().clear()).isInstanceOf(UnsupportedOperationException.class);
    }

    @Test
    void provenanceHoldsSettingsSeedAndData() {
        Trainer<Classifier> base = Trainer.logistic();
        Model other = base.withC(2).withSolver(Solver.auto().withSeed(7)).fit(data.select(0, 1, 2, 3));
        assertThat(other.provenance())
                .containsEntry("l2", "0.125")
                .containsEntry("seed", "7")
                .containsKey("version");
        assertThat(other.provenance().get("data"))
                .isNotEqualTo(model.provenance().get("data"));
        assertThat(base.fit(data).provenance()).isEqualTo(model.provenance()).containsEntry("l2", "0.005");
    }

    @Test
    void badRowsAndSettingsAreTypedErrors() {
        Map<String, Runnable> faults = Map.of(
                "3 features, but the model has 4", () -> model.predict(new double[3]),
                "NaN is not a finite number", () -> model.predict(new double[] {0, Double.NaN, 0, 0}),
                "2 indices, but 1 values", () -> model.predict(new int[] {1, 2}, new double[1]),
                "no label", () -> model.evaluate(Dataset.of(blobs.features())),
                "at least two", () -> Trainer.logistic().fit(data.select(0, 3)),
                "penalty l2", () -> Trainer.logistic().withL2(-1),
                "penalty l1", () -> Trainer.logistic().withL1(Double.NaN),
                "a class in common",
                        () -> Trainer.logistic()
                                .withWarmStart(model)
                                .fit(Blobs.of(20, blobs.features()[0].length, 1, 77, 78)
                                        .dataset()));
        faults.forEach((message, fault) -> assertThatThrownBy(fault::run)
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message));
    }

    @Test
    void loadingChecksTheKindOfModel(@TempDir Path folder) {
        Path file = folder.resolve("m");
        model.save(file);
        assertThat(Classifier.load(file).report()).isEqualTo(model.report());
        assertThatThrownBy(() -> Regressor.load(file)).hasMessageContaining("predicts a class");
        Trainer.squared().fit(data).save(file);
        assertThatThrownBy(() -> Classifier.load(file)).hasMessageContaining("predicts a number");
    }

    @Test
    void aWarmStartSavesPassesAndKeepsTheOptimum(@TempDir Path folder) {
        model.exportLiblinear(folder.resolve("m"));
        for (Model earlier : List.of(model, Model.load(folder.resolve("m")))) {
            Report warm = Trainer.logistic().withWarmStart(earlier).fit(data).report();
            assertThat(warm.stop()).isEqualTo(Stop.CONVERGED);
            assertThat(warm.objective()).isCloseTo(model.report().objective(), withinPercentage(1e-4));
            assertThat(warm.passes()).isLessThan(model.report().passes());
        }
    }

    @Test
    void anInterruptGivesTheBestModelSoFarAndStaysSet() {
        Solver interrupting = Solver.auto().withListener(progress -> {
            if (progress.iteration() == 1) {
                Thread.currentThread().interrupt();
            }
        });
        Report report = Trainer.logistic().withSolver(interrupting).fit(data).report();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(report.stop()).isEqualTo(Stop.INTERRUPTED);
        assertThat(report.objective()).isStrictlyBetween(model.report().objective(), Math.log(3));
    }

    @Test
    void namedFeaturesAreFoundInAnyOrder() {
        Regressor model = Trainer.squared()
                .withL2(0)
                .fit(Dataset.of(new double[][] {{1, 0}, {0, 1}, {1, 1}, {0, 0}}, new double[] {2, 5, 7, 0})
                        .withFeatureNames("a", "b"));
        assertThat(model.predict(Dataset.of(new double[][] {{1, 9, 0}}).withFeatureNames("b", "c", "a"))[0])
                .isCloseTo(5, within(1e-6));
        assertThatThrownBy(() ->
                        model.predict(Dataset.of(new double[][] {{1, 9}}).withFeatureNames("b", "c")))
                .hasMessageContaining("'a'");
    }
}
