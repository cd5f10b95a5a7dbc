package dev.surestep.models.internal.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.BadInputException;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What every smooth built-in loss must satisfy; a new one is tested by being in the list. */
class SmoothLossesTest {
    static Stream<Loss> losses() {
        return Stream.concat(Losses.names().stream(), Stream.of("tweedie=1.01", "tweedie=1.99", "huber=0.2"))
                .map(Losses::named)
                .filter(Loss::isSmooth);
    }

    private static double value(Loss loss, double score, double target) {
        return loss.evaluate(new double[] {score}, 0, target, new double[1]);
    }

    private static double slope(Loss loss, double score, double target) {
        double[] slope = {score};
        loss.evaluate(slope, 0, target, slope);
        return slope[0];
    }

    private static double[] targets(Loss loss) {
        return loss.classifies()
                ? new double[] {0, 1}
                : DoubleStream.of(0, 0.3, 1, 40)
                        .filter(label -> loss.labelRule(label) == null)
                        .toArray();
    }

    @ParameterizedTest
    @MethodSource("losses")
    void theDerivativesAreThoseOfTheValue(Loss loss) {
        for (double target : targets(loss)) {
            for (double score : new Random(1).doubles(200, -6, 6).toArray()) {
                double slope = slope(loss, score, target);
                double curvature = loss.curvature(score, slope, target, 0);
                double slack = 1e-6 * (1 + Math.abs(slope) + curvature);

                assertThat(value(loss, score, target)).isNotNegative();
                assertThat((value(loss, score + 1e-6, target) - value(loss, score - 1e-6, target)) / 2e-6)
                        .isCloseTo(slope, within(slack));
                assertThat((slope(loss, score + 1e-6, target) - slope(loss, score - 1e-6, target)) / 2e-6)
                        .isCloseTo(curvature, within(slack));
                assertThat(curvature).isBetween(0.0, loss.maxCurvature());
            }
        }
    }

    @ParameterizedTest
    @MethodSource("losses")
    void aWildScoreGivesNoNaNAndNoGain(Loss loss) {
        for (double target : targets(loss)) {
            for (double score : new double[] {-1e300, -1e5, -800, 800, 1e5, 1e300}) {
                double nearer = Math.copySign(30, score);
                assertThat(value(loss, score, target))
                        .isGreaterThanOrEqualTo(
                                slope(loss, nearer, target) * score > 0 ? value(loss, nearer, target) : 0);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"poisson, 1", "gamma, 2", "tweedie=1.5, 1.5", "tweedie=1.000001, 1.000001"})
    void aNearFitOfAHugeLabelKeepsItsDigits(String name, double power) {
        assertThat(value(Losses.named(name), Math.log(1e12) + 1e-6, 1e12))
                .isCloseTo(Math.pow(1e12, 2 - power) * 1e-12 / 2, withinPercentage(1e-3));
    }

    @ParameterizedTest
    @CsvSource({
        "poisson, 4, 2.545177444479562",
        "gamma, 4, 1.6137056388801094",
        "tweedie=1.5, 4, 2",
        "tweedie, 0, 2",
        "huber=2, 5, 8",
        "squared-hinge, 1, 1",
        "quantile=0.9, 2, 1.8",
        "quantile=0.9, -2, 0.2"
    })
    void theValueAtZeroIsTheTextbookOne(String name, double target, double expected) {
        assertThat(value(Losses.named(name), 0, target)).isCloseTo(expected, within(1e-14));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "quantile=1|above 0 and below 1, but is 1",
                "tweedie=2|above 1 and below 2, but is 2",
                "huber=0|above 0, but is 0",
                "huber=1e999|finite",
                "huber=NaN|takes a number, as in huber=1.35",
                "quantile=0,9|takes a number",
                "gamma=2|has no setting",
                "poison|did you mean poisson?"
            })
    void aBadNameOrSettingIsRefused(String name, String message) {
        assertThatThrownBy(() -> Losses.named(name))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
