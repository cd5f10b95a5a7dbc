package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rates of the variance-reduced methods, as means over seeds. */
class VarianceReductionBoundsTest {
    private static final int ROWS = 100;
    private static final double[] START = new double[5];

    private static double excess(Objective objective, double optimum, double[] x) {
        return Problems.valueAt(objective, x) - optimum;
    }

    private static double passesTo(
            double accuracy, Solver solver, Objective objective, ToDoubleFunction<double[]> error) {
        double[] start = new double[objective.dimension()];
        return IntStream.range(0, 4)
                .mapToObj(seed -> Problems.runUntil(
                                solver.withSeed(seed),
                                objective,
                                start,
                                progress -> error.applyAsDouble(progress.point()) <= accuracy)
                        .report())
                .peek(report -> assertThat(report.stop()).isEqualTo(Stop.INTERRUPTED))
                .mapToDouble(Report::passes)
                .average()
                .orElseThrow();
    }

    @Test
    void svrgWithOptionTwoGainsItsFactorInEachEpoch() {
        double convexity = 0.1;
        double smoothness = 1.1;
        double step = 0.1 / smoothness;
        int epoch = 550;
        double factor = 1 / (convexity * step * (1 - 2 * smoothness * step) * epoch)
                + 2 * smoothness * step / (1 - 2 * smoothness * step);
        Objective ridge = Problems.ridge(ROWS, 5, convexity);
        double optimum = Problems.valueAt(ridge, Problems.optimum(ridge));
        Solver svrg = Solver.named("svrg")
                .with("snapshot", "random")
                .with("step", step)
                .with("epoch", epoch);
        double[] mean = new double[4];
        for (int seed = 0; seed < 30; seed++) {
            List<double[]> path = Problems.path(svrg.withSeed(seed), ridge, START, 3);
            Arrays.setAll(mean, s -> mean[s] + excess(ridge, optimum, path.get(s)) / 30);
        }
        assertThat(factor).isLessThan(0.6);
        for (int s = 1; s < mean.length; s++) {
            assertThat(mean[s]).isLessThanOrEqualTo(Math.pow(factor, s) * mean[0]);
        }
    }

    /** At a linear rate twice the digits cost about twice the passes; at a rate of 1/j² they would cost 1,000 times. */
    @ParameterizedTest
    @ValueSource(strings = {"svrg", "l-svrg", "saga", "sarah", "katyusha", "catalyst-svrg"})
    void theSquaredGradientFallsAtALinearRate(String name) {
        Objective ridge = Problems.ridge(ROWS, 5, 0.01);
        Solver solver = Solver.named(name).with("smoothness", 1.01);
        ToDoubleFunction<double[]> error = x -> Vectors.squaredNorm(Problems.gradientAt(ridge, x));
        assertThat(passesTo(1e-14, solver, ridge, error)).isLessThan(3.2 * passesTo(1e-7, solver, ridge, error));
    }

    /** Each row is a quadratic with the same eigenvalues, from μ to 1, on average; κ is far above n. */
    @ParameterizedTest
    @CsvSource({"svrg, 0.8, 1.1", "katyusha, 0.35, 0.65", "catalyst-svrg, 0.3, 0.65"})
    void accelerationTakesTheRootOfTheConditionNumber(String name, double least, double most) {
        double[] conditions = {200, 3200};
        double[] passes = new double[2];
        Arrays.setAll(passes, i -> {
            double[] eigenvalues = Problems.logSpaced(4, 1 / conditions[i]);
            Objective sum = Objectives.mean(4, 20, (x, row, gradient) -> {
                double value = 0;
                for (int j = 0; j < x.length; j++) {
                    gradient[j] = eigenvalues[j] * ((row >> j % 2) % 2 == 0 ? 0.5 : 1.5) * (x[j] - 1);
                    value += gradient[j] * (x[j] - 1) / 2;
                }
                return value;
            });
            Solver solver = Solver.named(name).with("smoothness", 1.5).withMaxPasses(1e5);
            solver = name.equals("svrg") ? solver : solver.with("strong-convexity", 1 / conditions[i]);
            return passesTo(1e-3, solver, sum, x -> Math.sqrt(Vectors.squaredDistance(x, Problems.filled(4, 1))));
        });
        assertThat(Math.log(passes[1] / passes[0]) / Math.log(16)).isBetween(least, most);
    }

    /** log(1 + (x − shift)²) in each variable is bounded below, not convex, and has L = 2. */
    private static Objective wells(long rows) {
        return Objectives.mean(3, rows, (x, row, gradient) -> {
            double value = 0;
            for (int j = 0; j < x.length; j++) {
                double offset = x[j] - 4 - Problems.noise(row, j);
                gradient[j] = 2 * offset / (1 + offset * offset);
                value += Math.log1p(offset * offset);
            }
            return value;
        });
    }

    /** The constant is that of SPIDER's theorem, n + 12·L·Δ·√n/ε², doubled since each difference takes two gradients. */
    @ParameterizedTest
    @CsvSource({"spider, 100", "spider, 2500", "page, 100", "page, 2500"})
    void withoutConvexityRowsGrowLikeRootNOverEpsilonSquared(String name, int rows) {
        Objective wells = wells(rows);
        double drop = Problems.valueAt(wells, new double[3]);
        for (double accuracy : new double[] {0.3, 0.1}) {
            Solver solver = Solver.named(name).with("smoothness", 2);
            solver = name.equals("spider") ? solver.with("accuracy", accuracy) : solver;
            assertThat(rows * passesTo(accuracy, solver, wells, x -> Vectors.norm(Problems.gradientAt(wells, x))))
                    .isLessThan(2 * (rows + 12 * 2 * drop * Math.sqrt(rows) / (accuracy * accuracy)));
        }
    }

    @Test
    void pageOnAStreamNeedsAtMostOneOverEpsilonCubed() {
        Objective stream = wells(Objective.ENDLESS);
        double[] accuracies = {0.2, 0.025};
        double[] draws = new double[2];
        // By symmetry the mean is least at 4, where its curvature is ½.
        Arrays.setAll(draws, i -> {
            Solver page = Solver.named("page")
                    .with("smoothness", 2)
                    .with("large-batch", Math.rint(4 / Math.pow(accuracies[i], 2)));
            List<Double> passes = new ArrayList<>();
            Problems.runUntil(page.withMaxPasses(20), stream, new double[3], progress -> {
                passes.add(progress.passes());
                return Math.sqrt(Vectors.squaredDistance(progress.point(), Problems.filled(3, 4))) / 2 <= accuracies[i];
            });
            return passes.get(passes.size() - 1);
        });
        assertThat(draws[1]).isLessThan(5);
        assertThat(Math.log(draws[1] / draws[0]) / Math.log(8)).isLessThan(3);
    }
}
