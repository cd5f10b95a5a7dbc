package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.Trace;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.RowPicker;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Networks as users meet them. */
class NetworkTest {
    private static final Trainer<Classifier> CLASSIFIER = Trainer.logistic().withHiddenLayers(16);
    private static final Solver BRIEF = Solver.auto().withMaxPasses(150);
    private static final Dataset QUADRANTS = quadrants(1000, 1);
    private static final Dataset UNSEEN = quadrants(500, 2);

    /** Opposite quadrants share a class, so a line gets half right. The columns are far from standard. */
    private static Dataset quadrants(int rows, long seed) {
        double[][] features = features(rows, seed);
        return Dataset.of(
                features,
                Arrays.stream(features)
                        .map(row -> product(row) > 0 ? "same" : "mixed")
                        .toArray(String[]::new));
    }

    private static double[][] features(int rows, long seed) {
        Random random = new Random(seed);
        return Stream.generate(() -> new double[] {1e9 + random.nextGaussian(), 1e-7 * random.nextGaussian(), 42})
                .limit(rows)
                .toArray(double[][]::new);
    }

    private static double product(double[] row) {
        return (row[0] - 1e9) * row[1] * 1e7;
    }

    private static Dataset saddle(int rows, long seed) {
        double[][] features = features(rows, seed);
        return Dataset.of(
                features,
                Arrays.stream(features)
                        .mapToDouble(row -> 5e6 + 300 * product(row))
                        .toArray());
    }

    private static Dataset digits() {
        return Dataset.read(Path.of(System.getProperty("surestep.root"), "data", "digits.svm"));
    }

    private static double metric(Model model, Dataset data, Metric metric) {
        return Objects.requireNonNull(model.evaluate(data).metrics().get(metric));
    }

    private static List<double[]> weights(Model model) {
        return model.data.layers().stream()
                .flatMap(layer -> Stream.of(layer.weights(), layer.biases()))
                .toList();
    }

