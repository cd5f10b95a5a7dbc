package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ConfusionTest {
    private static final double[] A = {1, 0, 0};
    private static final double[] B = {0, 1, 0};
    private static final double[] C = {0, 0, 1};

    @Test
    void rowsAreTrueClassesAndCountWithTheirWeights() {
        Classifier model = Trainer.logistic().fit(Dataset.of(new double[][] {A, B, C}, new String[] {"1", "2", "+3"}));
        Confusion confusion = model.confusion(Dataset.of(new double[][] {A, B, B, A, A}, new double[] {1, 1, 2, 3, 9})
                .withRowWeights(new double[] {3, 1, 2, 2, 5}));
        assertThat(confusion.matrix()).isDeepEqualTo(new double[][] {{3, 1, 0}, {0, 2, 0}, {2, 0, 0}});
        assertThat(confusion.precision("1")).isEqualTo(0.6);
        assertThat(confusion.recall("1")).isEqualTo(0.75);
        assertThat(confusion.f1("2")).isEqualTo(0.8);
        assertThat(confusion.precision("3")).isNaN();
        assertThat(confusion.f1("+3")).isZero();
        assertThatThrownBy(() -> confusion.recall("9")).hasMessageContaining("there is no class '9'");
        assertThat(confusion.toString().lines())
                .containsExactly(
                        "class  precision  recall      f1  as 1  as 2  as +3",
                        "1         0.6000  0.7500  0.6667     3     1      0",
                        "2         0.6667  1.0000  0.8000     0     2      0",
                        "+3             -  0.0000  0.0000     2     0      0");
    }

    @Test
    void theMeanAbsoluteErrorIsWeighted() {
        Regressor ten = Trainer.squared().fit(Dataset.of(new double[][] {A, A}, new double[] {10, 10}));
        Dataset rows = Dataset.of(new double[][] {A, A}, new double[] {12, 4}).withRowWeights(new double[] {3, 1});
        assertThat(ten.evaluate(rows).get(Metric.MAE)).isCloseTo(3, within(1e-6));
    }
}
