package dev.surestep.models.internal.loss;

import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The best constant score under a loss with one output. */
public final class Intercept {
    private static final int MOST_STEPS = 200;

    private Intercept() {}

    /** Finds where the mean slope is 0 by Newton's steps, within a bracket that is widened or halved where they fail. */
    public static double best(
            Loss loss,
            int rows,
            IntToDoubleFunction targets,
            IntToDoubleFunction weights,
            IntToDoubleFunction offsets) {
        double total = IntStream.range(0, rows).mapToDouble(weights).sum();
        ToDoubleFunction<IntToDoubleFunction> mean = term -> IntStream.range(0, rows)
                .mapToDouble(row -> weights.applyAsDouble(row) == 0
                        ? 0
                        : weights.applyAsDouble(row) / total * term.applyAsDouble(row))
                .sum();
        double label = mean.applyAsDouble(targets);
        double start = loss.classifies() ? 0 : loss.link().score(label);
        double point = (Double.isFinite(start) ? start : 0) - mean.applyAsDouble(offsets);
        double scale = loss.classifies() || loss.link() != Link.NONE
                ? 1
                : mean.applyAsDouble(row -> Math.abs(targets.applyAsDouble(row) - offsets.applyAsDouble(row) - label));
        double reach = scale;
        double low = Double.NEGATIVE_INFINITY;
        double high = Double.POSITIVE_INFINITY;
        double[] slopes = new double[1];
        for (int step = 0; step < MOST_STEPS && high - low > 1e-11 * scale; step++) {
            double slope = 0;
            double curvature = 0;
            for (int row = 0; row < rows; row++) {
                double weight = weights.applyAsDouble(row);
                if (weight > 0) {
                    double score = point + offsets.applyAsDouble(row);
                    slopes[0] = score;
                    loss.evaluate(slopes, 0, targets.applyAsDouble(row), slopes);
                    slope += weight * slopes[0];
                    curvature += weight * loss.curvature(score, slopes[0], targets.applyAsDouble(row), 0);
                }
            }
            double newton = point - slope / curvature;
            if (slope == 0 || Math.abs(newton - point) <= 1e-11 * scale) {
                break;
            }
            low = slope < 0 ? point : low;
            high = slope < 0 ? high : point;
            boolean isOpen = Double.isInfinite(high - low);
            point = newton > low && newton < high && Math.abs(newton - point) <= reach
                    ? newton
                    : isOpen ? point - Math.copySign(reach, slope) : low / 2 + high / 2;
            reach *= isOpen ? 2 : 1;
        }
        return point;
    }
}
