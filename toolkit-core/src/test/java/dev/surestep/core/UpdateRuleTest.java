package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the driver gives a solver that a user writes, and what it guards against. */
class UpdateRuleTest {
    /** Its optimum is 49.5. */
    private static final Objective MEAN = Objectives.mean(1, 100, (x, row, gradient) -> {
        gradient[0] = x[0] - row;
        return gradient[0] * gradient[0] / 2;
    });

    private static final Solver DESCENT = Solver.of("descent", () -> new Descent(Long.MAX_VALUE));

    private record Descent(long batch) implements UpdateRule {
        @Override
        public double[] step(double[] x, Oracle oracle) {
            double[] gradient = oracle.gradient(x, oracle.sample(batch)).gradient();
            x[0] -= 0.5 * gradient[0];
            oracle.proximal().apply(x, 0.5);
            oracle.showStepSize(0.5);
            // Neither this nor the change in place may reach the stopping test.
            Arrays.fill(gradient, 0);
            return x;
        }

        @Override
        public boolean handlesProximal() {
            return true;
        }
    }

    @Test
    void itIsStoppedAtTheOptimumAndTraced() {
        Trace trace = new Trace();
        Result result = DESCENT.withTolerance(1e-10).withListener(trace).minimize(MEAN);

        assertThat(result.report().stop()).isEqualTo(Stop.SMALL_GRADIENT);
        assertThat(result.report().solver()).isEqualTo("descent");
        assertThat(result.point()[0]).isCloseTo(49.5, within(1e-3));
        assertThat(trace.entries().get(1).stepSize()).isEqualTo(0.5);
        assertThat(trace.entries().get(1).gradientBatch()).isEqualTo(100);
    }

    @Test
    void itsQuestionsAreCountedAndBounded() {
        Trace trace = new Trace();
        Solver solver = Solver.of("asking", () -> (x, oracle) -> {
            oracle.gradient(x, oracle.sample(10));
            oracle.value(x, oracle.sample(10));
            oracle.change(x, new double[] {1}, oracle.sample(20));
            return x;
        });
        Report report =
                solver.withMaxPasses(5).withListener(trace).minimize(MEAN).report();

        assertThat(trace.entries().get(2).passes() - trace.entries().get(1).passes())
                .isCloseTo(0.35, within(1e-12));
        assertThat(report.stop()).isEqualTo(Stop.MAX_PASSES);
        assertThat(report.passes()).isBetween(4.0, 5.0);
    }

    @Test
    void theSeedDecidesItsSamplesOnAStreamToo() {
        Objective stream = Objectives.mean(1, Objective.ENDLESS, (x, draw, gradient) -> {
            gradient[0] = x[0] - new SplittableRandom(draw).nextGaussian(3, 1);
            return gradient[0] * gradient[0] / 2;
        });
        Solver solver = Solver.of("batches", () -> new Descent(1000)).withMaxPasses(0.5);
        double[] point = solver.minimize(stream).point();

        assertThat(point[0]).isCloseTo(3, within(0.1));
        assertThat(solver.minimize(stream).point()).isEqualTo(point);
        assertThat(solver.withSeed(2).minimize(stream).point()).isNotEqualTo(point);
    }

    @Test
    void onlyARuleThatHandlesAProximalTermGetsOne() {
        Objective bounded = Objectives.withProximal(MEAN, Proximal.box(0, 7));
        assertThat(DESCENT.minimize(bounded).point()).containsExactly(7);
        assertThatThrownBy(() -> Solver.of("plain", () -> (x, oracle) -> x).minimize(bounded))
                .hasMessageStartingWith("plain cannot take a constraint");
    }

    @Test
    void itResumesFromItsPoint(@TempDir Path folder) {
        Solver saving = DESCENT.withCheckpoint(folder.resolve("checkpoint"));
        saving.withListener(progress -> {
                    if (progress.iteration() == 3) {
                        Thread.currentThread().interrupt();
                    }
                })
                .minimize(MEAN);
        assertThat(Thread.interrupted()).isTrue();
        Result resumed = saving.minimize(MEAN);

        assertThat(resumed.point()).isEqualTo(DESCENT.minimize(MEAN).point());
        assertThat(resumed.report().reason()).contains("resumed");
    }

