package dev.surestep.models.internal.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LossTest {
    @Test
    void theLogisticTableMatchesTheFormula() {
        double[] slope = new double[1];
        for (double margin : new Random(1).doubles(100_000, -45, 45).toArray()) {
            double loss = new LogisticLoss().evaluate(new double[] {margin}, 0, 1, slope);
            assertThat(Math.abs(loss / StrictMath.log1p(StrictMath.exp(-margin)) - 1))
                    .isLessThan(4e-14);
            assertThat(Math.abs(slope[0] * (1 + StrictMath.exp(margin)) + 1)).isLessThan(4e-15);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {800, 1e10, 1e300})
    void hugeScoresStayFinite(double huge) {
        double[] slopes = new double[3];
        assertThat(new LogisticLoss().evaluate(new double[] {huge}, 0, 0, slopes))
                .isEqualTo(huge);
        assertThat(slopes[0]).isEqualTo(1);
        assertThat(new LogisticLoss().evaluate(new double[] {huge}, 0, 1, slopes))
                .isZero();
        assertThat(new SoftmaxLoss(3).evaluate(new double[] {huge, 0, -huge}, 0, 1, slopes))
                .isEqualTo(huge);
        assertThat(slopes).containsExactly(1, -1, 0);
    }

    @Test
    void aTinySoftmaxLossKeepsItsDigits() {
        double[] slopes = new double[3];
        assertThat(new SoftmaxLoss(3).evaluate(new double[] {50, 0, 0}, 0, 0, slopes))
                .isCloseTo(2 * Math.exp(-50), withinPercentage(1e-10));
        assertThat(slopes[0]).isCloseTo(-2 * Math.exp(-50), withinPercentage(1e-10));
    }

    @Test
    void kinkedLossesGiveSubgradients() {
        double[] slopes = new double[3];
        assertThat(Losses.named("hinge").forClasses(3).evaluate(new double[] {0.5, -2, 0.25}, 0, 0, slopes))
                .isEqualTo(1.75);
        assertThat(slopes).containsExactly(-1, 0, 1);
        assertThat(Losses.named("absolute").forClasses(0).evaluate(new double[] {1}, 0, 4, slopes))
                .isEqualTo(3);
        assertThat(slopes[0]).isEqualTo(-1);
    }

    @Test
    void theTabulatedExponentialIsAccurate() {
        for (double x : new Random(1).doubles(100_000, -708, 0).toArray()) {
            assertThat(Math.abs(Exponential.of(x) / StrictMath.exp(x) - 1)).isLessThan(5e-16);
        }
        assertThat(Exponential.of(0)).isOne();
        assertThat(Exponential.of(Double.NEGATIVE_INFINITY)).isZero();
    }
}
