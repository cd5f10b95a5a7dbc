package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.internal.Vectors;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every solver promises. A solver joins by its line in the catalogue; a variant by a line in {@link #solvers}. */
@ParameterizedClass(name = "{0}")
@MethodSource("solvers")
class SolverContractTest {
    private static final int DIMENSION = 5;
    private static final Objective RIDGE = Problems.ridge(100, DIMENSION, 0.02);
    private static final double[] START = new double[DIMENSION];

    private static final Set<String> ONLY_SMOOTH = Set.of("heavy-ball", "cg", "adam", "schedule-free");
    private static final Set<String> ON_STREAMS = Set.of(
            "auto", "line-search", "stochastic-fista", "subgradient", "sgd", "adam", "schedule-free", "spider", "page");

    @Parameter
    Solver solver;

    static Stream<Solver> solvers() {
        Stream<Solver> variants = Stream.of(
                Solver.named("line-search").with("sampling", "strict"),
                Solver.named("stochastic-fista").with("sampling", "strict").with("restart", "no"),
                Solver.named("line-search").with("metric", "none"),
                Solver.named("stochastic-fista").with("metric", "none"),
                Solver.named("gd").with("search", "fixed"),
                Solver.named("fista").with("search", "fixed").with("restart", "no"),
                Solver.named("sgd").with("schedule", "smooth").with("smoothness", 1.1),
                Solver.named("svrg").with("snapshot", "random"),
                Solver.named("saga").with("batch", 7),
                Solver.named("sarah").with("early-end", "yes"),
                Solver.named("catalyst-gd").with("inner-stop", "accuracy"),
                Solver.named("catalyst-svrg").with("pull", 0),
                Solver.named("saga").withCatalyst(),
                Solver.named("line-search").withCatalyst(),
                Solver.auto().withCatalyst());
        // Adam alone does not find its step: its default rate is for the small weights of a network.
        Stream<Solver> listed = Solver.names().stream()
                .map(name -> Set.of("adam", "schedule-free").contains(name)
                        ? Solver.named(name).with("step", 0.03)
                        : Solver.named(name));
        return Stream.concat(listed, variants);
    }

    /** Methods that never reduce their noise, or only shorten their steps, promise a rough answer. */
    private boolean isRough() {
        return Set.of("sgd", "subgradient", "adam", "schedule-free").contains(solver.name());
    }

    private Result solves(Objective objective) {
        double optimum = Problems.valueAt(objective, Problems.optimum(objective));
        Result result = solver.withMaxPasses(isRough() ? 500 : 5000).minimize(objective);
        assertThat(result.report().objective())
                .isCloseTo(Problems.valueAt(objective, result.point()), withinPercentage(1e-10))
                .isCloseTo(optimum, withinPercentage(isRough() ? 1 : 1e-5));
        assertThat(result.report().stop().isSuccess() || isRough())
                .as(result.report().toString())
                .isTrue();
        return result;
    }

    /** Goes on only if the solver is to take the objective, and checks that it refuses otherwise. */
    private void assumeTakes(Objective objective) {
        boolean isStream = objective.rows() == Objective.ENDLESS;
        boolean takes = isStream ? ON_STREAMS.contains(solver.name()) : !ONLY_SMOOTH.contains(solver.name());
        if (!takes) {
            assertThatThrownBy(() -> solver.withMaxPasses(1).minimize(objective))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(solver.name() + " cannot take")
                    .hasMessageContaining("auto");
            Assumptions.abort();
        }
    }

    @Test
    void converges() {
        solves(RIDGE);
    }

    @Test
    void convergesOnADeterministicFunction() {
        solves(Objectives.of(2, (x, gradient) -> {
            gradient[0] = Math.tanh(x[0] - 3);
            gradient[1] = 0.1 * (x[1] + 1);
            return 1 + Math.log(Math.cosh(x[0] - 3)) + 0.05 * Math.pow(x[1] + 1, 2);
        }));
    }

    @Test
    void makesExactZerosUnderL1() {
        Objective lasso = Objectives.withProximal(RIDGE, Proximal.l1(0.03));
        assumeTakes(lasso);
        double[] point = solves(lasso).point();
        assertThat(Arrays.stream(point).map(Math::signum).toArray()).containsExactly(1, -1, 0, 0, 0);
    }

    @Test
    void staysWithinAConstraint() {
        Objective constrained = Objectives.withProximal(RIDGE, Proximal.l2Ball(1));
        assumeTakes(constrained);
        assertThat(Vectors.norm(solves(constrained).point())).isLessThanOrEqualTo(1 + 1e-9);
    }

    @Test
    void nearsTheOptimumOfAStream() {
        double[] eigenvalues = {1, 0.3};
        Objective stream = Problems.noisyQuadratic(eigenvalues, 0.02);
        assumeTakes(stream);
        Result result = solver.withMaxPasses(3).minimize(stream, new double[] {2, -2});
        assertThat(result.report().passes()).isLessThanOrEqualTo(3);
        assertThat(Problems.valueAt(Problems.quadratic(eigenvalues), result.point()))
                .isLessThan(0.01);
    }

    @Test
    void keepsItsBudgetOfPassesAndCountsThemTruly() {
        for (double budget : new double[] {2, 3.5, 7, 12}) {
            Counting counting = new Counting(RIDGE);
            Report report = solver.withTolerance(0)
                    .withMaxPasses(budget)
                    .minimize(counting)
                    .report();
            assertThat(report.stop()).isEqualTo(Stop.MAX_PASSES);
            assertThat(report.passes()).isLessThanOrEqualTo(budget).isEqualTo(counting.rows / RIDGE.rows());
            assertThat(report.objective()).isLessThanOrEqualTo(Problems.valueAt(RIDGE, START));
        }
    }

    @Test
    void keepsItsBudgetOfSeconds() {
        Report report = solver.withMaxSeconds(1e-9).minimize(RIDGE).report();
        assertThat(report.stop()).isEqualTo(Stop.MAX_SECONDS);
        assertThat(report.iterations()).isZero();
    }

    @Test
    void repeatsForASeedWhetherWatchedOrNot() {
        Solver seeded = solver.withSeed(7).withMaxPasses(30);
        assertThat(seeded.withListener(new Trace()).minimize(RIDGE).point())
                .containsExactly(seeded.minimize(RIDGE).point());
    }

    @Test
    void canBeInterrupted() {
        Result result = Problems.runUntil(solver, RIDGE, START, progress -> progress.iteration() == 3);
        assertThat(result.report().stop()).isEqualTo(Stop.INTERRUPTED);
        assertThat(result.report().iterations()).isEqualTo(3);
        assertThat(result.report().objective()).isCloseTo(Problems.valueAt(RIDGE, result.point()), within(1e-14));
    }

    @Test
    void resumesToThePointOfAnUnbrokenRun(@TempDir Path folder) {
        resumes(RIDGE, 60, folder.resolve("smooth"));
    }

    @Test
    void resumesUnderL1(@TempDir Path folder) {
        Objective lasso = Objectives.withProximal(RIDGE, Proximal.l1(0.03));
        assumeTakes(lasso);
        resumes(lasso, 60, folder.resolve("lasso"));
    }

    @Test
    void resumesOnAStream(@TempDir Path folder) {
        Objective stream = Problems.noisyQuadratic(new double[] {0.3}, 0.02);
        assumeTakes(stream);
        resumes(stream, 3, folder.resolve("stream"));
    }

    private void resumes(Objective objective, double passes, Path file) {
        double[] start = Problems.filled(objective.dimension(), 0.5);
        Solver limited = solver.withMaxPasses(passes);
        Result unbroken = limited.minimize(objective, start);
        Solver saving = limited.withCheckpoint(file, Duration.ofDays(1));
        for (long at : new long[] {1, unbroken.report().iterations() / 2}) {
            Problems.interrupted(saving, objective, start, progress -> progress.iteration() >= at);
        }
        List<Long> seen = new ArrayList<>();
        Result resumed =
                saving.withListener(progress -> seen.add(progress.iteration())).minimize(objective, start);
        assertThat(seen.get(0)).isPositive();
        assertThat(resumed.point()).containsExactly(unbroken.point());
        assertThat(resumed.report().passes()).isEqualTo(unbroken.report().passes());
        assertThat(resumed.report().iterations()).isEqualTo(unbroken.report().iterations());
    }

    @Test
    void keepsItsBestFinitePointWhenTheObjectiveTurnsToNaN() {
        Counting failing = new Counting(RIDGE);
        failing.failsAfter = 5.0 * RIDGE.rows();
        Result result = solver.minimize(failing);
        assertThat(result.report().stop()).isEqualTo(Stop.NOT_A_NUMBER);
        assertThat(result.report().objective())
                .isCloseTo(Problems.valueAt(RIDGE, result.point()), within(1e-14))
                .isLessThanOrEqualTo(Problems.valueAt(RIDGE, START));
    }

    @Test
    void reportsAnObjectiveThatIsNaNFromTheStart() {
        Result result = solver.minimize(Objectives.of(2, x -> Double.NaN));
        assertThat(result.report().stop()).isEqualTo(Stop.NOT_A_NUMBER);
        assertThat(result.point()).containsExactly(0, 0);
    }

    @Test
    void stopsAtOnceAtAnExactOptimum() {
        Report report = solver.minimize(Problems.quadratic(new double[] {1, 2})).report();
        assertThat(report.stop()).isEqualTo(Stop.SMALL_GRADIENT);
        assertThat(report.passes()).isLessThanOrEqualTo(2);
    }

    /** Counts the rows that it is asked for, and can be made to fail. */
    private static final class Counting implements Objective {
        private final Objective inner;
        double rows;
        double failsAfter = Double.POSITIVE_INFINITY;

        Counting(Objective inner) {
            this.inner = inner;
        }

        @Override
        public int dimension() {
            return inner.dimension();
        }

        @Override
        public long rows() {
            return inner.rows();
        }

        @Override
        public Estimate value(double[] x, Sample sample) {
            return counted(inner.value(x, sample), 0.5);
        }

        @Override
        public Estimate gradient(double[] x, Sample sample) {
            return counted(inner.gradient(x, sample), 1);
        }

        @Override
        public Estimate change(double[] from, double[] to, Sample sample) {
            return counted(inner.change(from, to, sample), 1);
        }

        private Estimate counted(Estimate estimate, double cost) {
            rows += cost * estimate.count();
            return rows > failsAfter ? new Estimate(estimate.count(), Double.NaN, 0, estimate.gradient(), 0) : estimate;
        }
    }
}
