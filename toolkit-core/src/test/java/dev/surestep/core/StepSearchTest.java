package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bounds and the audits of line-search and stochastic-fista. */
class StepSearchTest {
    private static final double[] EIGENVALUES = Problems.logSpaced(4, 0.05);
    private static final double[] START = Problems.filled(4, 3);

    /** Sums the audits of several seeds, each run for 25 iterations or as many as 3 passes allow. */
    private static Audit audit(Solver solver, double deviation) {
        List<Audit> audits = IntStream.range(0, 12)
                .mapToObj(seed -> Problems.runUntil(
                        solver.withSeed(seed).withAudit().withMaxPasses(3),
                        Problems.noisyQuadratic(EIGENVALUES, deviation),
                        START,
                        progress -> progress.iteration() == 25))
                .map(result -> result.report().audit().orElseThrow())
                .toList();
        return new Audit(
                sum(audits, Audit::gradient),
                sum(audits, Audit::values),
                audits.stream().mapToDouble(Audit::varianceRatio).average().orElseThrow());
    }

    private static Audit.Condition sum(List<Audit> audits, Function<Audit, Audit.Condition> part) {
        return audits.stream()
                .map(part)
                .reduce((a, b) -> new Audit.Condition(a.checked() + b.checked(), a.held() + b.held(), a.promised()))
                .orElseThrow();
    }

    private static double share(Audit.Condition condition) {
        assertThat(condition.checked()).isGreaterThanOrEqualTo(20);
        return (double) condition.held() / condition.checked();
    }

    @ParameterizedTest
    @CsvSource({"line-search, paired", "line-search, strict", "stochastic-fista, paired", "stochastic-fista, strict"})
    void theAuditHoldsOnAStream(String name, String sampling) {
        holds(audit(Solver.named(name).with("sampling", sampling), 0.1));
        holds(audit(Solver.named(name).with("sampling", sampling).with("metric", "none"), 0.1));
    }

