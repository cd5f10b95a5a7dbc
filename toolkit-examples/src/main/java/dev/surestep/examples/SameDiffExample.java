package dev.surestep.examples;

import dev.surestep.core.Result;
import dev.surestep.core.Solver;
import dev.surestep.models.SameDiffObjective;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Trains a SameDiff graph of your own: here the curve y = height·exp(−rate·t), fitted to noisy measurements. */
public final class SameDiffExample {
    private SameDiffExample() {}

    /** Takes no arguments. */
    public static void main(String[] arguments) {
        Random random = new Random(1);
        double[] times = random.doubles(500, 0, 4).toArray();
        double[] measured = Arrays.stream(times)
                .map(time -> 5 * Math.exp(-0.7 * time) + 0.02 * random.nextGaussian())
                .toArray();

        SameDiff graph = SameDiff.create();
        SDVariable t = graph.placeHolder("t", DataType.DOUBLE, -1);
        SDVariable y = graph.placeHolder("y", DataType.DOUBLE, -1);
        SDVariable height = graph.var("height", Nd4j.createFromArray(1.0));
        SDVariable rate = graph.var("rate", Nd4j.createFromArray(1.0));
        // One loss for each row: Surestep takes the mean.
        graph.math.square("loss", graph.math.exp(t.mul(rate).neg()).mul(height).sub(y));

        Map<String, INDArray> data = Map.of("t", Nd4j.createFromArray(times), "y", Nd4j.createFromArray(measured));
        SameDiffObjective objective = SameDiffObjective.of(graph, "loss", data);
        Result result = Solver.auto().minimize(objective, objective.point());
        objective.assign(result.point());

        System.out.println(result.report());
        System.out.printf(
                Locale.ROOT,
                "height %.2f, rate %.2f%n",
                height.getArr().getDouble(0),
                rate.getArr().getDouble(0));
    }
}
