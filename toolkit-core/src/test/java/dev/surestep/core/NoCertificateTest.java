package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Users' functions, on which success must mean the optimum although nothing proves it. */
class NoCertificateTest {
    private static final Objective STEEP = Objectives.of(1, (x, gradient) -> {
        gradient[0] = Math.exp(x[0]) - 1;
        return Math.exp(x[0]) - x[0];
    });

    static List<String> names() {
        return Solver.names();
    }

    @ParameterizedTest
    @MethodSource("names")
    void aSteepStartDoesNotPassForSuccess(String name) {
        Report report = Solver.named(name)
                .withMaxPasses(2000)
                .minimize(STEEP, new double[] {50})
                .report();
        if (report.stop().isSuccess() || name.equals("auto")) {
            assertThat(report.stop()).isEqualTo(Stop.SMALL_GRADIENT);
            assertThat(report.objective()).isCloseTo(1, within(1e-5));
        }
    }

    /** A Huber regression whose features have the given units; its optimal value does not depend on them. */
    private static Objective huber(long seed, double[] units) {
        return Objectives.mean(units.length, 300, (x, row, gradient) -> {
            double error = -3 * Problems.normal(row + seed, -1);
            for (int j = 0; j < x.length; j++) {
                double feature = 2 + Problems.normal(row + seed, j);
                gradient[j] = units[j] * feature;
                error += gradient[j] * x[j] - feature * (j - 2);
            }
            double slope = Math.max(-1, Math.min(1, error));
            Vectors.scale(gradient, slope);
            return slope * (error - slope / 2);
        });
    }

    @ParameterizedTest
    @CsvSource({"auto, true", "line-search, true", "stochastic-fista, true", "cg, false", "heavy-ball, false"})
    void unlikeUnitsGiveTheOptimumOrAWarning(String name, boolean mustSucceed) {
        for (long seed = 0; seed < 3000; seed += 1000) {
            double optimum = Solver.auto()
                    .minimize(huber(seed, Problems.filled(5, 1)))
                    .report()
                    .objective();
            Report report = Solver.named(name)
                    .withMaxPasses(1500)
                    .minimize(huber(seed, new double[] {1e6, 1e-2, 1, 1e4, 1e-1}))
                    .report();
            if (mustSucceed || report.stop().isSuccess()) {
                assertThat(report.stop()).as(report.toString()).isEqualTo(Stop.SMALL_GRADIENT);
                assertThat(report.objective()).isCloseTo(optimum, withinPercentage(1e-3));
            }
        }
    }

    @Test
    void aRunThatStopsShortSaysWhatIsLeft() {
        Report report = Solver.named("cg").minimize(STEEP, new double[] {50}).report();
        assertThat(report.stop().isSuccess()).isFalse();
        assertThat(report.reason()).contains("the curvature predicts a further decrease");
    }

    private static Objective rosenbrock(int dimension, Proximal bounds) {
        Objective function = Objectives.of(dimension, (x, gradient) -> {
            assertThat(bounds.value(x)).isZero();
            double value = 0;
            for (int j = 0; j + 1 < dimension; j++) {
                double valley = x[j + 1] - x[j] * x[j];
                value += 100 * valley * valley + (1 - x[j]) * (1 - x[j]);
                gradient[j] += -400 * valley * x[j] - 2 * (1 - x[j]);
                gradient[j + 1] += 200 * valley;
            }
            return value;
        });
        return Objectives.withProximal(function, bounds);
    }

    /** The limits are twice the evaluations of SciPy's L-BFGS-B. */
    @ParameterizedTest
    @CsvSource({"2, 92", "100, 1200"})
    void rosenbrockInABoxTakesFewEvaluations(int dimension, int evaluations) {
        double[] start = new double[dimension];
        Arrays.setAll(start, j -> j % 2 == 0 ? -1.2 : 1);
        Result result = Solver.auto().minimize(rosenbrock(dimension, Proximal.box(-2, 2)), start);
        assertThat(result.report().stop()).isEqualTo(Stop.SMALL_GRADIENT);
        assertThat(result.report().passes()).isLessThanOrEqualTo(evaluations);
        assertThat(result.point()).containsExactly(Problems.filled(dimension, 1), within(1e-4));
    }

    @Test
    void randomBoxesGiveTheOptimumWithoutALookOutside() {
        for (int seed = 0; seed < 30; seed++) {
            int dimension = 2 + seed * seed / 10;
            long draws = seed;
            double[] lower = new double[dimension];
            double[] upper = new double[dimension];
            Arrays.setAll(lower, j -> 0.3 * Problems.normal(draws, j) - 0.1);
            Arrays.setAll(upper, j -> lower[j] + (j == 3 ? 0 : Math.abs(Problems.normal(draws, -1 - j))));
            Proximal box = Proximal.box(lower, upper);
            Objective ridge = Problems.ridge(40, dimension, 0.01);
            Objective guarded = Objectives.of(dimension, (x, gradient) -> {
                assertThat(box.value(x)).isZero();
                System.arraycopy(Problems.gradientAt(ridge, x), 0, gradient, 0, x.length);
                return Problems.valueAt(ridge, x);
            });
            Report report = Solver.auto()
                    .minimize(Objectives.withProximal(guarded, box))
                    .report();
            double optimum = Problems.valueAt(ridge, Problems.optimum(Objectives.withProximal(ridge, box)));
            assertThat(report.stop()).isEqualTo(Stop.SMALL_GRADIENT);
            assertThat(report.objective()).isCloseTo(optimum, withinPercentage(1e-4));
            assertThat(report.passes()).isLessThan(100);
        }
    }
}
