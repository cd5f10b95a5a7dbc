package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Values at the ends of their ranges. */
class ExtremesTest {
    @ParameterizedTest
    @ValueSource(doubles = {1e-200, 1e200})
    void aGradientWhoseSquareIsOutOfRangeIsNotTakenForSmall(double slope) {
        Objective unbounded = Objectives.of(1, (x, gradient) -> {
            gradient[0] = slope;
            return slope * x[0];
        });
        Report report = Solver.named("gd").withMaxPasses(20).minimize(unbounded).report();
        assertThat(report.stop().isSuccess()).as(report.toString()).isFalse();
    }

    @Test
    void aHugePointIsProjectedOntoTheSurfaceOfABall() {
        double[] x = {3e200, -4e200};
        Proximal.l2Ball(5).apply(x, 1);
        assertThat(x).containsExactly(new double[] {3, -4}, within(1e-14));
    }

    @Test
    void aSamplePastTheLastRowIsRefused() {
        assertThatThrownBy(() -> new Sample(1, 1, 11).rowsOf(10))
                .isInstanceOf(BadInputException.class)
                .hasMessage("a sample reaches position 11, but there are 10 rows");
    }

    @Test
    void aCheckpointMayNeverBeDue(@TempDir Path folder) {
        Result result = Solver.auto()
                .withCheckpoint(folder.resolve("checkpoint"), ChronoUnit.FOREVER.getDuration())
                .minimize(Objectives.of(1, x -> Math.pow(x[0] - 2, 2)));
        assertThat(result.point()[0]).isCloseTo(2, within(1e-4));
    }
}
