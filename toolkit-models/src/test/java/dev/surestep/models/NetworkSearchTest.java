package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Audit;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The two searches in a network's metric, and networks on odd values. */
class NetworkSearchTest {
    private static final Dataset DIGITS = Dataset.read(Path.of(System.getProperty("surestep.root"), "data/digits.svm"));

    @ParameterizedTest
    @CsvSource({
        "line-search, paired, 40",
        "line-search, sequential, 15",
        "line-search, strict, 60",
        "stochastic-fista, paired, 40",
        "stochastic-fista, sequential, 40"
    })
    void aSearchLearnsTheDigits(String name, String rule, int passes) {
        Dataset.Split split = DIGITS.split(0.25, 3);
        Solver solver = Solver.named(name).with("sampling", rule).withMaxPasses(passes);
        Classifier model =
                Trainer.logistic().withHiddenLayers(80).withSolver(solver).fit(split.train());
        assertThat(model.evaluate(split.test()).metrics().get(Metric.ACCURACY)).isGreaterThan(0.95);
    }

    @ParameterizedTest
    @ValueSource(strings = {"line-search", "stochastic-fista"})
    void theConditionsHoldAsOftenAsPromised(String name) {
        long[] tallies = new long[4];
        for (int seed = 1; seed <= 5; seed++) {
            Solver solver = Solver.named(name).withSeed(seed).withMaxPasses(20).withAudit();
            Audit audit = Trainer.logistic()
                    .withHiddenLayers(8)
                    .withSolver(solver)
                    .fit(DIGITS)
                    .report()
                    .audit()
                    .orElseThrow();
            Arrays.setAll(
                    tallies,
                    k -> tallies[k]
                            + new long[] {
                                        audit.gradient().checked(),
                                        audit.gradient().held(),
                                        audit.values().checked(),
                                        audit.values().held()
                                    }
                                    [k]);
            assertThat(audit.varianceRatio()).isLessThan(1);
        }
        assertThat(tallies[1]).isPositive().isGreaterThanOrEqualTo((long) (0.9 * tallies[0]));
        assertThat(tallies[3]).isPositive().isGreaterThanOrEqualTo((long) (0.9 * tallies[2]));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "line-search", "stochastic-fista"})
    void aResumedSearchTakesTheSamePath(String name, @TempDir Path folder) {
        Trainer<Classifier> trainer = Trainer.logistic().withHiddenLayers(70, 5);
        Solver solver = Solver.named(name).withMaxPasses(12);
        Solver saved = solver.withCheckpoint(folder.resolve("checkpoint"));
        trainer.withSolver(saved.withListener(progress -> {
                    if (progress.iteration() == 5) {
                        Thread.currentThread().interrupt();
                    }
                }))
                .fit(DIGITS);
        assertThat(Thread.interrupted()).isTrue();

        assertThat(trainer.withSolver(saved).fit(DIGITS).scores(DIGITS))
                .isDeepEqualTo(
                        trainer.withSolver(solver).withThreads(1).fit(DIGITS).scores(DIGITS));
    }

    @Test
    void deadUnitsAndConstantInputsCostNoRun() {
        double[][] features = new double[200][3];
        double[] labels =
                IntStream.range(0, 200).mapToDouble(row -> row % 4 == 0 ? 1 : 0).toArray();
        Report report = Trainer.logistic()
                .withHiddenLayers(1, 1)
                .withL2(0)
                .withSolver(Solver.named("line-search").withMaxPasses(100))
                .fit(Dataset.of(features, labels))
                .report();
        assertThat(report.objective()).isCloseTo(-(0.25 * Math.log(0.25) + 0.75 * Math.log(0.75)), within(0.01));
    }

    @ParameterizedTest
    @CsvSource({"huber, 0", "huber, 1", "huber, 2", "absolute, 3", "quantile=0.6, 4"})
    void oneWildLabelSpoilsNoRobustLoss(String loss, int seed) {
        double[][] features = IntStream.range(0, 400)
                .mapToObj(row -> new double[] {row / 100.0 - 2})
                .toArray(double[][]::new);
        double[] labels = Arrays.stream(features).mapToDouble(x -> x[0] * x[0]).toArray();
        Dataset clean = Dataset.of(features, labels);
        labels[37 * seed + 100] = 99_999;
        Model model = Trainer.named(loss)
                .withHiddenLayers(16)
                .withSolver(Solver.auto().withSeed(seed))
                .fit(Dataset.of(features, labels));
        assertThat(model.evaluate(clean).metrics().get(Metric.RMSE)).isLessThan(0.15);
    }

    @Test
    void aColumnThatDiffersOnlyByRoundingIsConstant() {
        double[][] features = IntStream.range(0, 100)
                .mapToObj(row -> new double[] {row % 3 == 0 ? 0.3 : 0.1 + 0.2, row / 100.0})
                .toArray(double[][]::new);
        Dataset data = Dataset.of(
                features,
                Arrays.stream(features).mapToDouble(x -> Math.sin(9 * x[1])).toArray());
        for (Trainer<Regressor> trainer :
                List.of(Trainer.squared().withHiddenLayers(8), Trainer.squared().withStandardization(true))) {
            Regressor model = trainer.fit(data);
            assertThat(model.predict(new double[] {0.31, 0.5}))
                    .isCloseTo(model.predict(new double[] {0.3, 0.5}), within(1e-6));
        }
    }
}
