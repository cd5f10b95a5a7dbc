package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Proximal;
import dev.surestep.core.Result;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A researcher's way in: a trainer's objective, an update rule, and experiments on any objective. */
class OwnSolverTest {
    private static final Dataset DATA = Blobs.of(300, 5, 1, 1, 2, 3).dataset();
    private static final Trainer<Classifier> RIDGE = Trainer.logistic().withL2(0.5);

    private static final Solver DESCENT = Solver.of("descent", () -> (x, oracle) -> {
        double[] gradient = oracle.gradient(x, oracle.sample(oracle.rows())).gradient();
        Arrays.setAll(x, j -> x[j] - 0.1 * gradient[j]);
        return x;
    });

    static Stream<Trainer<?>> trainers() {
        return Stream.of(
                RIDGE,
                Trainer.hinge(),
                Trainer.squared().withL1(0.01),
                RIDGE.withL2(1e-3).withHiddenLayers(4));
    }

    @ParameterizedTest
    @MethodSource("trainers")
    void solvingATrainersObjectiveGivesItsModelEachTime(Trainer<?> trainer) {
        Model fitted = trainer.fit(DATA);
        try (TrainingObjective<?> objective = trainer.objective(DATA)) {
            for (int run = 0; run < 2; run++) {
                Model model = objective.model(Solver.auto().minimize(objective, objective.start()));
                assertThat(model.scores(DATA)).isDeepEqualTo(fitted.scores(DATA));
                assertThat(model.report().relativeGap())
                        .isEqualTo(fitted.report().relativeGap());
            }
        }
    }

    @Test
    void anOwnSolverGetsTheCertificate() {
        double optimum = RIDGE.fit(DATA).report().objective();
        try (TrainingObjective<Classifier> objective = RIDGE.objective(DATA)) {
            Result result = DESCENT.minimize(objective, objective.start());
            assertThat(List.of(
                            objective.model(result), RIDGE.withSolver(DESCENT).fit(DATA)))
                    .allSatisfy(model -> {
                        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
                        assertThat(model.report().objective()).isCloseTo(optimum, withinPercentage(1e-4));
                        assertThat(model.provenance()).containsEntry("solver", "descent");
                    });
        }
    }

    @Test
    void anotherProximalTermIsNotCertifiedAsTheTrainersOwn() {
        try (TrainingObjective<Classifier> objective = RIDGE.objective(DATA)) {
            Result result = Solver.auto().minimize(Objectives.withProximal(objective, Proximal.l1(0.1)));
            assertThat(result.report().stop()).isEqualTo(Stop.SMALL_GRADIENT);
            assertThat(result.report().relativeGap()).isEmpty();
        }
    }

    @Test
    void misuseOfAnObjectiveIsRefused() {
        TrainingObjective<Classifier> objective = RIDGE.withHiddenLayers(4).objective(DATA);
        double[] start = objective.start();
        assertThatThrownBy(() -> objective.value(new double[1], Sample.all(1))).isInstanceOf(BadInputException.class);
        assertThatThrownBy(() -> objective.value(start, Sample.all(301))).isInstanceOf(BadInputException.class);
        objective.close();
        assertThatThrownBy(() -> objective.gradient(start, Sample.all(1))).hasMessage("the objective is closed");
    }

    @Test
    void anExperimentRanksSolversOnAnyObjectiveAndKnowsItAgain(@TempDir Path folder) {
        Experiment experiment = Experiment.of(DESCENT, Solver.auto());
        try (TrainingObjective<Classifier> objective = RIDGE.objective(DATA)) {
            Experiment both = experiment
                    .withProblem("bowl", bowl(1), new double[2])
                    .withProblem("logistic", objective, objective.start());
            assertThat(both.run(folder))
                    .extracting(run -> run.report().orElseThrow().stop())
                    .containsExactly(Stop.SMALL_GRADIENT, Stop.SMALL_GRADIENT, Stop.CONVERGED, Stop.CONVERGED);
            assertThat(folder.resolve("report.html"))
                    .content()
                    .contains("2 variables, a deterministic function", "F at the start", "certified to", "<svg");
            assertThatThrownBy(() -> experiment
                            .withProblem("bowl", bowl(2), new double[2])
                            .withProblem("logistic", objective, objective.start())
                            .run(folder))
                    .hasMessageContaining("another experiment");
        }
        assertThatThrownBy(() ->
                        experiment.withProblem("bowl", bowl(1), new double[3]).run())
                .hasMessageStartingWith("bowl: the start");
    }

    private static Objective bowl(double centre) {
        return Objectives.of(2, (x, gradient) -> {
            gradient[0] = x[0] - centre;
            gradient[1] = 3 * x[1];
            return gradient[0] * gradient[0] / 2 + 1.5 * x[1] * x[1];
        });
    }
}
