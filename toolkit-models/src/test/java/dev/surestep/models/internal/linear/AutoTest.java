package dev.surestep.models.internal.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.Trace;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Regressor;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the default solver and its certificate promise for linear models. */
class AutoTest {
    private static final Path DATA = Path.of(System.getProperty("surestep.root"), "data");

    private static Trainer<?> trainer(int classes) {
        return classes == 0 ? Trainer.squared() : Trainer.logistic();
    }

    private static Report converged(Trainer<?> trainer, Dataset data, double mostPasses) {
        Report report = trainer.fit(data).report();
        assertThat(report.stop()).as(report.toString()).isEqualTo(Stop.CONVERGED);
        assertThat(report.passes()).isLessThanOrEqualTo(mostPasses);
        return report;
    }

    @ParameterizedTest
    @CsvSource({
        "breast-cancer, 2, 0, 30",
        "diabetes, 0, 0, 30",
        "digits, 10, 0, 70",
        "breast-cancer, 2, 0.001, 60",
        "diabetes, 0, 1, 30",
        "digits, 10, 0.001, 60"
    })
    void provesTheShippedUnscaledSets(String name, int classes, double l1, double mostPasses) {
        converged(trainer(classes).withL1(l1), Dataset.read(DATA.resolve(name + ".svm")), mostPasses);
    }

