package dev.surestep.models.internal.inference;

import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.task.Task;
import java.util.stream.IntStream;

/** The weighted sum of a task's losses at some coefficients, with its derivatives by them. */
final class Derivatives {
    /** A number for each pair of a row's scores. */
    @FunctionalInterface
    private interface PairFactor {
        double of(int row, int a, int b);
    }

    final WideVector gradient;

    private final Task task;
    private final Loss loss;
    private final Design design;
    private final int outputs;
    private final double[] scores;
    private final double[] slopes;
    private final WideVector value = new WideVector(1);

    Derivatives(Task task, Design design, double[] coefficients) {
        this.task = task;
        this.design = design;
        loss = task.loss();
        outputs = loss.outputs();
        scores = new double[task.table().rows() * outputs];
        slopes = new double[scores.length];
        gradient = new WideVector(coefficients.length);
        double[] offsets = task.table().totalOffsets();
        design.forRows(row -> add(row, coefficients, offsets == null ? 0 : offsets[row]));
    }

    private void add(int row, double[] coefficients, double offset) {
        WideVector sums = new WideVector(outputs);
        for (int c = 0; c < outputs; c++) {
            sums.high[c] = offset;
            for (int k = 0; k < design.count; k++) {
                sums.add(c, coefficients[c * design.width + design.columns[k]], 0, design.values[k]);
            }
            scores[row * outputs + c] = sums.get(c);
        }
        double weight = task.table().weight(row);
        value.add(0, weight, 0, loss.evaluate(scores, row * outputs, task.targets()[row], slopes));
        for (int c = 0; c < outputs; c++) {
            for (int k = 0; k < design.count; k++) {
                gradient.add(c * design.width + design.columns[k], weight * slope(row, c), 0, design.values[k]);
            }
        }
    }

    double value() {
        return value.get(0);
    }

    WideGram hessian() {
        return gram((row, a, b) -> loss.isSoftmax()
                ? softmaxCurvature(row, a, b)
                : loss.curvature(scores[row * outputs + a], slope(row, a), task.targets()[row], a));
    }

    /** Returns Fisher's information: the Hessian's mean over the labels that the model predicts. */
    WideGram information() {
        return loss.isSoftmax() ? hessian() : gram((row, a, b) -> expectedCurvature(row, a));
    }

    /** Returns the sum of each row's gradient times itself, the middle of the sandwich formula. */
    WideGram gradientProducts() {
        return gram((row, a, b) -> task.table().weight(row) * slope(row, a) * slope(row, b));
    }

    /** Returns Pearson's χ² for a loss with one score. */
    double pearson() {
        return IntStream.range(0, task.table().rows())
                .filter(row -> slope(row, 0) != 0)
                .mapToDouble(
                        row -> task.table().weight(row) * slope(row, 0) * slope(row, 0) / expectedCurvature(row, 0))
                .sum();
    }

    /** Only the softmax ties its scores together, so other losses leave the blocks off the diagonal at 0. */
    private WideGram gram(PairFactor factor) {
        WideGram gram = new WideGram(outputs, design.width);
        design.forRows(row -> {
            for (int a = 0; a < outputs; a++) {
                for (int b = loss.isSoftmax() ? 0 : a; b <= a; b++) {
                    gram.add(a, b, task.table().weight(row) * factor.of(row, a, b), design);
                }
            }
        });
        return gram;
    }

    private double slope(int row, int output) {
        return slopes[row * outputs + output];
    }

    private double expectedCurvature(int row, int output) {
        return loss.expectedCurvature(scores[row * outputs + output], slope(row, output), task.targets()[row], output);
    }

    private double softmaxCurvature(int row, int a, int b) {
        double miss = Math.abs(slope(row, a));
        return a == b ? miss * (1 - miss) : -probability(row, a) * probability(row, b);
    }

    private double probability(int row, int output) {
        return slope(row, output) + (output == task.targets()[row] ? 1 : 0);
    }
}
