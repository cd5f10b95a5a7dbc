package dev.surestep.models.proof;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Trainer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers at the edge of double precision may leave a fit unproved, but never earn it a wrong verdict. */
class FalseVerdictTest {
    private static final int ROWS = 100;

    private final double[][] features = new double[ROWS][3];
    private final double[] labels = new double[ROWS];

    /** Draws labels that follow the first feature, leaving the last one empty. */
    private Trainer<Model> draw(String loss) {
        Random random = new Random(1);
        boolean classifies = loss.equals("logistic") || loss.endsWith("hinge");
        for (int row = 0; row < ROWS; row++) {
            features[row][0] = random.nextGaussian();
            features[row][1] = random.nextGaussian();
            double score = 2 * features[row][0] + random.nextGaussian();
            labels[row] = classifies ? Math.max(0, Math.signum(score)) : score;
        }
        return Trainer.named(loss).withL2(0.01);
    }

    private Dataset data() {
        return Dataset.of(features, labels);
    }

    private double optimumFrom(int firstRow, Trainer<Model> trainer) {
        Dataset rest = data().select(IntStream.range(firstRow, ROWS).toArray());
        return trainer.fit(rest).report().objective();
    }

    private static void assertNoProofAbove(double reachable, Model model) {
        Report report = model.report();
        assertThat(report.stop() == Stop.CONVERGED && report.objective() > reachable * (1 + 1e-5))
                .as("%s, where %s can be reached", report, reachable)
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"logistic", "squared", "hinge"})
    void aFillValueInMostRowsDoesNotWipeOutTheOthers(String loss) {
        Trainer<Model> trainer = draw(loss);
        double[] weights = new double[ROWS];
        Arrays.fill(weights, 90, ROWS, 1);
        Arrays.stream(features, 0, 90).forEach(row -> row[0] = 1e18);
        assertNoProofAbove(optimumFrom(90, trainer), trainer.fit(data().withRowWeights(weights)));
    }

    @ParameterizedTest
    @CsvSource({"squared, 1e30", "absolute, 1e18", "absolute, 1e30"})
    void fittingOneHugeLabelIsNoExactFit(String loss, double huge) {
        Trainer<Model> trainer = draw(loss);
        features[0] = new double[] {0, 0, huge};
        labels[0] = huge;
        assertNoProofAbove(optimumFrom(1, trainer) + 0.01, trainer.fit(data()));
    }

    @Test
    void aHugeOffsetInTheLabelsIsNoExactFit() {
        Trainer<Model> trainer = draw("absolute");
        double optimum = optimumFrom(0, trainer);
        Arrays.setAll(labels, row -> labels[row] + 1e15);
        assertNoProofAbove(optimum + 0.25, trainer.fit(data()));
    }

    @ParameterizedTest
    @CsvSource({"logistic, 2", "logistic, 3", "squared-hinge, 2", "hinge, 2"})
    void aHugeCellOnTheRightSideDoesNotPinItsWeight(String loss, int classes) {
        Trainer<Model> trainer = draw(loss);
        Arrays.setAll(labels, row -> classes == 3 && labels[row] == 0 && features[row][1] > 0 ? 2 : labels[row]);
        double optimum = optimumFrom(1, trainer);
        labels[0] = 1;
        for (double huge = 1e20; huge < 1e100; huge *= 1e10) {
            features[0][0] = huge;
            assertNoProofAbove(optimum, trainer.fit(data()));
        }
    }

    @Test
    void offsetsThatSeparateTheClassesLeaveAMinimiser() {
        Trainer<Model> trainer = draw("logistic").withL2(0);
        double[] offsets = Arrays.stream(labels).map(label -> 18 * label - 9).toArray();
        assertThat(trainer.fit(data().withOffsets(offsets)).report().stop()).isEqualTo(Stop.CONVERGED);
    }
}
