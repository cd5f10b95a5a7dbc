package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.term.Axis;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How much less the rows of a group, such as a customer's, tell about a term than independent rows would. Without this a curve would learn
 * each customer by heart. It is the design effect of a survey, for each variable: the variance of the slopes' sums over its bins when whole
 * groups are drawn, over that when rows are.
 */
final class Dependence {
    private static final int BINS = 16;

    private Dependence() {}

    /** Gives each curve's groups of components their {@link Group#dependence}, from a random sample of rows and the group of each. */
    static void measure(Draft draft, Examples sample, double[] owners, Loss loss) {
        int[] order = Sorting.by(RowPicker.range(owners.length), row -> owners[row]);
        double[][] slopes = centredSlopes(draft, sample, loss);
        double[][] values = Covariate.values(
                draft.effects.stream().map(effect -> effect.variables().get(0)).toList(),
                sample.matrix(),
                RowPicker.range(owners.length));
        for (int e = 0; e < values.length; e++) {
            Axis axis = draft.effects.get(e).margins.get(0).axis;
            int count = axis.isOrdered() ? Math.min(BINS, axis.slots()) : axis.slots();
            int[] bins = Arrays.stream(values[e])
                    .mapToInt(value -> (int) (Math.round(axis.position(value)) * count / axis.slots()))
                    .toArray();
            double[] shares = new double[count];
            Arrays.stream(bins).forEach(bin -> shares[bin] += 1.0 / bins.length);
            ToDoubleFunction<IntToDoubleFunction> variance = owner -> Arrays.stream(slopes)
                    .mapToDouble(own -> sumOfSquares(order, owner, own, bins, shares))
                    .sum();
            double excess = variance.applyAsDouble(row -> owners[row]) / variance.applyAsDouble(row -> row) - 1;
            draft.effects.get(e).groups.forEach(group -> group.dependence = excess > 0 ? excess / owners.length : 0);
        }
    }

    /** Returns, for each output, the rows' weighted slopes at the intercepts, less their mean. */
    private static double[][] centredSlopes(Draft draft, Examples sample, Loss loss) {
        double[][] slopes = new double[draft.outputs][sample.targets().length];
        for (int row = 0; row < sample.targets().length; row++) {
            double[] own = draft.intercepts.clone();
            own[0] += sample.offsets() == null ? 0 : sample.offsets()[row];
            loss.evaluate(own, 0, sample.targets()[row], own);
            for (int c = 0; c < own.length; c++) {
                slopes[c][row] = sample.weight(row) > 0 ? sample.weight(row) * own[c] : 0;
            }
        }
        double total = IntStream.range(0, sample.targets().length)
                .mapToDouble(sample::weight)
                .sum();
        for (double[] own : slopes) {
            double mean = Vectors.sum(own) / total;
            Arrays.setAll(own, row -> own[row] - mean * sample.weight(row));
        }
        return slopes;
    }

    /** Returns the sum, over the owners and the bins, of the squared slope along a bin's centred indicator. */
    private static double sumOfSquares(
            int[] order, IntToDoubleFunction owner, double[] slopes, int[] bins, double[] shares) {
        double concentration = Vectors.squaredNorm(shares);
        double[] inBin = new double[shares.length];
        double squares = 0;
        for (int from = 0, to = 0; from < order.length; from = to) {
            double sum = 0;
            for (; to < order.length && owner.applyAsDouble(order[to]) == owner.applyAsDouble(order[from]); to++) {
                inBin[bins[order[to]]] += slopes[order[to]];
                sum += slopes[order[to]];
            }
            squares += sum * sum * concentration;
            for (int at = from; at < to; at++) {
                int bin = bins[order[at]];
                squares += inBin[bin] * (inBin[bin] - 2 * shares[bin] * sum);
                inBin[bin] = 0;
            }
        }
        return squares;
    }
}
