package dev.surestep.models;

import static dev.surestep.models.AdditiveTest.SQUARED;
import static dev.surestep.models.AdditiveTest.above;
import static dev.surestep.models.AdditiveTest.noisy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Stop;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AdditiveHardCasesTest {

    @Test
    void noiseGivesANearlyConstantModel() {
        for (int[] size : new int[][] {{30, 5}, {300, 20}, {100, 1000}}) {
            double spread = 0;
            for (int seed = 0; seed < 5; seed++) {
                Random random = new Random(seed);
                Supplier<double[][]> draw =
                        () -> Stream.generate(() -> random.doubles(size[1]).toArray())
                                .limit(size[0])
                                .toArray(double[][]::new);
                Regressor model = SQUARED.fit(Dataset.of(
                        draw.get(),
                        DoubleStream.generate(random::nextGaussian)
                                .limit(size[0])
                                .toArray()));
                double[] predicted = model.predict(Dataset.of(draw.get()));
                double mean = Arrays.stream(predicted).average().orElseThrow();
                spread += Arrays.stream(predicted)
                                .map(value -> (value - mean) * (value - mean))
                                .average()
                                .orElseThrow()
                        / 5;
            }
            assertThat(spread).as(Arrays.toString(size)).isLessThan(size[0] < 100 ? 0.08 : 0.04);
        }
    }

    @Test
    void awkwardColumnsDoNoHarm() {
        List<Map<String, Object>> rows = noisy(3000, 13);
        Random random = new Random(13);
        for (Map<String, Object> row : rows) {
            row.put("constant", 7.5);
            row.put("two", random.nextBoolean() ? -1e300 : 1e300);
            row.put("ties", random.nextInt(100) == 0 ? random.nextDouble() : 0);
            row.put("outliers", random.nextInt(500) == 0 ? 1e250 : random.nextDouble());
            row.put("rare", random.nextInt(1000) == 0 ? 1.0 : null);
            row.put("levels", "level " + random.nextInt(700));
        }
        Regressor model = SQUARED.fit(Dataset.of(rows, "y"));

        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(above(model, 0.1)).containsExactlyInAnyOrder("a", "b", "c & d", "town");
        Map<String, Object> far = new HashMap<>(rows.get(0));
        far.put("a", 1e308);
        assertThat(model.predict(far)).isBetween(-20.0, 20.0);
    }

    @Test
    void nothingToLearnFromGivesTheMean() {
        double[][] constant = {{1}, {1}, {1}};
        assertThat(SQUARED.fit(Dataset.of(constant, new double[] {1, 2, 6})).predict(new double[] {5}))
                .isCloseTo(3, within(1e-2));
        Regressor flat = SQUARED.fit(Dataset.of(new double[][] {{1}, {2}, {3}, {4}}, new double[] {5, 5, 5, 5}));
        assertThat(flat.predict(new double[] {2.5})).isCloseTo(5, within(1e-6));
        assertThat(flat.report().stop()).isEqualTo(Stop.CONVERGED);
    }

    @Test
    void oneOutlierIsNoEvidenceForItsRareLevel() {
        List<Map<String, Object>> rows = noisy(1000, 14);
        IntStream.range(0, rows.size()).forEach(i -> rows.get(i).put("kind", i == 0 ? "odd" : "kind " + i % 5));
        Random random = new Random(14);
        rows.forEach(row -> IntStream.range(0, 20).forEach(j -> row.put("other" + j, "level " + random.nextInt(4))));
        rows.get(0).put("y", 12.0);

        assertThat(SQUARED.fit(Dataset.of(rows, "y"))
                        .explain(rows.get(0))
                        .parts()
                        .getOrDefault("kind", 0.0))
                .isLessThan(1);
    }

    @Test
    void wrongWishesAreRefusedBeforeTraining() {
        Dataset data = Dataset.of(noisy(50, 15), "y");

        assertThatThrownBy(() -> SQUARED.withIncreasing("twon").fit(data))
                .hasMessageContaining("'twon' cannot be monotone")
                .hasMessageContaining("town");
        assertThatThrownBy(() -> SQUARED.withIncreasing("town").fit(data)).hasMessageContaining("numbers or dates");
        assertThatThrownBy(() -> SQUARED.withPair("a", "z").fit(data)).hasMessageContaining("'z' cannot be in a pair");
        assertThatThrownBy(() -> SQUARED.withHiddenLayers(4)).hasMessageContaining("hidden layers");
        assertThatThrownBy(() -> SQUARED.withL1(1)).hasMessageContaining("L1");
        assertThatThrownBy(() -> Trainer.logistic().withIncreasing("a").fit(Dataset.of(noisy(50, 15), "town")))
                .hasMessageContaining("single score");
        assertThatThrownBy(
                        () -> Trainer.squared().withWarmStart(SQUARED.fit(data)).fit(data))
                .hasMessageContaining("additive");
    }

    @Test
    void rowsThatRepeatWithinGroupsTellNoMoreThanOneOfEach() {
        List<Map<String, Object>> once = AdditiveTest.noisy(600, 8);
        Dataset repeated = Dataset.of(
                once.stream()
                        .flatMap(row -> Collections.nCopies(8, row).stream())
                        .toList(),
                "y");
        Dataset fresh = Dataset.of(AdditiveTest.noisy(3000, 9), "y");
        ToDoubleFunction<Dataset> error =
                data -> AdditiveTest.SQUARED.fit(data).evaluate(fresh).get(Metric.RMSE);
        double grouped = error.applyAsDouble(repeated.withGroups(
                IntStream.range(0, 4800).mapToObj(row -> "g" + row / 8).toArray(String[]::new)));
        assertThat(grouped)
                .isCloseTo(error.applyAsDouble(Dataset.of(once, "y")), withinPercentage(3))
                .isLessThan(0.9 * error.applyAsDouble(repeated));
        // Groups whose rows have nothing in common cost nothing.
        Dataset plain = Dataset.of(AdditiveTest.noisy(3000, 10), "y");
        assertThat(error.applyAsDouble(plain.withGroups(
                        IntStream.range(0, 3000).mapToObj(row -> "g" + row % 12).toArray(String[]::new))))
                .isCloseTo(error.applyAsDouble(plain), withinPercentage(1));
    }
}
