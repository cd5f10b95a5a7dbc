package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Stop;
import dev.surestep.models.internal.loss.Link;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CustomLossTest {
    private static final Dataset CANCER =
            Dataset.read(Path.of(System.getProperty("surestep.root"), "data/breast-cancer.svm"));

    private record Given(
            DoubleBinaryOperator value,
            DoubleBinaryOperator slope,
            DoubleBinaryOperator curvature,
            boolean isConvexAndNonNegative,
            Link link)
            implements CustomLoss {
        @Override
        public String name() {
            return "squared";
        }

        @Override
        public double value(double score, double label) {
            return value.applyAsDouble(score, label);
        }

        @Override
        public double slope(double score, double label) {
            return slope.applyAsDouble(score, label);
        }

        @Override
        public double curvature(double score, double label) {
            return curvature.applyAsDouble(score, label);
        }
    }

    private static final CustomLoss LOGISTIC = new Given(
            (z, y) -> Math.max(0, -y * z) + Math.log1p(Math.exp(-Math.abs(z))),
            (z, y) -> -y / (1 + Math.exp(y * z)),
            (z, y) -> 1 / (2 + 2 * Math.cosh(z)),
            true,
            CustomLoss.Link.LOGIT);

    /** Cauchy's loss, which ignores outliers and is not convex. */
    private static CustomLoss cauchy(boolean promise) {
        return new Given(
                (z, y) -> Math.log1p((z - y) * (z - y)),
                (z, y) -> 2 * (z - y) / (1 + (z - y) * (z - y)),
                (z, y) -> 2 * (1 - (z - y) * (z - y)) / Math.pow(1 + (z - y) * (z - y), 2),
                promise,
                CustomLoss.Link.IDENTITY);
    }

    /** The line y = 2x + 1, with every tenth label far off. */
    private static Dataset lineWithOutliers() {
        Random random = new Random(1);
        double[][] x = random.doubles(200, -1, 1)
                .mapToObj(value -> new double[] {value})
                .toArray(double[][]::new);
        return Dataset.of(
                x,
                IntStream.range(0, x.length)
                        .mapToDouble(i -> 2 * x[i][0] + 1 + (i % 10 == 0 ? 100 : 0.01 * random.nextGaussian()))
                        .toArray());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.01})
    void theLogisticLossWrittenByHandIsProvedInAboutTheSamePasses(double l1) {
        Classifier builtIn = Trainer.logistic().withL1(l1).fit(CANCER);
        Classifier own = Trainer.classifier(LOGISTIC).withL1(l1).fit(CANCER);

        assertThat(own.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(own.report().objective()).isCloseTo(builtIn.report().objective(), withinPercentage(1e-4));
        assertThat(own.report().passes())
                .isLessThanOrEqualTo(1.5 * builtIn.report().passes());
        assertThat(own.evaluate(CANCER).get(Metric.LOSS))
                .isCloseTo(own.evaluate(CANCER).get(Metric.LOG_LOSS), within(1e-12));
    }

    @Test
    void aSavedModelPredictsWithoutTheLossAndIsNotTakenForABuiltInOne(@TempDir Path folder) {
        Dataset data = Blobs.withEmptyRow("1 2 3").dataset();
        Classifier model = Trainer.classifier(LOGISTIC).fit(data);
        model.save(folder.resolve("model"));
        Classifier loaded = Classifier.load(folder.resolve("model"));

        assertThat(loaded.probabilities(data)).isDeepEqualTo(model.probabilities(data));
        assertThat(loaded.provenance()).containsEntry("loss", "custom:squared");
        assertThat(loaded.evaluate(data).metrics()).containsKey(Metric.LOG_LOSS).doesNotContainKey(Metric.LOSS);
        double[] second =
                Arrays.stream(data.targets()).map(label -> label == 2 ? 1 : 0).toArray();
        assertThat(loaded.weights()[1])
                .containsExactly(Trainer.logistic().fit(data.withLabels(second)).weights()[0], within(0.02));
    }

    @Test
    void withoutThePromiseThereIsNoCertificate() {
        Regressor model = Trainer.regressor(cauchy(false)).withL2(1e-6).fit(lineWithOutliers());

        assertThat(model.report().stop()).isEqualTo(Stop.SMALL_GRADIENT);
        assertThat(model.report().relativeGap()).isEmpty();
        assertThat(model.predict(new double[] {1})).isCloseTo(3, within(0.01));
    }

    @Test
    void aLossThatContradictsItselfIsRefused() {
        Dataset data = lineWithOutliers();
        CustomLoss halfSlope =
                new Given((z, y) -> (z - y) * (z - y), (z, y) -> z - y, (z, y) -> 2, false, CustomLoss.Link.IDENTITY);
        CustomLoss negative =
                new Given((z, y) -> z * z / 2 - z * y, (z, y) -> z - y, (z, y) -> 1, true, CustomLoss.Link.IDENTITY);

        assertThatThrownBy(() -> Trainer.regressor(halfSlope).fit(data))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("its value changes at the rate");
        assertThatThrownBy(() -> Trainer.regressor(negative).fit(data)).hasMessageContaining("never to be negative");
        assertThatThrownBy(() -> Trainer.regressor(cauchy(true)).fit(data))
                .hasMessageContaining("promises to be convex");
        assertThatThrownBy(() -> Trainer.regressor(LOGISTIC)).hasMessageContaining("a regressor cannot use");
    }
}
