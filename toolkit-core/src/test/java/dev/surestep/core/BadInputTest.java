package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Refusals, and runs that break down. */
class BadInputTest {
    private static final Objective RIDGE = Problems.ridge(50, 3, 0.1);

    private static void refuses(ThrowingCallable call, String... words) {
        assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContainingAll(words);
    }

    @Test
    void unknownNamesListTheNearMatches() {
        refuses(() -> Solver.named("svgr"), "no solver 'svgr'", "did you mean", "svrg");
        refuses(() -> Solver.named("svrg").with("stpe", 1), "no key 'stpe'", "did you mean step?");
    }

    @Test
    void aSettingOutsideItsRangeNamesTheRange() {
        refuses(() -> Solver.named("page").with("probability", 2), "(0, 1]");
        refuses(() -> Solver.named("sgd").with("batch", 1.5), "a whole number");
        refuses(() -> Solver.named("fista").with("restart", "maybe"), "yes|no");
        refuses(
                () -> Solver.named("stochastic-fista")
                        .with("decrease", 0.9)
                        .with("gradient-accuracy", 0.2)
                        .minimize(RIDGE),
                "must be below",
                "0.09091");
        refuses(() -> Solver.named("sgd").with("schedule", "strongly-convex").minimize(RIDGE), "strong-convexity");
    }

    @Test
    void aSolverThatCannotTakeTheObjectiveNamesThoseThatCan() {
        refuses(
                () -> Solver.named("cg").minimize(Objectives.withProximal(RIDGE, Proximal.l1(1))),
                "L1",
                "fista",
                "saga");
        refuses(() -> Solver.named("saga").minimize(Problems.noisyQuadratic(new double[1], 1)), "stream", "page");
        refuses(() -> Solver.named("gd").withAudit(), "line-search, stochastic-fista");
        refuses(() -> Solver.named("line-search").withAudit().withCatalyst(), "no accuracy conditions");
    }

    @Test
    void impossibleSetsAndPointsAreRefused() {
        refuses(() -> Proximal.box(1, 0), "lower <= upper");
        refuses(() -> Proximal.l2Ball(-1), "radius");
        refuses(
                () -> Solver.auto()
                        .minimize(Objectives.withProximal(RIDGE, Proximal.box(new double[2], new double[2]))),
                "2 bounds");
        refuses(() -> Solver.auto().minimize(RIDGE, new double[2]), "2 entries");
        refuses(() -> Solver.auto().minimize(RIDGE, new double[] {0, Double.NaN, 0}), "NaN");
        refuses(() -> Objectives.of(0, x -> 0), "needs a variable");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "gd",
                "fista",
                "subgradient",
                "sgd",
                "svrg",
                "l-svrg",
                "saga",
                "sarah",
                "page",
                "katyusha",
                "catalyst-gd",
                "catalyst-svrg"
            })
    void aStepThatIsTooLongDivergesAndKeepsTheBestPoint(String name) {
        Result result = Solver.named(name).with("step", 1e4).minimize(RIDGE);
        assertThat(result.report().stop()).isEqualTo(Stop.DIVERGED);
        assertThat(result.report().objective())
                .isEqualTo(Problems.valueAt(RIDGE, result.point()))
                .isLessThanOrEqualTo(Problems.valueAt(RIDGE, new double[3]));
    }

    /** The curvature at the start is about 1e-4 of that at the optimum, so the probed step is far too long. */
    @ParameterizedTest
    @ValueSource(
            strings = {"svrg", "l-svrg", "saga", "sarah", "spider", "page", "katyusha", "catalyst-gd", "catalyst-svrg"})
    void aMisleadingProbeIsCorrected(String name) {
        Objective far = Objectives.mean(1, 20, (x, row, gradient) -> {
            double offset = x[0] - 20 - (row - 9.5) / 10;
            gradient[0] = offset / Math.hypot(1, offset);
            return Math.hypot(1, offset);
        });
        Result result = Solver.named(name).minimize(far);
        assertThat(result.point()[0]).as(result.report().toString()).isCloseTo(20, within(1e-4));
    }
}
