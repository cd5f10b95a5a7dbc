package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HonestSplitTest {
    private static final int ROWS = 1000;
    private static final String[] CUSTOMERS =
            IntStream.range(0, ROWS).mapToObj(row -> "c" + row / 10).toArray(String[]::new);

    /** The ten rows of a customer are equal, and their label is pure chance. */
    private static Dataset repeated() {
        double[][] features = IntStream.range(0, ROWS)
                .mapToObj(row -> new Random(1_000_003L * (row / 10) * (row / 10))
                        .doubles(61)
                        .skip(1)
                        .toArray())
                .toArray(double[][]::new);
        int[] labels = new Random(5).ints(ROWS / 10, 0, 2).toArray();
        return Dataset.of(
                features,
                IntStream.range(0, ROWS).mapToDouble(row -> labels[row / 10]).toArray());
    }

    /** The first feature is the time, in no order. */
    private static Dataset timed() {
        double[] times =
                IntStream.range(0, ROWS).mapToDouble(row -> row * 37 % 250).toArray();
        return Dataset.of(
                        Arrays.stream(times)
                                .mapToObj(time -> new double[] {time, Math.sin(time)})
                                .toArray(double[][]::new),
                        Arrays.stream(times).map(Math::cos).toArray())
                .withTimes(times);
    }

    @Test
    void groupsStopALeakThatIsWarnedOfWithoutThem() {
        assertThat(Said.during(() -> assertThat(CrossValidation.of(Trainer.logistic(), repeated(), 5)
                                .mean(Metric.AUC))
                        .isGreaterThan(0.85)))
                .contains("the very features of a training row", "Group");
        assertThat(Said.during(() -> {
                    CrossValidation honest =
                            CrossValidation.of(Trainer.logistic(), repeated().withGroups(CUSTOMERS), 5);
                    assertThat(honest.mean(Metric.AUC)).isLessThan(0.68);
                    int[] folds = honest.folds();
                    assertThat(IntStream.range(0, ROWS)).allMatch(row -> folds[row] == folds[row / 10 * 10]);
                }))
                .isEmpty();
    }

    @Test
    void aNetworkStopsEarlyOnWholeGroups() {
        Trainer<Classifier> network =
                Trainer.logistic().withHiddenLayers(16).withSolver(Solver.auto().withMaxPasses(300));
        assertThat(network.fit(repeated()).evaluate(repeated()).get(Metric.ACCURACY))
                .isGreaterThan(0.99);
        assertThat(network.fit(repeated().withGroups(CUSTOMERS))
                        .evaluate(repeated())
                        .get(Metric.ACCURACY))
                .isLessThan(0.99);
    }

    @Test
    void heldOutRowsAreLater() {
        Dataset.Split split = timed().split(0.2, 1);
        assertThat(IntStream.range(0, split.test().rows())
                        .mapToDouble(row -> split.test().row(row)[0]))
                .hasSize(200)
                .allMatch(time -> time >= 200);
        CrossValidation validation = CrossValidation.of(Trainer.squared(), timed(), 4);
        assertThat(validation.folds())
                .containsExactly(IntStream.range(0, ROWS)
                        .map(row -> row * 37 % 250 / 50 - 1)
                        .toArray());
        assertThat(validation.models())
                .extracting(model -> model.provenance().get("data").split("x")[0])
                .containsExactly("200", "400", "600", "800");
        assertThat(Tuner.of(Trainer.squared())
                        .withFolds(4)
                        .withStrengths(0.1)
                        .fit(timed())
                        .best()
                        .mean())
                .isCloseTo(
                        CrossValidation.of(Trainer.squared().withL2(0.1), timed(), 4)
                                .mean(Metric.RMSE),
                        within(1e-4));
    }

    @Test
    void aThresholdMakesDoWithTheTimesAndGroupsThatThereAre() {
        Trainer<Classifier> trainer = Trainer.logistic().withThresholdForRecall(0.8);
        String[] three = IntStream.range(0, ROWS).mapToObj(row -> "g" + row % 3).toArray(String[]::new);
        assertThat(Said.during(() -> {
                    assertThat(trainer.fit(repeated().withGroups(three)).threshold())
                            .isPresent();
                    assertThat(trainer.fit(inPeriods(4)).threshold()).isPresent();
                }))
                .doesNotContain("ignore the times");
        assertThat(Said.during(() -> assertThat(trainer.fit(inPeriods(2)).threshold())
                        .isEqualTo(trainer.fit(repeated()).threshold())))
                .contains("ignore the times");
        // The first fold is trained on one period.
        assertThat(CrossValidation.of(trainer, inPeriods(6), 5).models())
                .hasSize(5)
                .allMatch(model -> ((Classifier) model).threshold().isPresent());
    }

    private static Dataset inPeriods(int count) {
        return repeated()
                .withTimes(IntStream.range(0, ROWS)
                        .mapToDouble(row -> row * count / ROWS)
                        .toArray());
    }

    @Test
    void ownFoldsAreFollowed() {
        int[] folds = IntStream.range(0, ROWS).map(row -> row / 250 - 1).toArray();
        CrossValidation validation =
                CrossValidation.of(Trainer.logistic(), repeated().withFolds(folds), 5);
        assertThat(validation.folds()).isEqualTo(folds);
        assertThat(validation.scores()[0][0]).isNaN();
        assertThat(validation.scores()[999])
                .containsExactly(validation.models().get(2).scores(repeated().row(999)), within(1e-12));
    }

    @Test
    void aColumnThatLooksLikeAGroupIsNamed() {
        String[] labels = repeated().labels();
        Dataset data = Dataset.of(
                IntStream.range(0, ROWS)
                        .mapToObj(row -> Map.of("firm", CUSTOMERS[row], "x", Math.sin(row), "y", labels[row]))
                        .toList(),
                "y");
        assertThat(Said.during(() -> data.split(0.2, 1))).contains("column 'firm' looks like a group");
    }

    @Test
    void aSplitThatCannotWorkSaysWhy() {
        String[] three = IntStream.range(0, ROWS).mapToObj(row -> "g" + row % 3).toArray(String[]::new);
        assertThatThrownBy(() -> Tuner.of(Trainer.logistic()).fit(repeated().withGroups(three)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("only 3 groups", "fewer folds");
        Dataset rare = repeated()
                .withLabels(IntStream.range(0, ROWS)
                        .mapToDouble(row -> row < 20 ? 1 : 0)
                        .toArray())
                .withGroups(CUSTOMERS);
        assertThatThrownBy(() ->
                        Tuner.of(Trainer.logistic()).withMetric(Metric.AUC).fit(rare))
                .hasMessageContainingAll("no positive row", "fewer folds");
        for (ReadOptions options : List.of(
                ReadOptions.defaults().withGroupColumn("at"),
                ReadOptions.defaults().withTimeColumn("at"))) {
            assertThatThrownBy(() -> Dataset.read(
                            new ByteArrayInputStream("at,x,y\n1,2,3\n,4,5\n".getBytes(StandardCharsets.UTF_8)),
                            "rows",
                            options))
                    .hasMessageContainingAll("line 3", "'at'");
        }
    }
}
