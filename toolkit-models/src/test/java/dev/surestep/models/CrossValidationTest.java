package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Solver;
import dev.surestep.models.internal.task.Task;
import dev.surestep.models.internal.tuning.Folds;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CrossValidationTest {
    private static double[] each(int rows, IntToDoubleFunction value) {
        return IntStream.range(0, rows).mapToDouble(value).toArray();
    }

    @Test
    void everyRowIsPredictedOnceByAModelThatNeverSawIt() {
        // Each row has a feature of its own, so a model can learn its rows by heart and nothing else.
        int[][] own = IntStream.range(0, 60).mapToObj(row -> new int[] {row}).toArray(int[][]::new);
        double[][] ones =
                IntStream.range(0, 60).mapToObj(row -> new double[] {1}).toArray(double[][]::new);
        Dataset data = Dataset.sparse(0, own, ones).withLabels(each(60, row -> row < 20 ? 1 : 0));
        Trainer<Classifier> trainer = Trainer.logistic().withC(100);
        assertThat(trainer.fit(data).evaluate(data).get(Metric.ACCURACY)).isEqualTo(1);

        CrossValidation result = CrossValidation.of(trainer, data, 4);
        assertThat(result.models()).hasSize(4);
        assertThat(result.confusion().matrix()).isDeepEqualTo(new double[][] {{40, 0}, {20, 0}});
        assertThat(result.mean(Metric.ACCURACY)).isCloseTo(2.0 / 3, within(1e-12));
        assertThat(result.standardError(Metric.ACCURACY)).isCloseTo(0, within(1e-12));
        assertThatThrownBy(() -> CrossValidation.of(trainer, data, 1)).hasMessageContaining("2 or more folds");
    }

    @Test
    void theFoldsOfASortedFileShareItsRareClassAndItsHeavyRows() {
        Dataset data = Dataset.of(new double[1000][1], each(1000, row -> row < 10 ? 1 : 0))
                .withRowWeights(each(1000, row -> row >= 995 ? 1e4 : 1));
        for (int seed = 0; seed < 20; seed++) {
            for (Trainer<?> plain : new Trainer<?>[] {Trainer.logistic(), Trainer.squared()}) {
                Trainer<?> trainer = plain.withSolver(Solver.auto().withSeed(seed));
                Folds folds = new Folds(Task.of(trainer.recipe, data.table), 5, trainer.recipe);
                for (int fold = 0; fold < 5; fold++) {
                    assertThat(Arrays.stream(folds.inside(fold))
                                    .filter(row -> row < 10)
                                    .count())
                            .isEqualTo(2);
                    assertThat(Arrays.stream(folds.inside(fold))
                                    .filter(row -> row >= 995)
                                    .count())
                            .isEqualTo(1);
                }
            }
        }
    }

    @Test
    void aHeavyRowCountsWithItsWeightWhicheverFoldItIsIn() {
        Random random = new Random(1);
        double[][] features = new double[200][];
        Arrays.setAll(features, row -> new double[] {row % 2 + 0.1 * random.nextGaussian()});
        // The one row that any model gets wrong holds two thirds of the weight.
        Dataset data = Dataset.of(features, each(200, row -> row == 0 ? 1 : row % 2))
                .withRowWeights(each(200, row -> row == 0 ? 400 : 1));
        CrossValidation plain = CrossValidation.of(Trainer.logistic().withL2(1e-3), data, 5);
        double[][] counts = plain.confusion().matrix();
        assertThat(plain.mean(Metric.ACCURACY))
                .isCloseTo((counts[0][0] + counts[1][1]) / 599, within(1e-12))
                .isLessThan(1.0 / 3);
        Tuning.Score tuned = Tuner.of(Trainer.logistic())
                .withStrengths(1e-3)
                .withMetric(Metric.ACCURACY)
                .fit(data)
                .best();
        assertThat(tuned.mean()).isCloseTo(plain.mean(Metric.ACCURACY), within(1e-12));
        assertThat(tuned.standardError()).isCloseTo(plain.standardError(Metric.ACCURACY), within(1e-12));
    }
}
