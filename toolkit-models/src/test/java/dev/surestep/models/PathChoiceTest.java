package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The quick default path must choose as well as one whose every fit is exact. */
class PathChoiceTest {
    private static Dataset draw(Random random, boolean classifies) {
        int rows = 60 + random.nextInt(1500);
        int columns = 2 + random.nextInt(random.nextBoolean() ? 20 : 120);
        double[] truth = random.doubles(columns)
                .map(u -> u < 0.4 ? random.nextGaussian() : 0)
                .toArray();
        double[][] x = new double[rows][];
        double[] y = new double[rows];
        for (int row = 0; row < rows; row++) {
            double common = random.nextGaussian();
            x[row] = random.doubles(columns)
                    .map(u -> 0.5 * common + random.nextGaussian())
                    .toArray();
            double score = Vectors.dot(truth, x[row]) + 1.5 * random.nextGaussian();
            y[row] = classifies ? (score > 0 ? 1 : 0) : score;
        }
        return Dataset.of(x, y);
    }

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("surestep.draws", 12));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theChoiceIsWithinATenthOfAStandardErrorOfTheExactOne(int seed) {
        Trainer<?> trainer = seed % 2 == 0 ? Trainer.logistic() : Trainer.squared();
        Dataset data = draw(new Random(Seeds.mix(seed, 1)), seed % 2 == 0);
        double ratio = seed % 3 / 2.0;
        Tuning<?> quick = Tuner.of(trainer).withL1Ratio(ratio).fit(data);
        Tuning<?> exact = Tuner.of(trainer.withSolver(Solver.auto().withTolerance(1e-10)))
                .withL1Ratio(ratio)
                .withPoints(20)
                .fit(data);
        Tuning.Score chosen = exact.path().get(quick.path().indexOf(quick.best()));

        assertThat(chosen.strength()).isEqualTo(quick.best().strength());
        assertThat(chosen.mean() - exact.best().mean())
                .isLessThanOrEqualTo(0.1 * exact.best().standardError());
        assertThat(quick.path())
                .flatExtracting(Tuning.Score::reports)
                .allMatch(report -> report.stop() == Stop.CONVERGED);
        assertThat(quick.model().report().relativeGap().getAsDouble()).isLessThanOrEqualTo(1e-6);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void thePathIsTheSameOnAnyNumberOfThreads(int seed) {
        Trainer<?> trainer = seed % 2 == 0 ? Trainer.logistic() : Trainer.squared();
        Dataset data = draw(new Random(Seeds.mix(seed, 2)), seed % 2 == 0);
        List<List<Double>> scores = Stream.of(1, 2, 7)
                .map(threads -> Tuner.of(trainer.withThreads(threads)).withL1Ratio(seed / 2).fit(data).path().stream()
                        .map(Tuning.Score::mean)
                        .toList())
                .toList();

        assertThat(scores).containsOnly(scores.get(0));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1})
    void thePathWaitsForAColumnOfSmallValues(double ratio) {
        Random random = new Random(5);
        double[][] x = new double[2000][];
        Arrays.setAll(x, row -> new double[] {100 * random.nextGaussian(), 1e-5 * random.nextGaussian()});
        double[] y = Arrays.stream(x)
                .mapToDouble(row -> row[0] / 400 + 4e5 * row[1] + random.nextGaussian() > 0 ? 1 : 0)
                .toArray();

        assertThat(Tuner.of(Trainer.logistic())
                        .withL1Ratio(ratio)
                        .fit(Dataset.of(x, y))
                        .best()
                        .mean())
                .isLessThan(0.25);
    }

    @Test
    void foldsSummedUpByTheirGramMatricesScoreAsTheirRowsDo() {
        Random random = new Random(3);
        double[][] x = new double[20_000][];
        Arrays.setAll(x, row -> random.doubles(6, 5, 6).toArray());
        double[] y = Arrays.stream(x)
                .mapToDouble(row -> row[0] - 2 * row[3] + random.nextGaussian())
                .toArray();
        Dataset data = Dataset.of(x, y).withRowWeights(random.doubles(x.length).toArray());
        Trainer<Regressor> trainer = Trainer.squared().withSolver(Solver.auto().withTolerance(1e-9));

        assertThat(Tuner.of(trainer).withStrengths(0.01).fit(data).best().mean())
                .isCloseTo(CrossValidation.of(trainer.withL2(0.01), data, 5).mean(Metric.RMSE), within(1e-6));
    }

    @Test
    void classWeightsCountInBothKindsOfValidationAlike() {
        Dataset data = Skewed.of(600, 8).data();
        Trainer<Classifier> trainer = Trainer.logistic()
                .withBalancedClassWeights()
                .withSolver(Solver.auto().withTolerance(1e-12));

        assertThat(Tuner.of(trainer).withStrengths(0.01).fit(data).best().mean())
                .isCloseTo(CrossValidation.of(trainer.withL2(0.01), data, 5).mean(Metric.LOG_LOSS), within(1e-6));
    }

    @Test
    void aConstantColumnLeavesTheLassoPathAsItIs() {
        Random random = new Random(3);
        double[] values = random.doubles(200).toArray();
        double[] labels = Arrays.stream(values)
                .map(value -> value + random.nextGaussian())
                .toArray();
        DoubleFunction<List<Double>> pathWith = constant -> Tuner.of(Trainer.squared())
                .withL1Ratio(1)
                .withPoints(5)
                .fit(Dataset.of(
                        Arrays.stream(values)
                                .mapToObj(value -> new double[] {value, constant})
                                .toArray(double[][]::new),
                        labels))
                .path()
                .stream()
                .map(point -> point.strength())
                .toList();
        assertThat(pathWith.apply(3)).isEqualTo(pathWith.apply(0));
    }
}
