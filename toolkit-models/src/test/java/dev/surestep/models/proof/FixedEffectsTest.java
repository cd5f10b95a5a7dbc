package dev.surestep.models.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Stop;
import dev.surestep.models.Dataset;
import dev.surestep.models.Regressor;
import dev.surestep.models.Trainer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Categories without a penalty: their levels and the intercept depend on each other exactly, and some levels have one row. */
class FixedEffectsTest {
    /** Returns each row's level in each category, with the first level of each in one row alone. */
    private static int[][] levels(int rows, int[] sizes, Random random) {
        int[][] levels = new int[rows][sizes.length];
        for (int row = 0; row < rows; row++) {
            for (int c = 0; c < sizes.length; c++) {
                levels[row][c] = row == c ? 0 : 1 + (int) ((sizes[c] - 1) * Math.pow(random.nextDouble(), 2));
            }
        }
        return levels;
    }

    private static Dataset indicators(int[][] levels, int[] sizes, double[] labels) {
        int[][] columns = Arrays.stream(levels)
                .map(row -> IntStream.range(0, sizes.length)
                        .map(c -> Arrays.stream(sizes, 0, c).sum() + row[c])
                        .toArray())
                .toArray(int[][]::new);
        double[][] ones = new double[levels.length][sizes.length];
        Arrays.stream(ones).forEach(row -> Arrays.fill(row, 1));
        return Dataset.sparse(0, columns, ones).withLabels(labels);
    }

    /** Least squares by taking off each category's means in turn. */
    private static double leastByBackfitting(int[][] levels, int[] sizes, double[] labels) {
        double[] residuals = labels.clone();
        for (int turn = 0; turn < 1000 * sizes.length; turn++) {
            int c = turn % sizes.length;
            double[] sums = new double[sizes[c]];
            int[] counts = new int[sizes[c]];
            for (int row = 0; row < labels.length; row++) {
                sums[levels[row][c]] += residuals[row];
                counts[levels[row][c]]++;
            }
            Arrays.setAll(residuals, row -> residuals[row] - sums[levels[row][c]] / counts[levels[row][c]]);
        }
        return Arrays.stream(residuals)
                .map(residual -> residual * residual / 2)
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"200, 25 3, 12", "1000, 120 120 120, 6", "3000, 330 120, 3", "10000, 400 400 30, 2", "30000, 450 8 8, 1"
    })
    void leastSquaresIsProvedWithModestWeights(int rows, String categories, int seeds) {
        int[] sizes =
                Stream.of(categories.split(" ")).mapToInt(Integer::parseInt).toArray();
        for (int seed = 1; seed <= seeds; seed++) {
            Random random = new Random(seed);
            int[][] levels = levels(rows, sizes, random);
            double[] labels = Arrays.stream(levels)
                    .mapToDouble(row -> Math.sin(row[0]) + Math.cos(row[1]) + random.nextGaussian())
                    .toArray();
            Regressor model = Trainer.squared().withL2(0).fit(indicators(levels, sizes, labels));
            assertThat(model.report().stop())
                    .as("seed %d: %s", seed, model.report())
                    .isEqualTo(Stop.CONVERGED);
            assertThat(model.report().objective())
                    .isCloseTo(leastByBackfitting(levels, sizes, labels), withinPercentage(1e-4));
            assertThat(Math.abs(model.intercepts()[0])).isLessThan(100);
        }
    }

    @Test
    void aHingeHasAMinimiserEvenIfALevelLacksAClass() {
        Random random = new Random(1);
        int[] sizes = {12};
        int[][] levels = levels(200, sizes, random);
        Dataset data = indicators(
                levels, sizes, random.ints(200, 0, 3).asDoubleStream().toArray());
        assertThat(Trainer.squaredHinge().withL2(0).fit(data).report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(Trainer.hinge().withL2(0).fit(data).report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(Trainer.logistic().withL2(0).fit(data).report().stop()).isEqualTo(Stop.NO_MINIMIZER);
    }
}
