package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.objectives.Differences;
import dev.surestep.core.internal.objectives.MeanOfTerms;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a budget of draws buys on a stream. */
class StreamsTest {
    /** A quadratic about 1 whose axes are reflected in the plane across (1, …, 1), and whose centre is noisy. */
    private static double bowl(double[] curvatures, double[] x, double[] noise, double[] gradient) {
        double mean = Arrays.stream(x).average().orElseThrow();
        double value = 0;
        double sum = 0;
        for (int j = 0; j < x.length; j++) {
            double offset = x[j] - 2 * mean - 1 - noise[j];
            gradient[j] = curvatures[j] * offset;
            value += gradient[j] * offset / 2;
            sum += gradient[j];
        }
        Vectors.add(gradient, -2 * sum / x.length, Problems.filled(x.length, 1));
        return value;
    }

    private static double medianExcess(String name, double[] curvatures) {
        Objective stream = Objectives.mean(5, Objective.ENDLESS, (x, draw, gradient) -> {
            double[] noise = new double[5];
            Arrays.setAll(noise, j -> Problems.noise(draw, j) / Math.sqrt(curvatures[j]));
            return bowl(curvatures, x, noise, gradient);
        });
        return IntStream.range(0, 5)
                .mapToObj(seed ->
                        Solver.named(name).withSeed(seed).withMaxPasses(1).minimize(stream))
                .mapToDouble(result -> bowl(curvatures, result.point(), new double[5], new double[5]))
                .sorted()
                .toArray()[2];
    }

    @Test
    void autoKeepsUpWithSgdOnARoundBowl() {
        double[] curvatures = {1, 2, 3, 4, 5};
        assertThat(medianExcess("auto", curvatures)).isLessThan(medianExcess("sgd", curvatures));
    }

    @Test
    void autoIsFarAheadOnANarrowBowl() {
        double[] curvatures = {1, 10, 100, 1e3, 1e4};
        assertThat(10 * medianExcess("auto", curvatures))
                .isLessThan(medianExcess("sgd", curvatures))
                .isLessThan(medianExcess("adam", curvatures));
    }

    @Test
    void aDirectionThatFewDrawsSeeDoesNotMislead() {
        Objective stream = Objectives.mean(2, Objective.ENDLESS, (x, draw, gradient) -> {
            int j = Seeds.uniform(draw, 5) < 0.003 ? 1 : 0;
            gradient[j] = x[j] - 3 - Problems.noise(draw, 0);
            return gradient[j] * gradient[j] / 2;
        });
        for (int seed = 0; seed < 5; seed++) {
            assertThat(Solver.auto()
                            .withSeed(seed)
                            .withMaxPasses(2)
                            .minimize(stream)
                            .point())
                    .containsExactly(new double[] {3, 3}, within(0.2));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "line-search", "stochastic-fista", "sgd", "subgradient", "adam", "spider", "page"})
    void aBudgetOfDrawsHoldsToTheEnd(String name) {
        for (double passes : new double[] {0.001, 0.01, 0.3}) {
            AtomicLong halves = new AtomicLong();
            Objective stream = new MeanOfTerms(
                    1,
                    Objective.ENDLESS,
                    (x, draw, gradient) -> {
                        halves.addAndGet(2);
                        gradient[0] = x[0] - 3 - Problems.noise(draw, 0);
                        return gradient[0] * gradient[0] / 2;
                    },
                    new Differences(
                            (x, draw) -> {
                                halves.incrementAndGet();
                                return Math.pow(x[0] - 3 - Problems.noise(draw, 0), 2) / 2;
                            },
                            0));
            Report report =
                    Solver.named(name).withMaxPasses(passes).minimize(stream).report();
            assertThat(report.passes()).isLessThanOrEqualTo(passes).isEqualTo(halves.get() / 2e5);
        }
    }

    @Test
    void theSecondsEndAnIterationThatWouldTakeLong() {
        AtomicLong draws = new AtomicLong();
        Objective slow = Objectives.mean(1, Objective.ENDLESS, (x, draw, gradient) -> {
            draws.incrementAndGet();
            LockSupport.parkNanos(100_000);
            gradient[0] = x[0] - 3;
            return gradient[0] * gradient[0] / 2;
        });
        Report report = Solver.named("sgd").withMaxSeconds(0.1).minimize(slow).report();
        assertThat(report.stop()).isEqualTo(Stop.MAX_SECONDS);
        assertThat(draws.get()).isLessThan(5000);
    }
}
