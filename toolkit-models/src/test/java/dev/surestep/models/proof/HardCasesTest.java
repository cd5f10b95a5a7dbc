package dev.surestep.models.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Regressor;
import dev.surestep.models.Trainer;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Situations that trip solvers up. The right value comes from a closed form, or from the same problem in easy units. */
class HardCasesTest {
    private final Random random = new Random(1);

    private double[][] gaussian(int rows, int columns) {
        double[][] features = new double[rows][columns];
        Arrays.stream(features).forEach(row -> Arrays.setAll(row, j -> random.nextGaussian()));
        return features;
    }

    private static double[] each(double[][] features, ToDoubleFunction<double[]> label) {
        return Arrays.stream(features).mapToDouble(label).toArray();
    }

    private static double[][] changed(double[][] features, DoubleUnaryOperator change) {
        return Arrays.stream(features)
                .map(row -> Arrays.stream(row).map(change).toArray())
                .toArray(double[][]::new);
    }

    private static Report proved(Model model, double mostPasses) {
        assertThat(model.report().stop()).as(model.report().toString()).isEqualTo(Stop.CONVERGED);
        assertThat(model.report().passes()).isLessThanOrEqualTo(mostPasses);
        return model.report();
    }

    @ParameterizedTest
    @CsvSource({"false, 0", "true, 0", "false, 0.0001"})
    void aRareClassIsSeenByEverySeed(boolean balanced, double l1) {
        double[][] features = gaussian(5000, 5);
        double[] labels = new double[features.length];
        for (int row = 0; row < 10; row++) {
            labels[row] = 1;
            features[row][0] += 1;
        }
        Trainer<Classifier> plain = Trainer.logistic().withL1(l1);
        Trainer<Classifier> trainer = balanced ? plain.withBalancedClassWeights() : plain;
        for (int seed = 1; seed <= 8; seed++) {
            proved(trainer.withSolver(Solver.auto().withSeed(seed)).fit(Dataset.of(features, labels)), 30);
        }
    }

    @Test
    void aLassoThatFitsHugeLabelsExactlyIsNotProvedEarly() {
        double[][] features = changed(gaussian(20, 1), value -> Math.rint(600 + 200 * value) * 1e6);
        Dataset data = Dataset.of(features, each(features, row -> 3 * row[0]));
        Report report = proved(Trainer.squared().withL1(1).withIntercept(false).fit(data), 30);
        assertThat(report.objective()).isCloseTo(3, within(3e-6));
    }

    @Test
    void aWarmStartInOtherUnitsReachesTheSameOptimum() {
        double[][] features = gaussian(200, 3);
        double[] labels = each(features, row -> Math.signum(row[0] + random.nextGaussian()));
        Trainer<Classifier> trainer = Trainer.logistic().withIntercept(false);
        Classifier far = trainer.withL2(0).fit(Dataset.of(changed(features, value -> 1e-9 * value), labels));
        Dataset data = Dataset.of(features, labels);
        assertThat(proved(trainer.withL2(1).withWarmStart(far).fit(data), 30).objective())
                .isCloseTo(trainer.withL2(1).fit(data).report().objective(), withinPercentage(2e-4));
    }

    @Test
    void aWarmStartAtTheOptimumIsProved() {
        double[][] features = gaussian(100, 3);
        Dataset data = Dataset.of(features, each(features, row -> row[0] + random.nextGaussian()));
        Regressor first = Trainer.squared().withL2(0).fit(data);
        assertThat(proved(Trainer.squared().withL2(0).withWarmStart(first).fit(data), 15)
                        .objective())
                .isCloseTo(first.report().objective(), within(1e-14));
    }

    @Test
    void aTinyClassWeightHasATinyOptimum() {
        double[][] features = gaussian(200, 2);
        double[] labels = each(features, row -> row[0] + random.nextGaussian() > 0 ? 1 : 0);
        double odds = Arrays.stream(labels).sum()
                / Arrays.stream(labels).map(label -> 1 - label).sum()
                * 1e-40;
        Classifier model =
                Trainer.logistic().withClassWeights(Map.of("1", 1e-40)).fit(Dataset.of(features, labels));
        // The ridge leaves only the intercept, at the logarithm of the odds.
        assertThat(proved(model, 100).objective()).isCloseTo(odds * (1 - Math.log(odds)), withinPercentage(2e-4));
    }

