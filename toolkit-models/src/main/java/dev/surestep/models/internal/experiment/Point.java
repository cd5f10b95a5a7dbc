package dev.surestep.models.internal.experiment;

import java.util.stream.DoubleStream;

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
 */
public record Point(
        double iteration,
        double passes,
        double seconds,
        double objective,
        double stepSize,
        double gradientBatch,
        double functionBatch,
        double score) {
    static final int WIDTH = 8;

    static Point of(double[] numbers, int at) {
        return new Point(
                numbers[at],
                numbers[at + 1],
                numbers[at + 2],
                numbers[at + 3],
                numbers[at + 4],
                numbers[at + 5],
                numbers[at + 6],
                numbers[at + 7]);
    }

    public DoubleStream numbers() {
        return DoubleStream.of(iteration, passes, seconds, objective, stepSize, gradientBatch, functionBatch, score);
    }

    Point delayed(double delay) {
        return new Point(iteration, passes, seconds + delay, objective, stepSize, gradientBatch, functionBatch, score);
    }
}
