package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.core.internal.structure.RunningMetric;
import dev.surestep.core.internal.structure.Structured;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Oracles whose noise is new at every point, and metrics that cannot be trusted. */
class NoisyOracleTest {
    private static final double[] CURVATURES = {0.5, 2, 40};

    private static double exact(double[] x, double scale) {
        double sum = 0;
        for (int j = 0; j < x.length; j++) {
            sum += CURVATURES[j] * (Math.cosh(x[j] - 1) - 1);
        }
        return scale * sum;
    }

    private static double noise(double[] x, long draw, int entry) {
        return Problems.normal(draw ^ Arrays.hashCode(x), entry);
    }

    private static Objective withGradient(double deviation) {
        return Objectives.mean(3, Objective.ENDLESS, (x, draw, gradient) -> {
            Arrays.setAll(gradient, j -> CURVATURES[j] * Math.sinh(x[j] - 1) + deviation * noise(x, draw, j + 1));
            return exact(x, 1) + deviation / 10 * noise(x, draw, 0);
        });
    }

    private static double shareLeft(Result result) {
        return exact(result.point(), 1) / exact(new double[3], 1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "line-search", "stochastic-fista"})
    void noisyGradientsLeadToTheOptimum(String name) {
        for (double deviation : new double[] {1e-4, 0.1, 0.5}) {
            assertThat(shareLeft(Solver.named(name).withMaxPasses(5).minimize(withGradient(deviation))))
                    .isLessThan(0.02);
        }
    }

    @ParameterizedTest
    @CsvSource({"auto, 1", "auto, 1e6", "line-search, 1e-6", "line-search, 1", "stochastic-fista, 1"})
    void differencesFitTheNoiseOfValuesInAnyUnit(String name, double scale) {
        Objective values =
                Objectives.mean(3, Objective.ENDLESS, (x, draw) -> exact(x, scale) + scale * 0.01 * noise(x, draw, 0));
        assertThat(shareLeft(Solver.named(name).withMaxPasses(2).minimize(values)))
                .isLessThan(1e-3);
    }

    @Test
    void aSetIntervalSeesThroughRoundedValues() {
        Objective rounded = Objectives.of(3, x -> Math.rint(1000 * exact(x, 1)) / 1000);
        assertThat(shareLeft(Solver.auto().minimize(Objectives.withDifferenceInterval(rounded, 0.05))))
                .isLessThan(1e-3);
        assertThatThrownBy(() -> Objectives.withDifferenceInterval(withGradient(1), 0.1))
                .hasMessageContaining("its own gradient");
    }

    @Test
    void aSwampedMetricIsNotUsed() {
        Report report = Solver.named("line-search")
                .withMaxPasses(1)
                .minimize(withGradient(30))
                .report();
        assertThat(report.reason()).contains("noise swamped the curvature");
    }

    @ParameterizedTest
    @CsvSource({
        "line-search, 1e12",
        "line-search, -1",
        "line-search, NaN",
        "stochastic-fista, 1e12",
        "stochastic-fista, -1"
    })
    void aBrokenMetricIsSetAside(String name, double inverse) {
        Result result = Solver.named(name)
                .withMaxPasses(3000)
                .minimize(new WithMetric(Problems.quadratic(CURVATURES), inverse), new double[] {3, 4, 5});
        assertThat(result.report().reason()).contains("set its preconditioner aside");
        assertThat(result.report().stop()).isEqualTo(Stop.SMALL_GRADIENT);
    }

    @Test
    void aRunThatEndsWhereItBeganSaysSo() {
        Objective uphill = Objectives.of(1, (x, gradient) -> {
            gradient[0] = -1;
            return x[0];
        });
        Report report =
                Solver.named("line-search").minimize(uphill, new double[] {1}).report();
        assertThat(report.reason()).contains("ended where it began", "the gradient is wrong");
    }

    /** An objective whose metric has the inverse {@code inverse}·I. */
    private record WithMetric(Objective objective, double inverse) implements Objective, Structured, RunningMetric {
        @Override
        public int dimension() {
            return objective.dimension();
        }

        @Override
        public long rows() {
            return objective.rows();
        }

        @Override
        public Estimate value(double[] x, Sample sample) {
            return objective.value(x, sample);
        }

        @Override
        public Estimate gradient(double[] x, Sample sample) {
            return objective.gradient(x, sample);
        }

        @Override
        public Estimate change(double[] from, double[] to, Sample sample) {
            return objective.change(from, to, sample);
        }

        @Override
        public RunningMetric runningMetric() {
            return this;
        }

        @Override
        public void update(double[] x, Sample sample, Meter meter) {}

        @Override
        public double[] solve(double[] vector) {
            return Vectors.plus(new double[vector.length], inverse, vector);
        }

        @Override
        public double[] save() {
            return new double[0];
        }

        @Override
        public void restore(double[] saved) {}
    }
}