    @Test
    void aFaultyRuleEndsWithItsCause() {
        assertThat(run((x, oracle) -> x).report().stop()).isEqualTo(Stop.STALLED);
        Result diverged = run((x, oracle) -> new double[] {Double.NaN});
        assertThat(diverged.report().stop()).isEqualTo(Stop.DIVERGED);
        assertThat(diverged.point()).containsExactly(0);
        assertThatThrownBy(() -> run((x, oracle) -> new double[2]))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("2 numbers, but the objective has 1");
        assertThatThrownBy(() -> run(
                        (x, oracle) -> oracle.gradient(x, new Sample(0, 1, 101)).gradient()))
                .hasMessageContaining("reaches position 101");
        assertThatThrownBy(() -> Solver.of("auto", () -> (x, oracle) -> x)).hasMessageContaining("a name of its own");
    }

    private static Result run(UpdateRule rule) {
        return Solver.of("faulty", () -> rule).minimize(MEAN);
    }

    @Test
    void itsEstimatesAreAsAccurateAsItAsks() {
        Objective stream = Problems.noisyQuadratic(new double[] {1, 4}, 3);
        int[] misses = new int[2];
        int[] trials = {0};
        Solver.of("asking", () -> (x, oracle) -> {
                    double[] gradient = oracle.accurateGradient(x, 0.2, 0.9).gradient();
                    misses[0] +=
                            Math.hypot(gradient[0] - 1, gradient[1] - 4) > 0.2 * Math.hypot(gradient[0], gradient[1])
                                    ? 1
                                    : 0;
                    misses[1] += Math.abs(oracle.accurateChange(x, new double[2], 0.3, 0.9)
                                                    .value()
                                            + 2.5)
                                    > 0.3
                            ? 1
                            : 0;
                    trials[0]++;
                    return x;
                })
                .withMaxPasses(4)
                .minimize(stream, new double[] {1, 1});
        assertThat(trials[0]).isGreaterThan(100);
        assertThat(Math.max(misses[0], misses[1])).isLessThan(trials[0] / 7);
    }

    @Test
    void itsKeysAreSetLikeThoseOfAnySolverAndItsPreconditionerSolves() {
        Solver newton = Solver.of("newton", () -> new UpdateRule() {
            @Override
            public double[] step(double[] x, Oracle oracle) {
                double[] step =
                        oracle.precondition(oracle.gradient(x, oracle.sample(1)).gradient());
                Arrays.setAll(x, j -> x[j] - oracle.setting("share") * step[j]);
                return x;
            }

            @Override
            public boolean usesPreconditioner() {
                return true;
            }

            @Override
            public Map<String, Double> settings() {
                return Map.of("share", 0.01);
            }
        });
        Objective valley = Problems.quadratic(new double[] {1e-3, 1, 1e3});
        assertThat(newton.keys()).extracting(Solver.Key::name).contains("share", "metric");
        assertThat(newton.with("share", 1)
                        .minimize(valley, new double[] {1, 1, 1})
                        .report()
                        .iterations())
                .isLessThan(10);
        assertThatThrownBy(() -> newton.with("shares", 1)).hasMessageContaining("did you mean share");
    }

    @Test
    void aListenerCanAskForOneLineInEachPass() {
        List<String> lines = new ArrayList<>();
        Solver.of("small", () -> new Descent(1))
                .withMaxPasses(10)
                .withListener(progress -> lines.add(progress.toString()), 1)
                .minimize(MEAN);
        assertThat(lines).hasSizeBetween(6, 12);
        assertThat(lines.get(1)).matches("pass 1\\.0\\d, iteration \\d+, \\S+ s: step 0\\.500, batch 1");
    }
}
