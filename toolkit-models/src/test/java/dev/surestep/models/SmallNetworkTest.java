package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems on which a line is no better than a constant, so that a network must leave a plateau to learn anything. */
class SmallNetworkTest {
    private static final String WARNING = "no better than a constant";

    private static Dataset uniform(int rows, int columns, double reach, long seed, ToDoubleFunction<double[]> label) {
        Random random = new Random(seed);
        double[][] features = Stream.generate(
                        () -> random.doubles(columns, -reach, reach).toArray())
                .limit(rows)
                .toArray(double[][]::new);
        return Dataset.of(features, Arrays.stream(features).mapToDouble(label).toArray());
    }

    private static Dataset sine(long seed) {
        return uniform(600, 1, 10, seed, row -> Math.sin(row[0]));
    }

    private static Dataset parity(int bits) {
        return Dataset.of(
                IntStream.range(0, 1 << bits)
                        .mapToObj(row -> IntStream.range(0, bits)
                                .mapToDouble(bit -> (row >> bit) & 1)
                                .toArray())
                        .toArray(double[][]::new),
                IntStream.range(0, 1 << bits)
                        .mapToDouble(row -> Integer.bitCount(row) % 2)
                        .toArray());
    }

    private static double metric(Model model, Dataset data, Metric metric) {
        return Objects.requireNonNull(model.evaluate(data).metrics().get(metric));
    }

    @ParameterizedTest
    @CsvSource({"2, 100, RELU", "2, 8, TANH", "2, 8, SIGMOID", "4, 32, RELU", "5, 32, TANH"})
    void learnsParityWithTheDefaults(int bits, int units, Activation activation) {
        for (long seed = 1; seed <= 3; seed++) {
            Model model = Trainer.logistic()
                    .withHiddenLayers(units)
                    .withActivation(activation)
                    .withSolver(Solver.auto().withSeed(seed))
                    .fit(parity(bits));
            assertThat(metric(model, parity(bits), Metric.ACCURACY)).isOne();
            assertThat(model.report().stop()).isEqualTo(Stop.NO_IMPROVEMENT);
            assertThat(model.report().reason()).doesNotContain(WARNING);
        }
    }

    @ParameterizedTest
    @EnumSource(Activation.class)
    void learnsThreePeriodsOfASineAndThenStops(Activation activation) {
        Model model = Trainer.squared()
                .withHiddenLayers(32)
                .withActivation(activation)
                .withL2(0)
                .fit(sine(1));
        assertThat(metric(model, sine(2), Metric.R2)).isGreaterThan(0.98);
        assertThat(model.report().stop()).isEqualTo(Stop.NO_IMPROVEMENT);
        assertThat(model.report().passes()).isLessThan(2000);
    }

    @Test
    void learnsACheckerboard() {
        ToDoubleFunction<double[]> colour = row -> Math.abs(Math.floor(row[0]) + Math.floor(row[1])) % 2;
        Model model = Trainer.logistic().withHiddenLayers(64).fit(uniform(1500, 2, 2, 1, colour));
        assertThat(metric(model, uniform(500, 2, 2, 2, colour), Metric.ACCURACY))
                .isGreaterThan(0.9);
    }

    @Test
    void saysWhenNoRowsGuardAgainstLearningNoise() {
        Trainer<Classifier> trainer =
                Trainer.logistic().withHiddenLayers(4).withSolver(Solver.auto().withMaxPasses(5));
        assertThat(Said.during(() -> trainer.fit(uniform(100, 3, 1, 1, row -> Math.signum(row[0] - row[1])))))
                .contains("learning noise");
        assertThat(Said.during(() -> trainer.fit(uniform(400, 3, 1, 1, row -> Math.signum(row[0] - row[1])))))
                .doesNotContain("learning noise");
    }

    @Test
    void saysWhenItIsNoBetterThanAConstant() {
        Random random = new Random(7);
        Dataset classes = uniform(2000, 3, 1, 1, row -> random.nextInt(5) / 2);
        Dataset skewed = uniform(2000, 3, 1, 1, row -> 1e4 * Math.exp(random.nextGaussian()));
        assertThat(Stream.of(
                        Trainer.logistic().withHiddenLayers(4).fit(classes),
                        Trainer.squared().withHiddenLayers(4).fit(skewed),
                        Trainer.absolute().withHiddenLayers(4).fit(skewed),
                        Trainer.logistic().withHiddenLayers(100).withL2(1).fit(parity(2))))
                .allSatisfy(model -> assertThat(model.report().reason()).contains(WARNING));
    }

    @ParameterizedTest
    @ValueSource(doubles = {20, 60})
    void resumesBeforeAndAfterItTurnsToAllRows(double brokenAt, @TempDir Path folder) {
        Trainer<Regressor> trainer = Trainer.squared().withHiddenLayers(8);
        Solver solver = Solver.auto().withMaxPasses(120);
        Solver saving = solver.withCheckpoint(folder.resolve("checkpoint"));
        trainer.withSolver(saving.withListener(progress -> {
                    if (progress.passes() > brokenAt) {
                        Thread.currentThread().interrupt();
                    }
                }))
                .fit(sine(1));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(trainer.withSolver(saving).fit(sine(1)).predict(sine(2)))
                .isEqualTo(trainer.withSolver(solver).fit(sine(1)).predict(sine(2)));
    }

    @Test
    void aRunThatIsOverdueAssessesItsResultOnASample() {
        Dataset data = uniform(40_000, 2, 1, 1, row -> row[0] * row[1]);
        // One pass takes 300 billion operations, far more than any core does in the grace that a budget has.
        Report report = Trainer.squared()
                .withHiddenLayers(2000, 2000)
                .withThreads(1)
                .withSolver(Solver.auto().withMaxSeconds(1e-9))
                .fit(data)
                .report();
        assertThat(report.stop()).isEqualTo(Stop.MAX_SECONDS);
        assertThat(report.reason()).containsPattern("the objective on [\\d,]+ rows only");
        assertThat(report.objective()).isPositive().isFinite();
    }
}