    @Test
    void findsTheClosedFormOfRidgeAndLasso() {
        // One centred feature with mean square 1 and covariance 2 with the target: w = (2 - l1) / (1 + l2).
        Dataset data = Dataset.of(new double[][] {{-1}, {1}, {-1}, {1}}, new double[] {4, 7, 2, 7});
        Trainer<Regressor> exact = Trainer.squared().withSolver(Solver.auto().withTolerance(1e-14));
        Regressor model = exact.withL2(0.25).withL1(0.5).fit(data);
        assertThat(model.weights()[0][0]).isCloseTo(1.2, within(1e-6));
        assertThat(model.intercepts()[0]).isCloseTo(5, within(1e-6));
        assertThat(exact.withL1(2.5).fit(data).weights()[0][0]).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "0, 0.01, 0",
        "2, 0.01, 0",
        "4, 0.01, 0",
        "0, 0, 0.05",
        "2, 0, 0.01",
        "4, 0, 0.01",
        "2, 0.01, 0.01",
        "4, 1e-9, 0.01"
    })
    void theGapIsNeverBelowTheTrueExcess(int classes, double l2, double l1) {
        Dataset data = Synthetic.of(300, 12, 0.5, classes, 1).dataset(false);
        for (boolean intercept : new boolean[] {true, false}) {
            Trainer<?> trainer = trainer(classes).withL2(l2).withL1(l1).withIntercept(intercept);
            double optimum = converged(trainer.withSolver(Solver.auto().withTolerance(1e-11)), data, 80)
                    .objective();
            for (String solver : List.of("auto", "gd")) {
                for (int passes = 2; passes < 40; passes += 3) {
                    Report report = trainer.withSolver(Solver.named(solver).withMaxPasses(passes))
                            .fit(data)
                            .report();
                    assertThat(1 - optimum / report.objective())
                            .isBetween(-1e-11, report.relativeGap().orElseThrow() + 1e-14);
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"2, true, 0", "3, true, 0", "0, false, 0", "3, false, 0", "2, false, 0.002"})
    void aSeedGivesTheSameModelOnAnyNumberOfThreads(int classes, boolean dense, double l1) {
        Dataset data = Synthetic.of(12_000, 30, 0.4, classes, 1).dataset(dense);
        double[][] onOne = trainer(classes).withL1(l1).withThreads(1).fit(data).weights();
        for (int threads : new int[] {2, 4}) {
            assertThat(trainer(classes)
                            .withL1(l1)
                            .withThreads(threads)
                            .fit(data)
                            .weights())
                    .isDeepEqualTo(onOne);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2, 3})
    void integerWeightsAreRepeatedRows(int classes) {
        Dataset data = Synthetic.of(200, 5, 0.8, classes, 1).dataset(false);
        double[] weights = new Random(1).ints(200, 0, 4).asDoubleStream().toArray();
        int[] repeats = IntStream.range(0, 200)
                .flatMap(row -> IntStream.range(0, (int) weights[row]).map(copy -> row))
                .toArray();
        Trainer<?> trainer = trainer(classes).withSolver(Solver.auto().withTolerance(1e-13));
        Model weighted = trainer.fit(data.withRowWeights(weights));
        Model repeated = trainer.fit(data.select(repeats));
        assertThat(weighted.report().objective()).isCloseTo(repeated.report().objective(), within(1e-12));
        assertThat(weighted.weights()[0]).containsExactly(repeated.weights()[0], within(1e-5));
    }

    @Test
    void theSampleGrowsToAllRows() {
        Trace trace = new Trace();
        converged(
                Trainer.logistic().withSolver(Solver.auto().withListener(trace)),
                Synthetic.of(40_000, 10, 0.5, 2, 1).dataset(false),
                12);
        List<Long> batches =
                trace.entries().stream().skip(1).map(Trace.Entry::gradientBatch).toList();
        assertThat(batches).isSorted().startsWith(512L).endsWith(40_000L);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "2, 0", "3, 0", "0, 0.01", "2, 0.001", "3, 0.001"})
    void copesWithAwkwardColumns(int classes, double l1) {
        Synthetic data = Synthetic.of(3000, 8, 1, classes, 2);
        for (int i = 0; i < data.rows().length; i++) {
            double[] row = data.rows()[i];
            row[0] = 1e5 * row[0] + 1e6;
            row[1] *= 1e-6;
            row[2] = row[3];
            row[4] = 5;
            row[5] = 0;
            row[6] = i % 1500 == 7 ? 100 : 0;
        }
        converged(trainer(classes).withL1(l1), data.dataset(false), 100);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void anL1PenaltyCopesWithUncentredColumnsThatNeedALargeIntercept(int classes) {
        Random random = new Random(1);
        double[][] features = new double[1000][];
        Arrays.setAll(features, i -> random.doubles(60, 3, 7).toArray());
        double[] signs = Arrays.stream(features)
                .mapToDouble(row -> Math.signum(Arrays.stream(row).sum() - 300 + 4 * random.nextGaussian()))
                .toArray();
        Dataset rows = Dataset.of(features, signs);
        for (int seed = 1; seed <= 8; seed++) {
            converged(trainer(classes).withL1(0.001).withSolver(Solver.auto().withSeed(seed)), rows, 40);
        }
    }

    @Test
    void progressIsSeenThroughTheRoundingOfLargeScoresThatCancel() {
        Trainer<Regressor> lasso = Trainer.squared().withL1(0.0001).withL2(0).withIntercept(false);
        for (int seed = 1; seed <= 6; seed++) {
            Random random = new Random(seed);
            double[][] features = new double[200][];
            Arrays.setAll(features, i -> random.doubles(200, 998, 1002).toArray());
            double[] targets = Arrays.stream(features)
                    .mapToDouble(row -> Arrays.stream(row).sum() / 10 + random.nextGaussian())
                    .toArray();
            converged(lasso, Dataset.of(features, targets), 100);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, false, 0", "2, false, 0", "3, false, 0", "2, true, 0", "0, false, 0.002", "3, false, 0.0005"})
    void copesWithWideDataAndUnevenRows(int classes, boolean dense, double l1) {
        Synthetic data = Synthetic.of(dense ? 60 : 400, 4200, dense ? 1 : 0.01, classes, 3);
        for (int i = 0; i < data.rows().length; i += 20) {
            Vectors.scale(data.rows()[i], 10);
        }
        Dataset rows = data.dataset(dense);
        Trainer<?> trainer = trainer(classes).withL1(l1);
        converged(trainer, rows, l1 > 0 ? 5000 : 200);
    }

    @Test
    void aSoftmaxRecoversFromAStartThatIsNotCentred() {
        Dataset data = Synthetic.of(500, 10, 0.8, 4, 1).dataset(false);
        converged(
                Trainer.logistic().withWarmStart(Trainer.logistic().withL1(0.02).fit(data)), data, 30);
    }

    @Test
    void aFitWithoutAPenaltyIsProvedToo() {
        Report report = converged(Trainer.squared().withL2(0), Dataset.read(DATA.resolve("diabetes.svm")), 15);
        // Half the mean squared residual of ordinary least squares, from NumPy.
        assertThat(report.objective()).isCloseTo(1429.848174, within(1e-4));
    }

    @Test
    void separableRowsWithoutAPenaltyHaveNoMinimiser() {
        Dataset data = Dataset.of(new double[][] {{-2}, {-1}, {1}, {3}}, new String[] {"no", "no", "yes", "yes"});
        Classifier model = Trainer.logistic().withL2(0).fit(data);
        assertThat(model.report().stop()).isEqualTo(Stop.NO_MINIMIZER);
        assertThat(model.predict(data)).containsExactly("no", "no", "yes", "yes");
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 0.1", "7.5, 0", "7.5, 0.1"})
    void aConstantTargetIsFittedByTheIntercept(double target, double l1) {
        Dataset data = Dataset.of(new double[][] {{1}, {2}, {4}}, new double[] {target, target, target});
        Regressor model = Trainer.squared().withL1(l1).fit(data);
        assertThat(model.predict(new double[] {9})).isCloseTo(target, within(1e-9));
        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
    }
}