    private static void holds(Audit audit) {
        assertThat(share(audit.gradient()))
                .isGreaterThanOrEqualTo(audit.gradient().promised());
        assertThat(share(audit.values())).isGreaterThanOrEqualTo(audit.values().promised());
        assertThat(audit.varianceRatio()).isLessThanOrEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"line-search, paired", "line-search, strict", "stochastic-fista, paired", "stochastic-fista, strict"})
    void theAuditCatchesBatchesThatAreTooSmall(String name, String sampling) {
        Solver misled = Solver.named(name)
                .with("sampling", sampling)
                .with("gradient-variance", 0)
                .with("value-variance", 0)
                .with("min-batch", 2);
        Audit audit = audit(name.equals("line-search") ? misled : misled.with("allowance", 1), 3);
        assertThat(share(audit.gradient())).isLessThan(audit.gradient().promised());
        assertThat(share(audit.values())).isLessThan(audit.values().promised());
        assertThat(audit.varianceRatio()).isGreaterThan(1);
    }

    @Test
    void aRunThatHitsTheCapSaysSo() {
        Report report = Solver.named("line-search")
                .with("max-batch", 100)
                .minimize(Problems.noisyQuadratic(EIGENVALUES, 1), START)
                .report();
        assertThat(report.stop()).isEqualTo(Stop.BATCH_LIMIT);
        assertThat(report.reason()).contains("cap of 100 rows", "Raise max-batch");
    }

    /**
     * Gives every estimate the worst error that the conditions allow, on ½·x² from x = 1, and takes one step. The safe
     * steps are (1 − θ)/(κ_g + L/2 + 2·ε_f) and (1 − η − (2 − η)·κ_g)/((L/2 + 2·κ_f)(1 − κ_g)).
     */
    @ParameterizedTest
    @CsvSource({
        "line-search, 1, true",
        "line-search, 1.3, false",
        "stochastic-fista, 1, true",
        "stochastic-fista, 6, false"
    })
    void anAccurateIterationSucceedsBelowTheSafeStep(String name, double multiple, boolean succeeds) {
        boolean plain = name.equals("line-search");
        double valueAccuracy = plain ? 0.5 / 32 : 0.25;
        double safe =
                plain ? 0.5 / (0.5 + 0.5 + 2 * valueAccuracy) : (0.5 - 1.5 * 0.3) / ((0.5 + 2 * valueAccuracy) * 0.7);
        double step = multiple * safe * (1 - 1e-9);
        double slope = plain ? 1 / (1 - 0.5 * step) : 1.3;
        Objective worst = Objectives.of(1, (x, gradient) -> {
            gradient[0] = slope;
            return x[0] * x[0] / 2 + (x[0] == 1 ? -1 : 1) * valueAccuracy * Math.pow(step * slope, 2);
        });
        List<double[]> path = Problems.path(Solver.named(name).with("step", step), worst, new double[] {1}, 1);
        assertThat(path.get(1)[0] < 1).isEqualTo(succeeds);
    }

    /** Returns the first iteration at which the error is within each accuracy, which descend. */
    private static double[] iterationsTo(
            double[] accuracies, Solver solver, Objective objective, double[] start, ToDoubleFunction<double[]> error) {
        List<Long> reached = new ArrayList<>();
        Problems.runUntil(solver.withMaxPasses(1e6), objective, start, progress -> {
            while (reached.size() < accuracies.length
                    && error.applyAsDouble(progress.point()) <= accuracies[reached.size()]) {
                reached.add(progress.iteration());
            }
            return reached.size() == accuracies.length;
        });
        assertThat(reached).hasSameSizeAs(accuracies);
        return reached.stream().mapToDouble(Long::doubleValue).toArray();
    }

    /** Each draw scales each eigenvalue by a random factor, so the noise stays in proportion to the gradient. */
    private static Objective scaledNoise(double[] eigenvalues) {
        return Objectives.mean(eigenvalues.length, Objective.ENDLESS, (x, draw, gradient) -> {
            Arrays.setAll(gradient, j -> eigenvalues[j] * x[j] * (1 + 0.05 * Problems.noise(draw, j)));
            return Vectors.dot(gradient, x) / 2;
        });
    }

    @ParameterizedTest
    @CsvSource({"line-search, 0.9, 1.1", "stochastic-fista, 0.4, 0.6"})
    void iterationsGrowWithTheProvedExponentOnANoisyQuadratic(String name, double least, double most) {
        double[] eigenvalues = Problems.logSpaced(24, 1e-7);
        Objective exact = Problems.quadratic(eigenvalues);
        Solver solver = Solver.named(name).with("metric", "none").with("min-batch", 8);
        solver = name.equals("line-search") ? solver : solver.with("restart", "no");
        double[] iterations = iterationsTo(
                new double[] {1e-2, 1e-4},
                solver,
                scaledNoise(eigenvalues),
                Problems.filled(24, 1),
                x -> Problems.valueAt(exact, x));
        double exponent = Math.log(iterations[1] / iterations[0]) / Math.log(100);

        assertThat(exponent).isBetween(least, most);
    }

    @Test
    void withStrongConvexityIterationsGrowWithTheDigits() {
        Objective exact = Problems.quadratic(EIGENVALUES);
        double[] iterations = iterationsTo(
                new double[] {1e-5, 1e-10},
                Solver.named("line-search").with("metric", "none"),
                scaledNoise(EIGENVALUES),
                START,
                x -> Problems.valueAt(exact, x));
        assertThat(iterations[1] / iterations[0]).isBetween(1.5, 2.6);
    }

    /** 1/(1 + x²) is not convex, and its gradient vanishes only at infinity. */
    @Test
    void withoutConvexityIterationsGrowAtMostLikeOneOverEpsilonSquared() {
        Objective hill = Objectives.mean(1, Objective.ENDLESS, (x, draw, gradient) -> {
            double value = (1 + 0.05 * Problems.noise(draw, 0)) / (1 + x[0] * x[0]);
            gradient[0] = -2 * x[0] * value / (1 + x[0] * x[0]);
            return value;
        });
        Solver solver = Solver.named("line-search").with("sampling", "paired").with("max-step", 1);
        double[] iterations = iterationsTo(
                new double[] {2e-2, 2e-3},
                solver,
                hill,
                new double[] {0.3},
                x -> 2 * Math.abs(x[0]) / Math.pow(1 + x[0] * x[0], 2));
        assertThat(Math.log10(iterations[1] / iterations[0])).isBetween(1.0, 2.0);
    }
}
