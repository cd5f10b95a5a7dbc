package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.model.Layer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The models here score a row by its own values, so each expected figure can be worked out on paper. */
class MetricsTest {
    private static Dataset rows(double[] scores, double... labels) {
        return Dataset.of(
                Arrays.stream(scores).mapToObj(score -> new double[] {score}).toArray(double[][]::new), labels);
    }

    @Test
    void twoClasses() {
        double odds = Math.log(3);
        Evaluation evaluation =
                MadeModels.identity("0", "1").evaluate(rows(new double[] {-odds, 0, 0, odds, odds}, 0, 0, 1, 1, 0));
        assertThat(evaluation.rows()).isEqualTo(5);
        assertThat(evaluation.get(Metric.ACCURACY)).isEqualTo(0.6);
        assertThat(evaluation.get(Metric.LOG_LOSS))
                .isCloseTo(-Math.log(0.75 * 0.5 * 0.5 * 0.75 * 0.25) / 5, within(1e-15));
        // Of six pairs, three are won and two are tied.
        assertThat(evaluation.get(Metric.AUC)).isCloseTo(4.0 / 6, within(1e-15));
    }

    @Test
    void threeClassesHaveNoAuc() {
        double[][] scores = {{Math.log(2), 0, 0}, {0, Math.log(6), 0}};
        Evaluation evaluation =
                MadeModels.identity("a", "b", "c").evaluate(Dataset.of(scores, new String[] {"a", "c"}));
        assertThat(evaluation.get(Metric.ACCURACY)).isEqualTo(0.5);
        assertThat(evaluation.get(Metric.LOG_LOSS)).isCloseTo(Math.log(2 * 8) / 2, within(1e-15));
        assertThatThrownBy(() -> evaluation.get(Metric.AUC)).isInstanceOf(BadInputException.class);
    }

    @Test
    void regression() {
        Evaluation evaluation = MadeModels.identity().evaluate(rows(new double[] {1, 2, 6}, 0, 3, 6));
        assertThat(evaluation.get(Metric.RMSE)).isCloseTo(Math.sqrt(2.0 / 3), within(1e-15));
        assertThat(evaluation.get(Metric.R2)).isCloseTo(1 - 2.0 / 18, within(1e-15));
    }

    @Test
    void undefinedMetricsAreLeftOut() {
        assertThat(MadeModels.identity()
                        .evaluate(rows(new double[] {1, 2, 3}, 0.1, 0.1, 0.1))
                        .metrics())
                .containsOnlyKeys(Metric.RMSE, Metric.MAE);
        assertThat(MadeModels.identity("0", "1")
                        .evaluate(rows(new double[] {1, 2}, 1, 1))
                        .metrics())
                .containsOnlyKeys(Metric.ACCURACY, Metric.LOG_LOSS, Metric.AVERAGE_PRECISION, Metric.BRIER, Metric.F1);
    }

    @Test
    void aWeightCountsAsRepeatedRows() {
        Dataset data = rows(new double[] {-1, 0.5, 2, 1}, 0, 1, 0, 1);
        for (Model model : List.of(MadeModels.identity(), MadeModels.identity("0", "1"))) {
            Evaluation weighted = model.evaluate(data.withRowWeights(new double[] {2, 1, 1, 3}));
            model.evaluate(data.select(0, 0, 1, 2, 3, 3, 3))
                    .metrics()
                    .forEach((metric, value) -> assertThat(weighted.get(metric)).isCloseTo(value, within(1e-14)));
        }
    }

    @Test
    void unknownLabelsCountAsWrong() {
        Model model = MadeModels.identity("0", "1");
        assertThat(model.evaluate(rows(new double[] {-1, 1}, 0, 7)).get(Metric.ACCURACY))
                .isEqualTo(0.5);
        assertThatThrownBy(() -> model.evaluate(rows(new double[] {1}, 7)))
                .hasMessageContaining("not among the model's classes");
    }

    @Test
    void hugeScoresStayFinite() {
        Classifier model = (Classifier) MadeModels.identity("0", "1");
        assertThat(model.probabilities(new double[] {1e300})).containsExactly(0, 1);
        assertThat(model.evaluate(rows(new double[] {1e300, -1e300}, 0, 0)).get(Metric.LOG_LOSS))
                .isEqualTo(5e299);
        assertThat(((Classifier) MadeModels.identity("a", "b", "c")).probabilities(new double[] {1e308, -1e308, 1e308}))
                .containsExactly(0.5, 0, 0.5);
        Evaluation numbers = MadeModels.identity().evaluate(rows(new double[] {0, 0}, 1e200, -1e200));
        assertThat(numbers.get(Metric.RMSE)).isCloseTo(1e200, withinPercentage(1e-12));
        assertThat(numbers.get(Metric.R2)).isZero();
    }

    @Test
    void aScoreThatOverflowsIsRefused() {
        Layer layer = new Layer(new double[] {10, -10}, new double[1]);
        Model model = MadeModels.of(
                new Schema.Positional(2), List.of("0", "1"), Link.LOGISTIC, Activation.RELU, List.of(layer));
        double[][] rows = {{1, 1}, {1e308, 1e308}};
        assertThatThrownBy(() -> model.scores(Dataset.of(rows)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("row 2 of 2");
        assertThatThrownBy(() -> model.scores(rows[1])).isInstanceOf(BadInputException.class);
    }
}