    @Test
    void anObjectiveThatUnderflowsIsNotCalledConverged() {
        double[][] features = gaussian(50, 2);
        Report report = Trainer.squared()
                .fit(Dataset.of(features, each(features, row -> 1e-170 * row[0])))
                .report();
        assertThat(report.stop()).isEqualTo(Stop.STALLED);
        assertThat(report.reason()).contains("underflows");
    }

    @ParameterizedTest
    @CsvSource({"1.7e9, 60, 0.01, 0", "1.7e12, 3e10, 0, 0.001", "1.7e9, 3e7, 0, 0", "1.7e18, 1e12, 0.001, 0.001"})
    void anOffsetChangesNeitherTheOptimumNorThePasses(double offset, double span, double l1, double l2) {
        double[][] raw = gaussian(1000, 3);
        double[] labels = each(raw, row -> row[0] + row[1] + random.nextGaussian());
        Arrays.stream(raw).forEach(row -> row[0] = offset + Math.rint(span * row[0]));
        double[][] centred = Arrays.stream(raw)
                .map(row -> new double[] {row[0] - offset, row[1], row[2]})
                .toArray(double[][]::new);
        Trainer<Regressor> trainer = Trainer.squared().withL1(l1).withL2(l2);
        Report easy = proved(trainer.fit(Dataset.of(centred, labels)), 15);
        assertThat(proved(trainer.fit(Dataset.of(raw, labels)), easy.passes() + 3)
                        .objective())
                .isCloseTo(easy.objective(), withinPercentage(2e-4));
        Report byGradients = trainer.withSolver(Solver.named("fista").withMaxPasses(300))
                .fit(Dataset.of(raw, labels))
                .report();
        assertThat(1 - easy.objective() / byGradients.objective())
                .isLessThanOrEqualTo(byGradients.relativeGap().orElseThrow());
    }

    private static double[][] powers(double[] values, int degree) {
        return Arrays.stream(values)
                .mapToObj(value -> IntStream.rangeClosed(1, degree)
                        .mapToDouble(power -> Math.pow(value, power))
                        .toArray())
                .toArray(double[][]::new);
    }

    @Test
    void powersOfYearsAreFittedAsWellAsCentredOnes() {
        double[] years = IntStream.rangeClosed(1980, 2020).asDoubleStream().toArray();
        double[] labels = Arrays.stream(years)
                .map(year -> Math.sin(year / 9) + 0.05 * random.nextGaussian())
                .toArray();
        Trainer<Regressor> trainer = Trainer.squared().withL2(0);
        Report easy = trainer.fit(Dataset.of(
                        powers(Arrays.stream(years).map(year -> year - 2000).toArray(), 4), labels))
                .report();
        assertThat(proved(trainer.fit(Dataset.of(powers(years, 4), labels)), 60).objective())
                .isCloseTo(easy.objective(), withinPercentage(1e-3));

        Report beyond = trainer.fit(Dataset.of(powers(years, 6), labels)).report();
        assertThat(beyond.stop()).isEqualTo(Stop.STALLED);
        assertThat(beyond.reason()).contains("the feature '");
    }

    /** The noise is a sixth difference, which is orthogonal to every quintic, so each coefficient is exactly 1. */
    @ParameterizedTest
    @CsvSource({"0, 1e-9", "1000, 1e-7"})
    void aPolynomialKeepsItsDigits(double noise, double error) {
        double[][] features =
                powers(IntStream.rangeClosed(0, 20).asDoubleStream().toArray(), 5);
        double[] labels = each(features, row -> 1 + Arrays.stream(row).sum());
        double[] difference = {1, -6, 15, -20, 15, -6, 1};
        Arrays.setAll(labels, i -> labels[i] + noise * difference[i % 7]);
        Regressor model = Trainer.squared().withL2(0).fit(Dataset.of(features, labels));
        proved(model, 30);
        assertThat(model.weights()[0]).containsExactly(new double[] {1, 1, 1, 1, 1}, within(error));
        assertThat(model.intercepts()[0]).isCloseTo(1, within(error));
    }

