package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bound in expectation of each schedule, as a mean over seeds. One iteration takes a step for each row. */
class SubgradientBoundsTest {
    private static final int ROWS = 50;
    private static final int SEEDS = 30;
    private static final double[] START = {0.6, 0.8};
    private static final Proximal DISC = Proximal.l2Ball(1);
    private static final ToDoubleFunction<double[]> HALF_SQUARE = x -> Vectors.squaredNorm(x) / 2;

    /** Adds ±deviation·x₀ to alternate rows: noise with that deviation, and no change in the mean. */
    private static Objective noisy(ToDoubleBiFunction<double[], double[]> function, double deviation) {
        return Objectives.mean(2, ROWS, (x, row, gradient) -> {
            double slope = row % 2 == 0 ? deviation : -deviation;
            double value = function.applyAsDouble(x, gradient);
            gradient[0] += slope;
            return value + slope * x[0];
        });
    }

    private static double cone(double[] x, double[] gradient) {
        double norm = Vectors.norm(x);
        Arrays.setAll(gradient, j -> norm == 0 ? 0 : x[j] / norm);
        return norm;
    }

    private static double bowl(double[] x, double[] gradient) {
        System.arraycopy(x, 0, gradient, 0, 2);
        return HALF_SQUARE.applyAsDouble(x);
    }

    private static Solver sgd(String schedule) {
        return Solver.named("sgd").with("schedule", schedule).with("batch", 1).withMaxPasses(1000);
    }

    private static double meanAfter(
            int passes, Solver solver, Objective objective, ToDoubleFunction<double[]> measure) {
        return IntStream.range(0, SEEDS)
                .mapToDouble(
                        seed -> measure.applyAsDouble(Problems.path(solver.withSeed(seed), objective, START, passes)
                                .get(passes)))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16})
    void convex(int passes) {
        int iterates = passes * ROWS;
        Solver solver = sgd("convex")
                .with("steps", iterates - 1)
                .with("distance", 1)
                .with("gradient-bound", 1)
                .with("noise", 2);
        Objective objective =
                Objectives.nonsmooth(Objectives.withProximal(noisy(SubgradientBoundsTest::cone, 2), DISC));
        assertThat(meanAfter(passes, solver, objective, Vectors::norm))
                .isLessThanOrEqualTo(Math.sqrt((1 + 2 * 4.0) / iterates));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16})
    void smooth(int passes) {
        int iterates = passes * ROWS;
        Solver solver = sgd("smooth")
                .with("steps", iterates - 1)
                .with("distance", 2)
                .with("smoothness", 1)
                .with("noise", 1);
        Objective objective = Objectives.withProximal(noisy(SubgradientBoundsTest::bowl, 1), DISC);
        assertThat(meanAfter(passes, solver, objective, HALF_SQUARE))
                .isLessThanOrEqualTo(2 * Math.sqrt(2.0 / iterates) + 4.0 / iterates);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 16})
    void stronglyConvex(int passes) {
        Objective objective = Objectives.withProximal(noisy(SubgradientBoundsTest::bowl, 1), DISC);
        assertThat(meanAfter(passes, sgd("strongly-convex").with("strong-convexity", 1), objective, HALF_SQUARE))
                .isLessThanOrEqualTo(2 * (1 + 1.0) / (passes * ROWS + 1));
    }

    /** Rows with curvatures −2 and 4 have μ = 1 and E‖g‖² = 10·‖x‖², so L_g = 4 is a bound. */
    @Test
    void vanishingNoise() {
        Objective objective = Objectives.mean(2, 2, (x, row, gradient) -> {
            double curvature = row == 0 ? -2 : 4;
            Arrays.setAll(gradient, j -> curvature * x[j]);
            return curvature * HALF_SQUARE.applyAsDouble(x);
        });
        Solver solver = sgd("vanishing-noise").with("strong-convexity", 1).with("noise-growth", 4);
        assertThat(meanAfter(20, solver, objective, Vectors::squaredNorm))
                .isLessThanOrEqualTo(Math.pow(1 - 1.0 / 16, 40));
    }

    @Test
    void growingNoise() {
        Solver solver = sgd("growing-noise").with("strong-convexity", 1).with("noise-growth", 1);
        for (int passes : new int[] {1, 4, 32}) {
            double squaredDistance =
                    meanAfter(passes, solver, noisy(SubgradientBoundsTest::bowl, 1), Vectors::squaredNorm);
            assertThat(squaredDistance * passes * ROWS).isBetween(0.3, 2.0);
        }
    }

    @Test
    void anytimeNeedsNoConstants() {
        Objective objective = Objectives.nonsmooth(noisy(SubgradientBoundsTest::cone, 2));
        assertThat(meanAfter(16, sgd("anytime"), objective, Vectors::norm))
                .isLessThanOrEqualTo(Math.sqrt(9.0 / (16 * ROWS)));
    }
}