    @ParameterizedTest
    @EnumSource(Activation.class)
    void learnsWhatNoLineCanAndSurvivesAFile(Activation activation, @TempDir Path folder) {
        Classifier model = CLASSIFIER
                .withActivation(activation)
                .withL2(1e-5)
                .withSolver(BRIEF)
                .fit(QUADRANTS);
        model.save(folder.resolve("model"));
        Model loaded = Model.load(folder.resolve("model"));

        assertThat(metric(model, UNSEEN, Metric.ACCURACY)).isGreaterThan(0.95);
        assertThat(model.report().relativeGap()).isEmpty();
        assertThat(model.report().reason()).contains("held-back rows", "no certificate");
        assertThat(loaded.scores(UNSEEN)).isDeepEqualTo(model.scores(UNSEEN));
        assertThat(loaded.hiddenLayers()).containsExactly(16);
        assertThat(loaded.provenance()).containsEntry("activation", activation.toString());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"adam", "line-search", "stochastic-fista", "sgd", "svrg", "l-svrg", "sarah", "spider", "page"})
    void otherSolversTrainItWithTheirDefaults(String solver) {
        Classifier model = CLASSIFIER.withSolver(Solver.named(solver)).fit(QUADRANTS);

        assertThat(metric(model, UNSEEN, Metric.ACCURACY)).isGreaterThan(0.9);
        assertThat(model.report().reason()).contains("held-back rows");
    }

    @Test
    void regressesInTheUnitsOfTheDataAndReportsOnAllRows() {
        Dataset data = saddle(1000, 1);
        Regressor model = Trainer.squared()
                .withHiddenLayers(24, 12)
                .withL2(0)
                .withSolver(BRIEF)
                .fit(data);

        assertThat(metric(model, saddle(300, 2), Metric.R2)).isGreaterThan(0.97);
        assertThat(model.report().objective())
                .isCloseTo(Math.pow(metric(model, data, Metric.RMSE), 2) / 2, withinPercentage(0.01));
    }

    @Test
    void takesLossesWithKinks() {
        assertThat(metric(
                        Trainer.hinge().withSolver(BRIEF).withHiddenLayers(16).fit(QUADRANTS), UNSEEN, Metric.ACCURACY))
                .isGreaterThan(0.95);
        assertThat(metric(
                        Trainer.absolute()
                                .withSolver(BRIEF)
                                .withHiddenLayers(24)
                                .fit(saddle(1000, 1)),
                        saddle(300, 2),
                        Metric.R2))
                .isGreaterThan(0.9);
    }

    @Test
    void returnsTheWeightsFromBeforeItOverfitted() {
        double[][] features = new double[400][];
        Random random = new Random(1);
        Arrays.setAll(features, row -> random.doubles(40).toArray());
        Dataset noise =
                Dataset.of(features, random.ints(400, 0, 2).asDoubleStream().toArray());
        List<Double> objectives = new ArrayList<>();

        Model model = CLASSIFIER
                .withSolver(Solver.auto().withListener(progress -> objectives.add(progress.objective())))
                .fit(noise);

        assertThat(model.report().stop()).isEqualTo(Stop.NO_IMPROVEMENT);
        assertThat(model.report().objective())
                .isEqualTo(objectives.get(objectives.size() - 1))
                .isGreaterThan(Collections.min(objectives) + 0.1);
    }

    @Test
    void dependsOnTheSeedAndNotOnThreadsOrListeners() {
        Dataset digits = digits();
        Solver solver = Solver.auto().withMaxPasses(6);
        Trainer<Classifier> trainer =
                Trainer.logistic().withHiddenLayers(400, 30).withSolver(solver);
        List<double[]> alone = weights(trainer.withThreads(1).fit(digits));

        assertThat(weights(trainer.withThreads(3)
                        .withSolver(solver.withListener(new Trace()))
                        .fit(digits)))
                .containsExactlyElementsOf(alone);
        assertThat(weights(trainer.withSolver(solver.withSeed(2)).fit(digits)).get(0))
                .isNotEqualTo(alone.get(0));
    }

    @Test
    void scoresADataSetAsItDoesSingleRows() {
        double[][] features = new double[700][];
        Random random = new Random(1);
        Arrays.setAll(features, row -> random.doubles(150).toArray());
        Dataset data =
                Dataset.of(features, random.ints(700, 0, 3).asDoubleStream().toArray());
        Model model = Trainer.logistic()
                .withHiddenLayers(9, 6)
                .withSolver(Solver.auto().withMaxPasses(4))
                .fit(data);

        double[][] scores = model.scores(data);

        assertThat(data.table.matrix()).isInstanceOf(DenseMatrix.class);
        for (int row = 0; row < features.length; row++) {
            assertThat(scores[row]).containsExactly(model.scores(features[row]), within(1e-12));
        }
    }

    @Test
    void learnsFromWideSparseRowsInSmallBatches() {
        StringBuilder text = new StringBuilder();
        Random random = new Random(1);
        for (int row = 0; row < 3000; row++) {
            int word = random.nextInt(60);
            text.append(word % 2 + " " + (1 + word) + ":1 " + (100 + random.nextInt(1_000_000)) + ":1\n");
        }
        Dataset data = Dataset.read(
                new ByteArrayInputStream(text.toString().getBytes(StandardCharsets.UTF_8)),
                "words",
                ReadOptions.defaults());

        Model model = CLASSIFIER.withSolver(Solver.auto().withMaxPasses(10)).fit(data.select(RowPicker.range(2500)));

        assertThat(metric(model, data.select(IntStream.range(2500, 3000).toArray()), Metric.ACCURACY))
                .isEqualTo(1);
        assertThat(model.report().iterations()).isGreaterThan(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "adam", "svrg"})
    void resumesToTheModelOfAnUnbrokenRun(String name, @TempDir Path folder) {
        Solver solver = Solver.named(name).withMaxPasses(30);
        Model unbroken = CLASSIFIER.withSolver(solver).fit(QUADRANTS);
        Solver saving = solver.withCheckpoint(folder.resolve("checkpoint"));

        Model broken = CLASSIFIER
                .withSolver(saving.withListener(progress -> {
                    if (progress.iteration() == unbroken.report().iterations() / 2) {
                        Thread.currentThread().interrupt();
                    }
                }))
                .fit(QUADRANTS);
        assertThat(Thread.interrupted()).isTrue();
        List<Long> seen = new ArrayList<>();
        Model resumed = CLASSIFIER
                .withSolver(saving.withListener(progress -> seen.add(progress.iteration())))
                .fit(QUADRANTS);

        assertThat(seen.get(0)).isEqualTo(broken.report().iterations()).isPositive();
        assertThat(weights(resumed)).containsExactlyElementsOf(weights(unbroken));
        assertThat(resumed.report().passes())
                .isEqualTo(unbroken.report().passes())
                .isLessThanOrEqualTo(30);
        assertThatThrownBy(() -> CLASSIFIER
                        .withActivation(Activation.TANH)
                        .withSolver(saving)
                        .fit(QUADRANTS))
                .hasMessageContaining("its activation is relu");
    }

    @Test
    void aWarmStartBeginsWithTheEarlierPredictions() {
        Trainer<Regressor> trainer = Trainer.squared().withHiddenLayers(8, 4);
        Regressor earlier = trainer.withSolver(Solver.auto().withMaxPasses(20)).fit(saddle(300, 1));
        Dataset other = saddle(250, 2);

        Regressor unmoved = trainer.withWarmStart(earlier)
                .withSolver(Solver.auto().withMaxSeconds(1e-9))
                .fit(other);

        assertThat(unmoved.predict(other)).containsExactly(earlier.predict(other), within(1e-2));
        assertThatThrownBy(
                        () -> trainer.withHiddenLayers(8).withWarmStart(earlier).fit(other))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("the model is relu with [8, 4]");
    }

    @Test
    void rowsWithoutWeightHaveNoEffect() {
        double[] weights = new double[QUADRANTS.rows()];
        Arrays.fill(weights, 0, 600, 1);
        Trainer<Classifier> trainer = CLASSIFIER.withSolver(Solver.auto().withMaxPasses(10));

        assertThat(weights(trainer.fit(QUADRANTS.withRowWeights(weights))))
                .containsExactlyElementsOf(weights(trainer.fit(QUADRANTS.select(RowPicker.range(600)))));
    }

    @Test
    void classWeightsShiftTheOdds() {
        Dataset coin = Dataset.of(
                new double[400][1],
                IntStream.range(0, 400).mapToDouble(row -> row % 2).toArray());

        Model model = CLASSIFIER.withClassWeights(Map.of("1", 4.0)).fit(coin);

        assertThat(model.scores(new double[1])[0]).isCloseTo(Math.log(4), within(0.1));
    }

    @Test
    void withFewRowsItStopsOnTheObjectiveAndSaysSo() {
        Dataset exclusiveOr = Dataset.of(new double[][] {{0, 0}, {0, 1}, {1, 0}, {1, 1}}, new double[] {0, 1, 1, 0});

        Model model = CLASSIFIER.withL2(1e-3).fit(exclusiveOr);

        assertThat(metric(model, exclusiveOr, Metric.ACCURACY)).isEqualTo(1);
        assertThat(model.report().stop()).isEqualTo(Stop.NO_IMPROVEMENT);
        assertThat(model.report().reason()).contains("too few rows to hold any back");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-200, 1e200})
    void anyScaleOfFeaturesWorks(double scale) {
        double[][] features = new double[100][];
        Arrays.setAll(features, row -> new double[] {scale * row});
        Dataset data = Dataset.of(
                features, IntStream.range(0, 100).mapToDouble(row -> row / 50).toArray());

        assertThat(metric(CLASSIFIER.fit(data), data, Metric.ACCURACY)).isGreaterThan(0.97);
    }

    @Test
    void refusesWhatMakesNoSense() {
        Map<String, Supplier<Trainer<?>>> cases = Map.of(
                "at least 1 unit, but the sizes are [8, 0]", () -> CLASSIFIER.withHiddenLayers(8, 0),
                "the sizes are [-1]", () -> CLASSIFIER.withHiddenLayers(-1),
                "1,000,006,000,001 weights needs about", () -> CLASSIFIER.withHiddenLayers(1_000_000, 1_000_000),
                "only an L2 penalty", () -> CLASSIFIER.withL1(0.1),
                "or a constraint", () -> CLASSIFIER.withProximal(Proximal.nonNegative()),
                "always has intercepts", () -> CLASSIFIER.withIntercept(false),
                "needs hidden layers", () -> Trainer.logistic().withActivation(Activation.TANH),
                "saga cannot take a network", () -> CLASSIFIER.withSolver(Solver.named("saga")));

        cases.forEach(
                (message, trainer) -> assertThatThrownBy(() -> trainer.get().fit(QUADRANTS))
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining(message));
    }
}
