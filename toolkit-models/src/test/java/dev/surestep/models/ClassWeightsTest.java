package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClassWeightsTest {
    private static final Skewed ROWS = Skewed.of(400, 8);
    private static final Trainer<Classifier> TIGHT =
            Trainer.logistic().withSolver(Solver.auto().withTolerance(1e-12));

    @Test
    void aWeightOfThreeIsEachRowOfTheClassThreeTimes() {
        int[] tripled = IntStream.range(0, 400)
                .flatMap(row -> ROWS.labels()[row].equals("yes") ? IntStream.of(row, row, row) : IntStream.of(row))
                .toArray();
        assertSame(
                TIGHT.withClassWeights(Map.of("yes", 3.0)).fit(ROWS.data()),
                TIGHT.fit(ROWS.data().select(tripled)));
    }

    @Test
    void balancedWeightsAreRowsOverClassesTimesCount() {
        Map<String, Double> weights = Map.of("yes", 200.0 / ROWS.count("yes"), "no", 200.0 / ROWS.count("no"));
        assertSame(
                TIGHT.withBalancedClassWeights().fit(ROWS.data()),
                TIGHT.withClassWeights(weights).fit(ROWS.data()));
    }

    @Test
    void balancedWeightsRemoveThePrior() {
        assertThat(TIGHT.withL1(10).fit(ROWS.data()).intercepts()[0]).isLessThan(-0.5);
        assertThat(TIGHT.withL1(10).withBalancedClassWeights().fit(ROWS.data()).intercepts()[0])
                .isCloseTo(0, within(1e-5));
    }

    @Test
    void tuningCountsThemOnceInTheFitsAndInTheScores() {
        Trainer<Classifier> weighted = TIGHT.withClassWeights(Map.of("yes", 3.0));
        double[] rowWeights = Arrays.stream(ROWS.labels())
                .mapToDouble(label -> label.equals("yes") ? 3 : 1)
                .toArray();
        Tuning<Classifier> byClass = Tuner.of(weighted).withPoints(4).fit(ROWS.data());
        Tuning<Classifier> byRow = Tuner.of(TIGHT).withPoints(4).fit(ROWS.data().withRowWeights(rowWeights));
        assertThat(byClass.best().mean()).isEqualTo(byRow.best().mean());
        assertSame(byClass.model(), weighted.withL2(byClass.best().strength()).fit(ROWS.data()));
    }

    @Test
    void mistakesAreNamed() {
        assertThatThrownBy(() -> TIGHT.withClassWeights(Map.of("yess", 2.0)).fit(ROWS.data()))
                .hasMessageContaining("no class 'yess'")
                .hasMessageContaining("did you mean yes");
        assertThatThrownBy(() -> TIGHT.withClassWeights(Map.of("yes", -1.0))).isInstanceOf(BadInputException.class);
        assertThatThrownBy(() -> Trainer.squared().withBalancedClassWeights().fit(ROWS.data()))
                .hasMessageContaining("class weights need classes");
    }

    private static void assertSame(Model model, Model expected) {
        assertThat(model.report().objective()).isCloseTo(expected.report().objective(), within(1e-11));
        assertThat(model.weights()[0]).containsExactly(expected.weights()[0], within(1e-4));
    }
}
