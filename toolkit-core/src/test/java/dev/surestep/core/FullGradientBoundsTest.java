package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The textbook bounds of the full-gradient methods, on objectives with L = 1. */
class FullGradientBoundsTest {
    private static final double[] EIGENVALUES = Problems.logSpaced(30, 1e-4);
    private static final double[] START = Problems.filled(30, 1);
    private static final double SQUARED_DISTANCE = 30;
    /** Its optimum is still 0 at 0. */
    private static final Objective COMPOSITE =
            Objectives.withProximal(Problems.quadratic(EIGENVALUES), Proximal.l1(1e-4));

    @ParameterizedTest
    @CsvSource({"fixed, 1", "backtracking, 2"})
    void proximalGradientFallsLikeOneOverJ(String search, double slack) {
        List<double[]> path =
                Problems.path(Solver.named("gd").with("search", search).with("step", 1), COMPOSITE, START, 300);
        assertThat(path).hasSizeGreaterThan(50);
        for (int j = 1; j < path.size(); j++) {
            assertThat(Problems.valueAt(COMPOSITE, path.get(j)))
                    .isLessThanOrEqualTo(slack * SQUARED_DISTANCE / (2 * j));
        }
    }

    @Test
    void gradientDescentContractsByTheConditionNumber() {
        Objective bowl = Problems.quadratic(Problems.logSpaced(30, 0.05));
        List<double[]> path = Problems.path(Solver.named("gd").with("step", 2 / 1.05), bowl, START, 100);
        assertThat(path).hasSize(101);
        for (int j = 1; j < path.size(); j++) {
            assertThat(Vectors.norm(path.get(j)))
                    .isLessThanOrEqualTo(19.0 / 21 * Vectors.norm(path.get(j - 1)) * (1 + 1e-12));
        }
    }

    @ParameterizedTest
    @CsvSource({"fixed, 1, 1", "backtracking, 100, 2"})
    void fistaFallsLikeOneOverJSquared(String search, double firstStep, double slack) {
        Solver fista = Solver.named("fista")
                .with("search", search)
                .with("step", firstStep)
                .with("restart", "no");
        List<double[]> path = Problems.path(fista, COMPOSITE, START, 150);
        assertThat(path).hasSize(151);
        for (int j = 1; j < path.size(); j++) {
            assertThat(Problems.valueAt(COMPOSITE, path.get(j)))
                    .isLessThanOrEqualTo(slack * 2 * SQUARED_DISTANCE / Math.pow(j + 1, 2));
        }
    }

    /** t/θ²·(F(xⱼ) − F*) + ½·‖vⱼ − x*‖², with θ = 2/(j + 1) and v = x_prev + (x − x_prev)/θ. */
    @Test
    void theLyapunovFunctionOfFistaNeverGrows() {
        List<double[]> path =
                Problems.path(Solver.named("fista").with("step", 1).with("restart", "no"), COMPOSITE, START, 150);
        double last = SQUARED_DISTANCE / 2;
        for (int j = 1; j <= 150; j++) {
            double theta = 2.0 / (j + 1);
            double[] v = Vectors.plus(path.get(j - 1), 1 / theta, Vectors.minus(path.get(j), path.get(j - 1)));
            double lyapunov = Problems.valueAt(COMPOSITE, path.get(j)) / (theta * theta) + Vectors.squaredNorm(v) / 2;
            assertThat(lyapunov).isLessThanOrEqualTo(last * (1 + 1e-12));
            last = lyapunov;
        }
    }

    @Test
    void heavyBallReachesItsAsymptoticRateOnAQuadratic() {
        Solver ball = Solver.named("heavy-ball").with("smoothness", 1).with("strong-convexity", 0.01);
        List<double[]> path = Problems.path(ball, Problems.quadratic(Problems.logSpaced(30, 0.01)), START, 400);
        double rate = Math.pow(Vectors.norm(path.get(400)) / Vectors.norm(path.get(200)), 1.0 / 200);
        assertThat(rate).isCloseTo(9.0 / 11, within(0.005));
    }

    /** Lessard, Recht and Packard's function, on which the ideal ball for quadratics cycles for ever. */
    @Test
    void heavyBallIsGuardedOffQuadratics() {
        Objective cycling = Objectives.of(1, (x, gradient) -> {
            double v = x[0];
            gradient[0] = v < 1 ? 25 * v : v < 2 ? v + 24 : 25 * v - 24;
            return v < 1 ? 12.5 * v * v : v < 2 ? v * v / 2 + 24 * v - 12 : 12.5 * v * v - 24 * v + 36;
        });
        Solver ball = Solver.named("heavy-ball").with("smoothness", 25).with("strong-convexity", 1);
        assertThat(ball.minimize(cycling, new double[] {3.3}).point()[0]).isCloseTo(0, within(1e-5));
    }

    @Test
    void conjugateGradientNeedsAtMostOneStepForEachVariable() {
        List<double[]> path = Problems.path(
                Solver.named("cg"), Problems.quadratic(Problems.logSpaced(8, 0.1)), Problems.filled(8, 1), 8);
        assertThat(Vectors.norm(path.get(7))).isGreaterThan(1e-5);
        assertThat(Vectors.norm(path.get(8))).isLessThan(1e-10);
    }

    @Test
    void catalystTakesGradientDescentFromKappaToItsRoot() {
        double[] conditions = {1e2, 1e4};
        double[] passes = new double[2];
        Arrays.setAll(passes, i -> {
            Objective bowl = Problems.quadratic(Problems.logSpaced(30, 1 / conditions[i]));
            Solver solver =
                    Solver.named("catalyst-gd").with("smoothness", 1).with("strong-convexity", 1 / conditions[i]);
            return Problems.runUntil(solver, bowl, START, progress -> Vectors.norm(progress.point()) < 1e-4)
                    .report()
                    .passes();
        });
        assertThat(Math.log(passes[1] / passes[0]) / Math.log(100)).isBetween(0.4, 0.65);
    }
}
