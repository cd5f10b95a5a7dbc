package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cases in which a gap could be claimed that was never proved. */
class CertificateTest {
    /** The loss is ((w₀ − 3)² + (w₁ − 4)²) / 4, which is 6.25 at the start. */
    private static final Dataset ROWS = Dataset.of(new double[][] {{1, 0}, {0, 1}}, new double[] {3, 4});

    private static final Trainer<Regressor> TRAINER = Trainer.squared().withIntercept(false);

    /** A disc as a user would write it, whose test allows nothing for the rounding of its projection. */
    private record StrictDisc(double radius) implements Proximal {
        @Override
        public double value(double[] x) {
            return Math.hypot(x[0], x[1]) <= radius ? 0 : Double.POSITIVE_INFINITY;
        }

        @Override
        public void apply(double[] x, double stepSize) {
            double factor = Math.min(1, radius / Math.hypot(x[0], x[1]));
            x[0] *= factor;
            x[1] *= factor;
        }
    }

    @Test
    void aProjectionThatRoundsOutsideItsSetProvesNothingFalse() {
        for (int step = 1; step <= 40; step++) {
            double radius = step / 10.0;
            double optimum = Math.pow(5 - radius, 2) / 4 + 0.01 / 2 * radius * radius;
            Report report = TRAINER.withL2(0.01)
                    .withProximal(new StrictDisc(radius))
                    .withSolver(Solver.auto().withMaxPasses(100))
                    .fit(ROWS)
                    .report();
            assertThat(report.relativeGap().orElseThrow())
                    .as("radius %s: %s", radius, report)
                    .isGreaterThanOrEqualTo(1 - optimum / report.objective() - 1e-14);
        }
    }

    @Test
    void aPenaltySoWeakThatTheBoundOverflowsDoesNotCertifyTheStart() {
        Regressor model = TRAINER.withL2(1e-310).fit(ROWS);
        assertThat(model.weights()[0]).containsExactly(new double[] {3, 4}, within(1e-6));
    }

    @Test
    void aCheckpointDoesNotCarryItsBoundToAnotherConstraint(@TempDir Path folder) {
        Trainer<Regressor> saving = TRAINER.withSolver(Solver.auto().withCheckpoint(folder.resolve("checkpoint")));
        saving.withProximal(Proximal.l2Ball(1)).fit(ROWS);
        assertThat(saving.withProximal(Proximal.l2Ball(1)).fit(ROWS).report().stop())
                .isEqualTo(Stop.CONVERGED);
        assertThatThrownBy(() -> saving.withProximal(Proximal.l2Ball(2)).fit(ROWS))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("its constraint is l2Ball(1), but this run's is l2Ball(2)");
    }

    @Test
    void eachConstraintHasItsOwnProvenance() {
        assertThat(Stream.of(
                                Proximal.box(0, 1),
                                Proximal.box(0, 2),
                                Proximal.box(new double[2], new double[] {1, 2}),
                                Proximal.box(new double[2], new double[] {2, 1}),
                                Proximal.l1Ball(1),
                                Proximal.l1Ball(2),
                                Proximal.simplex())
                        .map(set ->
                                TRAINER.withProximal(set).fit(ROWS).provenance().get("constraint")))
                .doesNotHaveDuplicates()
                .noneMatch(description -> description.contains("Lambda"));
    }
}