    @Test
    void exactlyDependentColumnsNeedNoPenalty() {
        double[][] features = gaussian(3000, 4);
        double[] labels = each(features, row -> Math.signum(row[0] + row[1] + random.nextGaussian()));
        for (double[] row : features) {
            row[1] = row[1] > 0 ? 1 : 0;
            row[2] = 1 - row[1];
            row[3] = row[0];
        }
        double[][] independent =
                Arrays.stream(features).map(row -> Arrays.copyOf(row, 2)).toArray(double[][]::new);
        Trainer<Classifier> trainer = Trainer.logistic().withL2(0);
        assertThat(proved(trainer.fit(Dataset.of(features, labels)), 40).objective())
                .isCloseTo(trainer.fit(Dataset.of(independent, labels)).report().objective(), within(1e-10));
    }

    @ParameterizedTest
    @CsvSource({"logistic, 2, false", "logistic, 2, true", "logistic, 3, false", "poisson, 3, false", "poisson, 3, true"
    })
    void quasiSeparationNamesItsFeature(String loss, int values, boolean byItsAbsence) {
        for (int rows : new int[] {60, 400, 8000}) {
            double[][] features = gaussian(rows, 3);
            double[] labels = each(features, row -> Math.floorMod((int) (row[0] + 2 * random.nextGaussian()), values));
            for (int row = 0; row < rows; row++) {
                features[row][1] = (row % 20 == 0) == byItsAbsence ? 0 : 1;
                labels[row] = row % 20 == 0 ? 0 : labels[row];
            }
            Dataset data = Dataset.of(features, labels).withFeatureNames("age", "vaccinated", "dose");
            Report report = Trainer.named(loss).withL2(0).fit(data).report();
            assertThat(report.stop()).as(report.toString()).isEqualTo(Stop.NO_MINIMIZER);
            assertThat(report.reason()).contains("the feature 'vaccinated' separates");
        }
    }

    @Test
    void classesThatBarelyOverlapHaveAMinimiser() {
        double[][] features = {{1}, {2}, {5}, {5.000001}, {7}, {9}};
        Report report = Trainer.logistic()
                .withL2(0)
                .fit(Dataset.of(features, new double[] {0, 0, 1, 0, 1, 1}))
                .report();
        assertThat(report.stop()).isEqualTo(Stop.CONVERGED);
    }

    @Test
    void oneHugeCellIsNoSeparation() {
        double[][] features = gaussian(500, 3);
        double[] labels = each(features, row -> Math.signum(row[0] + random.nextGaussian()));
        Dataset without =
                Dataset.of(features, labels).select(IntStream.range(1, 500).toArray());
        features[0][0] = 999_999 * labels[0];
        Trainer<Classifier> trainer = Trainer.logistic().withL2(0);
        assertThat(proved(trainer.fit(Dataset.of(features, labels)), 60).objective())
                .isCloseTo(trainer.fit(without).report().objective() * 499 / 500, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 12345.678})
    void aConstantLabelIsZeroWithinRounding(double label) {
        double[][] features = gaussian(50, 4);
        Report report = proved(Trainer.squared().fit(Dataset.of(features, each(features, row -> label))), 10);
        assertThat(report.objective()).isLessThan(1e-28 * label * label);
    }

    /** A budget of passes bounds the work as one of seconds does, and needs no clock to test. */
    @Test
    void aBudgetHoldsWithHundredsOfClasses() {
        double[][] features = gaussian(900, 6);
        double[] labels = IntStream.range(0, 900).mapToDouble(row -> row % 300).toArray();
        Report report = Trainer.logistic()
                .withSolver(Solver.auto().withMaxPasses(3))
                .fit(Dataset.of(features, labels))
                .report();
        assertThat(report.stop()).isEqualTo(Stop.MAX_PASSES);
        assertThat(report.passes()).isLessThanOrEqualTo(3);
    }
}
