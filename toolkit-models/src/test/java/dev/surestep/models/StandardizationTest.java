package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StandardizationTest {
    private static final Solver EXACT = Solver.auto().withTolerance(1e-12);

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.02})
    void itIsTheFitOfScaledFeaturesInTheUnitsOfTheData(double l1) {
        Random random = new Random(1);
        double[][] rows = new double[200][];
        Arrays.setAll(rows, row -> new double[] {1e4 + 300 * random.nextGaussian(), random.nextInt(4) / 3 * 1e-3, 7});
        double[] labels = Arrays.stream(rows)
                .mapToDouble(row -> Math.floorMod((int) (row[0] / 600 + 1e3 * row[1] + random.nextDouble()), 3))
                .toArray();
        double[] weights = random.ints(rows.length, 0, 3).asDoubleStream().toArray();
        double[] spreads = {spread(rows, weights, 0), spread(rows, weights, 1), 1};
        double[][] scaled = Arrays.stream(rows)
                .map(row -> new double[] {row[0] / spreads[0], row[1] / spreads[1], 7})
                .toArray(double[][]::new);
        Trainer<Classifier> plain = Trainer.logistic().withL2(0.1).withL1(l1).withSolver(EXACT);
        Dataset data = Dataset.of(rows, labels).withRowWeights(weights);

        Classifier expected = plain.fit(Dataset.of(scaled, labels).withRowWeights(weights));
        Classifier model = plain.withStandardization(true).fit(data);

        assertThat(model.report().objective()).isCloseTo(expected.report().objective(), within(1e-10));
        assertThat(model.probabilities(rows[0])).containsExactly(expected.probabilities(scaled[0]), within(1e-5));
        assertThat(model.provenance()).containsEntry("standardize", "true");
        Report warm = plain.withStandardization(true)
                .withSolver(Solver.named("gd").withMaxPasses(2))
                .withWarmStart(model)
                .fit(data)
                .report();
        assertThat(warm.objective()).isCloseTo(model.report().objective(), within(1e-10));
    }

    private static double spread(double[][] rows, double[] weights, int column) {
        double total = Arrays.stream(weights).sum();
        double mean = IntStream.range(0, rows.length)
                        .mapToDouble(row -> weights[row] * rows[row][column])
                        .sum()
                / total;
        return Math.sqrt(IntStream.range(0, rows.length)
                        .mapToDouble(row -> weights[row] * Math.pow(rows[row][column] - mean, 2))
                        .sum()
                / total);
    }
}
