package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A user's own objective, from its lambda to its answer. */
class ObjectivesTest {
    private static final Objective ROSENBROCK =
            Objectives.of(2, x -> 100 * Math.pow(x[1] - x[0] * x[0], 2) + Math.pow(1 - x[0], 2));

    @ParameterizedTest
    @ValueSource(strings = {"auto", "cg", "heavy-ball", "fista", "stochastic-fista"})
    void valuesAloneSolveRosenbrock(String name) {
        Result result = Solver.named(name).minimize(ROSENBROCK, new double[] {-1.2, 1});
        assertThat(result.point()).as(result.report().toString()).containsExactly(new double[] {1, 1}, within(2e-3));
    }

    @Test
    void variancesMatchTheirDefinitionAndMerge() {
        Objective ridge = Problems.ridge(40, 3, 0.1);
        double[] x = {0.3, -1, 2};
        Estimate whole = ridge.gradient(x, new Sample(5, 0, 30));
        double valueSquares = 0;
        double gradientSquares = 0;
        for (int i = 0; i < 30; i++) {
            Estimate one = ridge.gradient(x, new Sample(5, i, i + 1));
            valueSquares += Math.pow(one.value() - whole.value(), 2);
            gradientSquares += Vectors.squaredDistance(one.gradient(), whole.gradient());
        }
        Estimate merged = ridge.gradient(x, new Sample(5, 0, 11)).merge(ridge.gradient(x, new Sample(5, 11, 30)));
        for (Estimate estimate : List.of(whole, merged)) {
            assertThat(estimate.valueVariance()).isCloseTo(valueSquares / 29, within(1e-12));
            assertThat(estimate.gradientVariance()).isCloseTo(gradientSquares / 29, within(1e-12));
        }
        assertThat(merged.gradient()).containsExactly(whole.gradient(), within(1e-14));
    }

    @Test
    void samplesOfOneSeedCoverEachRowOnce() {
        long[] rows = LongStream.concat(new Sample(3, 0, 400).rowsOf(1000), new Sample(3, 400, 1000).rowsOf(1000))
                .sorted()
                .toArray();
        assertThat(rows).containsExactly(LongStream.range(0, 1000).toArray());
    }

    @Test
    void aStreamOfValuesAloneFindsItsMean() {
        Objective stream =
                Objectives.mean(1, Objective.ENDLESS, (x, draw) -> Math.pow(x[0] - 3 - Problems.normal(draw, 0), 2));
        Result result = Solver.auto().withTolerance(0.01).minimize(stream);
        assertThat(result.report().stop()).isEqualTo(Stop.SMALL_GRADIENT);
        assertThat(result.point()[0]).isCloseTo(3, within(0.05));
    }

    @Test
    void autoFindsAMedianThatSmoothSolversRefuse() {
        Objective deviations = Objectives.nonsmooth(Objectives.mean(1, 101, (x, row, gradient) -> {
            gradient[0] = Math.signum(x[0] - row * row);
            return Math.abs(x[0] - row * row);
        }));
        Result result = Solver.auto().withMaxPasses(500).minimize(deviations);
        assertThat(result.report().objective())
                .isCloseTo(Problems.valueAt(deviations, new double[] {2500}), withinPercentage(0.05));
        assertThatThrownBy(() -> Solver.named("svrg").minimize(deviations))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(
                        "svrg cannot take a nonsmooth objective; these solvers can: auto, subgradient, sgd");
    }

    @Test
    void aUsersOwnProximalOperatorIsApplied() {
        Proximal ridge = new Proximal() {
            @Override
            public double value(double[] x) {
                return Vectors.squaredNorm(x) / 2;
            }

            @Override
            public void apply(double[] x, double stepSize) {
                Vectors.scale(x, 1 / (1 + stepSize));
            }
        };
        Objective objective = Objectives.withProximal(Objectives.of(1, x -> Math.pow(x[0] - 4, 2) / 2), ridge);
        assertThat(Solver.auto().minimize(objective).point()[0]).isCloseTo(2, within(1e-5));
        assertThatThrownBy(() -> Objectives.withProximal(objective, ridge)).hasMessageContaining("already has");
    }

    @Test
    void theCheckerPassesARightGradientAndNamesAWrongEntry() {
        Objectives.checkGradient(Problems.ridge(40, 3, 0.1), new double[] {1, -2, 300});
        Objectives.checkGradient(Problems.noisyQuadratic(new double[] {1, 1e-6}, 1), new double[2]);
        Objective wrong = Objectives.of(2, (x, gradient) -> {
            gradient[0] = 2 * x[0];
            gradient[1] = 2.001 * x[1];
            return Vectors.squaredNorm(x);
        });
        assertThatThrownBy(() -> Objectives.checkGradient(wrong, new double[] {1, 1}))
                .isInstanceOf(BadInputException.class)
                .hasMessage(
                        "the gradient is wrong in 1 of 2 entries: entry 1 is 2.0010000, but the values give 2.0000000");
    }

    static Stream<Proximal> constraints() {
        return Stream.of(
                Proximal.box(-1, 0.5),
                Proximal.box(new double[] {0, -1, Double.NEGATIVE_INFINITY, 2}, new double[] {1, 0, 0, 2}),
                Proximal.nonNegative(),
                Proximal.l2Ball(2),
                Proximal.l1Ball(2),
                Proximal.simplex());
    }

    /** p is the projection of x exactly if it is feasible and (x − p)ᵀ(u − p) ≤ 0 for every feasible u. */
    @ParameterizedTest
    @MethodSource("constraints")
    void aProjectionIsTheNearestFeasiblePoint(Proximal constraint) {
        double[][] points = new double[60][4];
        double[][] projected = new double[60][];
        for (int i = 0; i < points.length; i++) {
            int seed = i;
            Arrays.setAll(points[i], j -> Problems.normal(seed, j) * Math.pow(10, seed % 4 - 1));
            projected[i] = points[i].clone();
            constraint.apply(projected[i], 0.3);
            assertThat(constraint.value(projected[i])).isZero();
            assertThat(constraint.value(points[i]) == 0).isEqualTo(Arrays.equals(points[i], projected[i]));
        }
        for (int i = 0; i < points.length; i++) {
            for (double[] other : projected) {
                assertThat(Vectors.dot(Vectors.minus(points[i], projected[i]), Vectors.minus(other, projected[i])))
                        .isLessThan(1e-9);
            }
        }
    }

    @Test
    void anInfeasibleStartIsProjected() {
        Objective onSimplex = Objectives.withProximal(Problems.quadratic(new double[] {1, 3}), Proximal.simplex());
        assertThat(Solver.auto().minimize(onSimplex, new double[] {1e18, -4}).point())
                .containsExactly(new double[] {0.75, 0.25}, within(1e-5));
    }

    @Test
    void autoGrowsItsSampleOfALongSumToAllRows() {
        double[] readings = new Random(1).doubles(50_000).map(x -> x * x).toArray();
        Trace trace = new Trace();
        Result result = Solver.auto()
                .withListener(trace)
                .minimize(Objectives.mean(1, readings.length, (x, row, gradient) -> {
                    gradient[0] = x[0] - readings[(int) row];
                    return gradient[0] * gradient[0] / 2;
                }));
        assertThat(result.point()[0])
                .isCloseTo(Arrays.stream(readings).average().orElseThrow(), within(1e-6));
        assertThat(trace.entries())
                .extracting(Trace.Entry::gradientBatch)
                .isSorted()
                .contains(512L, 50_000L);
    }
}
