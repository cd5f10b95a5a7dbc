package dev.surestep.models.internal.experiment;

import dev.surestep.core.StepControl;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.driver.SearchStep;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a run's trace.
 *
 * @param iteration the iterations so far
 * @param passes the passes so far
 * @param seconds the seconds so far
 * @param objective the objective on all rows
 * @param stepSize the step size
 * @param gradientBatch the rows behind the gradient
 * @param functionBatch the rows behind the values
 * @param score a network's accuracy or RMSE; NaN for a linear model
 * @param control what an adaptive search did in this iteration
 */
public record Point(
        double iteration,
        double passes,
        double seconds,
        double objective,
        double stepSize,
        double gradientBatch,
        double functionBatch,
        double score,
        @Nullable StepControl control) {
    private static final int WIDTH = 8;

    static void put(Archive archive, String name, List<Point> points) {
        archive.putNumbers(name, points.stream().flatMapToDouble(Point::numbers).toArray());
        archive.putTexts(
                name + ".control",
                points.stream().map(point -> SearchStep.cells(point.control)).toList());
    }

    static List<Point> read(Archive archive, String name) {
        List<String> controls = archive.texts(name + ".control");
        double[] all = archive.numbers(name, (long) WIDTH * controls.size());
        return IntStream.range(0, controls.size())
                .mapToObj(i -> {
                    double[] at = Arrays.copyOfRange(all, WIDTH * i, WIDTH * (i + 1));
                    return new Point(
                            at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7], SearchStep.parse(controls.get(i)));
                })
                .toList();
    }

    public DoubleStream numbers() {
        return DoubleStream.of(iteration, passes, seconds, objective, stepSize, gradientBatch, functionBatch, score);
    }

    Point delayed(double delay) {
        return new Point(
                iteration, passes, seconds + delay, objective, stepSize, gradientBatch, functionBatch, score, control);
    }
}
