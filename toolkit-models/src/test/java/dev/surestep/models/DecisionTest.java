package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.metrics.Decision;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecisionTest {
    private static final Dataset TRAIN = loans(3000, 1);
    private static final Dataset TEST = loans(20_000, 2);
    private static final Trainer<Classifier> BAD = Trainer.logistic().withPositiveClass("bad");

    @TempDir
    Path folder;

    /** About one loan in seven is bad, which is the first class. */
    private static Dataset loans(int rows, long seed) {
        Random random = new Random(seed);
        double[][] features = new double[rows][];
        Arrays.setAll(features, row -> new double[] {random.nextGaussian(), random.nextGaussian()});
        return Dataset.of(
                features,
                Arrays.stream(features)
                        .map(x -> random.nextDouble() < 1 / (1 + Math.exp(3 - 2 * x[0] - x[1])) ? "bad" : "good")
                        .toArray(String[]::new));
    }

    /** The right values are those of scikit-learn and NumPy. */
    @Test
    void theMetricsHaveTheirUsualValuesUnderWeightsAndTies() {
        double[][] scores = IntStream.range(0, 60)
                .mapToObj(i -> new double[] {Math.rint(10 * Math.sin(i * 1.7)) / 10 + 0.0})
                .toArray(double[][]::new);
        Dataset rows = Dataset.of(scores)
                .withRowWeights(
                        IntStream.range(0, 60).mapToDouble(i -> 1 + i % 4).toArray());
        Dataset classes = rows.withLabels(IntStream.range(0, 60)
                .mapToObj(i -> Math.sin(i * 1.7) + Math.cos(i * i) > 0.5 ? "yes" : "no")
                .toArray(String[]::new));
        Model model = MadeModels.identity("no", "yes");
        assertThat(Stream.of(Metric.AVERAGE_PRECISION, Metric.BRIER, Metric.KS, Metric.DEVIANCE_EXPLAINED, Metric.F1)
                        .mapToDouble(model.evaluate(classes)::get)
                        .toArray())
                .containsExactly(
                        new double[] {0.87212216010, 0.16289267229, 0.70370370370, 0.26155092844, 0.76470588235},
                        within(1e-10));
        assertThat(Model.of(model.data.withDecision(new Decision(0, Double.NaN, 1, new double[0])))
                        .evaluate(classes)
                        .get(Metric.AVERAGE_PRECISION))
                .isCloseTo(0.92684863572, within(1e-10));
        Model rate = Model.of(
                MadeModels.of(new Schema.Positional(1), List.of(), Link.LOG, Activation.RELU, model.data.layers())
                        .data
                        .withLoss(Losses.named("poisson")));
        Assessment counts = rate.assess(rows.withLabels(IntStream.range(0, 60)
                        .mapToDouble(i -> i * i % 7 + i % 3)
                        .toArray())
                .withExposures(
                        IntStream.range(0, 60).mapToDouble(i -> 1 + i % 5 / 2.0).toArray()));
        assertThat(counts.evaluation().get(Metric.GINI)).isCloseTo(0.00113938053, within(1e-10));
        assertThat(counts.evaluation().get(Metric.DEVIANCE_EXPLAINED)).isCloseTo(-1.17792605259, within(1e-9));
        assertThat(counts.deciles().stream().mapToInt(Assessment.Bin::rows).sum())
                .isEqualTo(60);
    }

    @Test
    void aGoalIsMetOnNewRows() {
        assertThat(BAD.withThresholdForPrecision(0.8).fit(TRAIN).confusion(TEST).precision("bad"))
                .isCloseTo(0.8, within(0.05));
        assertThat(BAD.withThresholdForRecall(0.9).fit(TRAIN).confusion(TEST).recall("bad"))
                .isCloseTo(0.9, within(0.03));
        assertThat(BAD.withThresholdForF1().fit(TRAIN).evaluate(TEST).get(Metric.F1))
                .isGreaterThan(BAD.fit(TRAIN).evaluate(TEST).get(Metric.F1));
    }

    @Test
    void aSavedThresholdHoldsForEveryWayToPredictAndLeavesTheScores() {
        BAD.withThreshold(0.2).withCalibration().fit(TRAIN).save(folder.resolve("m"));
        Classifier model = (Classifier) Model.load(folder.resolve("m"));
        assertThat(model.threshold().orElseThrow()).isCloseTo(0.2, within(1e-15));
        assertThat(model.weights()).isDeepEqualTo(Trainer.logistic().fit(TRAIN).weights());
        String[] predicted = model.predict(TRAIN);
        for (int row = 0; row < 500; row++) {
            assertThat(predicted[row])
                    .isEqualTo(model.predict(TRAIN.row(row)))
                    .isEqualTo(model.probabilities(TRAIN.row(row))[0] >= 0.2 ? "bad" : "good");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"logistic", "hinge"})
    void calibrationUndoesClassWeights(String loss) {
        Trainer<?> weighted = Trainer.named(loss).withBalancedClassWeights();
        assertThat(Said.during(() -> weighted.fit(TRAIN)).contains("withCalibration"))
                .isEqualTo(loss.equals("logistic"));
        assertThat(weighted.withCalibration().fit(TRAIN).assess(TEST).deciles())
                .hasSize(10)
                .allSatisfy(bin -> assertThat(bin.observed()).isCloseTo(bin.predicted(), within(0.04)));
    }

    @Test
    void tuningScoresByAnyMetricAndKeepsTheDecision() {
        for (Metric metric :
                List.of(Metric.AVERAGE_PRECISION, Metric.BRIER, Metric.KS, Metric.F1, Metric.DEVIANCE_EXPLAINED)) {
            Tuning<Classifier> tuning = Tuner.of(BAD.withThreshold(0.3))
                    .withMetric(metric)
                    .withStrengths(10, 1e-3)
                    .fit(TRAIN);
            assertThat(tuning.best().mean())
                    .as("%s", metric)
                    .isCloseTo(tuning.model().evaluate(TEST).get(metric), within(0.05))
                    .isCloseTo(tuning.crossValidate().mean(metric), within(2e-3));
            assertThat(tuning.model().positiveClass()).contains("bad");
        }
        assertThat(Tuner.of(BAD.withThresholdForRecall(0.9))
                        .withPoints(3)
                        .fit(TRAIN)
                        .model()
                        .confusion(TEST)
                        .recall("bad"))
                .isCloseTo(0.9, within(0.03));
    }

    @Test
    void whatCannotBeDoneIsRefusedWithTheWayOut() {
        Dataset noise = TRAIN.withLabels(Arrays.copyOf(TEST.labels(), TRAIN.rows()));
        assertThatThrownBy(() -> BAD.withThresholdForPrecision(0.95).fit(noise))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("no threshold reaches", "Ask for less");
        assertThatThrownBy(() -> BAD.withPositiveClass("bed").fit(TRAIN)).hasMessageContaining("did you mean bad?");
        assertThatThrownBy(() -> BAD.withThreshold(1)).hasMessageContaining("between 0 and 1");
        assertThatThrownBy(() -> Trainer.hinge().withThreshold(0.3).fit(TRAIN)).hasMessageContaining("withCalibration");
        assertThatThrownBy(() -> Trainer.logistic()
                        .withThresholdForF1()
                        .fit(Blobs.withEmptyRow("1 2 3").dataset()))
                .hasMessageContaining("two classes");
    }
}
