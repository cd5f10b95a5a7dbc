package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Result;
import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class SameDiffObjectiveTest {
    private static final int ROWS = 40;

    private final double[] inputs = new Random(1).doubles(2 * ROWS, -1, 1).toArray();
    private final double[] targets = IntStream.range(0, ROWS)
            .mapToDouble(row -> 3 * inputs[2 * row] - inputs[2 * row + 1])
            .toArray();
    private final INDArray x = Nd4j.createFromArray(inputs).reshape(ROWS, 2).dup('f');
    private final INDArray y = Nd4j.createFromArray(targets).reshape(ROWS, 1);
    private final SameDiff graph = SameDiff.create();

    SameDiffObjectiveTest() {
        SDVariable error = graph.placeHolder("x", DataType.FLOAT, -1, 2)
                .mmul(graph.var("w", Nd4j.zeros(DataType.FLOAT, 2, 1)))
                .sub(graph.placeHolder("y", DataType.FLOAT, -1, 1));
        graph.var("unused", Nd4j.ones(DataType.FLOAT, 1));
        graph.math.square("loss", error).mean("mean");
    }

    @Test
    void trainsTheGraphOnlyWhenAsked() {
        SameDiffObjective objective = SameDiffObjective.of(graph, "loss", Map.of("x", x, "y", y));

        Result result = Solver.auto().withMaxPasses(30).minimize(objective, objective.point());

        assertThat(objective.point()).containsExactly(1, 0, 0);
        objective.assign(result.point());
        assertThat(graph.getArrForVarName("w").toDoubleVector()).containsExactly(new double[] {3, -1}, within(1e-3));
    }

    @Test
    void estimatesTheVarianceWithoutBias() {
        Objective objective = SameDiffObjective.of(graph, "loss", Map.of("x", x, "y", y));
        Objective exact = Objectives.mean(3, ROWS, (point, row, gradient) -> {
            gradient[1] = -2 * targets[(int) row] * inputs[2 * (int) row];
            gradient[2] = -2 * targets[(int) row] * inputs[2 * (int) row + 1];
            return 0;
        });

        double[] origin = new double[3];
        Sample oneRowInEachPart = new Sample(1, 0, 4);
        double mean = IntStream.range(0, 10)
                .mapToDouble(seed ->
                        objective.gradient(origin, new Sample(seed, 0, 18)).gradientVariance())
                .average()
                .orElseThrow();

        assertThat(objective.gradient(origin, oneRowInEachPart).gradientVariance())
                .isCloseTo(exact.gradient(origin, oneRowInEachPart).gradientVariance(), withinPercentage(1e-3));
        // Thirty degrees of freedom leave a standard error of a quarter.
        assertThat(mean).isCloseTo(exact.gradient(origin, Sample.all(ROWS)).gradientVariance(), withinPercentage(50));
    }

    @Test
    void refusesWhatDoesNotSuitTheGraph() {
        refuses("los", Map.of("x", x, "y", y), "did you mean loss");
        refuses("mean", Map.of("x", x, "y", y), "one loss for each row");
        refuses("loss", Map.of("x", x), "cannot compute 'loss'");
        refuses("loss", Map.of("x", x, "w", y), "'w' is not a placeholder");
        refuses("loss", Map.of("x", x, "y", Nd4j.zeros(3, 1)), "{x=40, y=3}");
        refuses("loss", Map.of("x", x, "y", y.div(0)), "NaN or infinity");
    }

    private void refuses(String loss, Map<String, INDArray> data, String message) {
        assertThatThrownBy(() -> SameDiffObjective.of(graph, loss, data))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
