package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TunerTest {
    private static final Dataset DATA = Skewed.of(1500, 24).data();

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 1})
    void everyPointIsCertifiedAndTheRefitIsAPlainFit(double ratio) {
        Trainer<Classifier> exact = Trainer.logistic().withSolver(Solver.auto().withTolerance(1e-6));
        Tuning<Classifier> tuning =
                Tuner.of(exact).withL1Ratio(ratio).withPoints(20).withFolds(3).fit(DATA);
        assertThat(tuning.path())
                .hasSize(20)
                .flatExtracting(Tuning.Score::reports)
                .hasSize(60)
                .allSatisfy(report -> {
                    assertThat(report.stop()).isEqualTo(Stop.CONVERGED);
                    assertThat(report.relativeGap().getAsDouble()).isLessThanOrEqualTo(1e-6);
                });
        assertThat(tuning.path().indexOf(tuning.best())).isBetween(1, 18);
        assertThat(tuning.path())
                .allMatch(score -> score.mean() >= tuning.best().mean());
        double strength = tuning.best().strength();
        Classifier plain = Trainer.logistic()
                .withL1(strength * ratio)
                .withL2(strength * (1 - ratio))
                .fit(DATA);
        assertThat(tuning.model().weights()).isDeepEqualTo(plain.weights());
    }

    @Test
    void theL1PathStartsWhereTheFirstWeightLeavesZero() {
        double first = Tuner.of(Trainer.logistic())
                .withL1Ratio(1)
                .withPoints(2)
                .fit(DATA)
                .path()
                .get(0)
                .strength();
        Trainer<Classifier> tight = Trainer.logistic().withSolver(Solver.auto().withTolerance(1e-12));
        assertThat(tight.withL1(1.01 * first).fit(DATA).weights()[0]).containsOnly(0);
        assertThat(Arrays.stream(tight.withL1(0.99 * first).fit(DATA).weights()[0])
                        .filter(weight -> weight != 0))
                .hasSize(1);
    }

    @Test
    void thePathFindsTheColdScoresInFewerPasses() {
        Tuner<Classifier> tuner = Tuner.of(Trainer.logistic()).withFolds(2);
        double warm = 0;
        double cold = 0;
        for (Tuning.Score score : tuner.fit(DATA).path()) {
            Tuning.Score alone = tuner.withStrengths(score.strength()).fit(DATA).best();
            assertThat(score.mean()).isCloseTo(alone.mean(), within(1e-3));
            warm += score.reports().stream().mapToDouble(Report::passes).sum();
            cold += alone.reports().stream().mapToDouble(Report::passes).sum();
        }
        assertThat(warm).isLessThan(cold * 2 / 3);
    }

    @Test
    void leavingOneOutGivesTheErrorsOfFitsByHand() {
        double[][] x = {{1}, {2}, {4}, {7}, {8}};
        double[] y = {1, 3, 2, 9, 5};
        Trainer<Regressor> ridge = Trainer.squared().withSolver(Solver.auto().withTolerance(1e-13));
        double sum = 0;
        for (int out = 0; out < y.length; out++) {
            int left = out;
            Regressor model = ridge.withL2(0.5)
                    .fit(Dataset.of(x, y)
                            .select(IntStream.range(0, y.length)
                                    .filter(row -> row != left)
                                    .toArray()));
            sum += Math.pow(model.predict(x[out]) - y[out], 2);
        }
        assertThat(Tuner.of(ridge)
                        .withStrengths(0.5)
                        .fit(Dataset.of(x, y))
                        .best()
                        .mean())
                .isCloseTo(Math.sqrt(sum / y.length), within(1e-5));
    }

    @Test
    void everyFoldGetsARareClassAndTooFewRowsAreRefused() {
        double[][] x =
                IntStream.range(0, 60).mapToObj(row -> new double[] {row}).toArray(double[][]::new);
        Dataset data = Dataset.of(
                x,
                IntStream.range(0, 60)
                        .mapToObj(row -> row < 4 ? "rare" : "common")
                        .toArray(String[]::new));
        Tuner<Classifier> tuner =
                Tuner.of(Trainer.logistic()).withMetric(Metric.AUC).withStrengths(0.1, 1);
        Tuning.Score best = tuner.withFolds(4).fit(data).best();
        assertThat(best.mean()).isEqualTo(1);
        assertThat(best.strength())
                .as("of equal scores, the one with the least loss")
                .isEqualTo(0.1);
        assertThatThrownBy(() -> tuner.fit(data))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("the class 'rare' has 4 rows, but each of the 5 folds needs one");
    }

    @Test
    void featuresThatSayNothingStillGiveAModel() {
        Dataset flat = Dataset.of(new double[10][2], new double[] {0, 1, 0, 1, 0, 1, 0, 1, 0, 1});
        assertThat(Tuner.of(Trainer.logistic()).fit(flat).best().mean()).isCloseTo(Math.log(2), within(1e-9));
    }

    @Test
    void mistakesAreNamed() {
        Tuner<Classifier> tuner = Tuner.of(Trainer.logistic());
        assertThatThrownBy(() -> tuner.withMetric(Metric.RMSE)).hasMessageContaining("the logistic loss has no rmse");
        assertThatThrownBy(() -> tuner.withFolds(1)).hasMessageContaining("2 or more folds");
        assertThatThrownBy(() -> tuner.withL1Ratio(Double.NaN)).hasMessageContaining("from 0 to 1");
        assertThatThrownBy(() -> tuner.withStrengths(1, 0)).hasMessageContaining("above 0");
        assertThatThrownBy(() -> Tuner.of(Trainer.logistic().withC(1)).fit(DATA))
                .hasMessageContaining("both given and to be tuned");
    }

    @Test
    void anInterruptCancelsTheSearch() {
        Solver interrupting =
                Solver.auto().withListener(progress -> Thread.currentThread().interrupt());
        assertThatThrownBy(() ->
                        Tuner.of(Trainer.logistic().withSolver(interrupting)).fit(DATA))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }
}
