package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.loss.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Predictions beside outcomes, in bins of about equal weight. Equal predictions stay together. */
public final class Deciles {
    private static final int BINS = 10;

    private Deciles() {}

    /** Some rows, with their weight times their exposure, and their mean prediction and label. */
    public record Bin(int rows, double size, double predicted, double observed, double weight) {}

    /** Returns up to ten bins for two classes with probabilities, and for counts, amounts and shares; otherwise none. */
    public static List<Bin> of(Predictions predictions) {
        Readout readout = predictions.readout();
        boolean applies = readout.classes() > 0
                ? readout.classes() == 2 && readout.hasProbabilities()
                : readout.link() != Link.NONE;
        return applies ? of(predictions, BINS) : List.of();
    }

    /** Returns up to so many bins for a model with one score. */
    public static List<Bin> of(Predictions predictions, int count) {
        Readout readout = predictions.readout();
        boolean hasClasses = readout.classes() > 0;

        boolean isExposed = readout.link() == Link.LOG;
        IntToDoubleFunction key = row -> hasClasses
                ? readout.logOdds(predictions.scores().get(row))
                : predictions.scores().get(row) - (isExposed ? predictions.offset(row) : 0);
        IntToDoubleFunction size = row -> predictions.weight(row) * (isExposed ? Math.exp(predictions.offset(row)) : 1);
        int[] order = Sorting.by(
                IntStream.range(0, predictions.rows())
                        .filter(row -> predictions.knownWeight(row) > 0)
                        .toArray(),
                key);
        double total = Arrays.stream(order).mapToDouble(size).sum();
        List<Bin> bins = new ArrayList<>();
        double[] sums = new double[4];
        double reached = 0;
        for (int i = 0, first = 0; i < order.length; i++) {
            int row = order[i];
            double weight = predictions.weight(row);
            sums[0] += size.applyAsDouble(row);
            sums[1] += weight * (hasClasses ? predictions.probability(row) : predictions.mean(row));
            sums[2] += weight * (!hasClasses ? predictions.target(row) : predictions.isPositive(row) ? 1 : 0);
            sums[3] += weight;
            boolean isFull =
                    Math.floor((reached + sums[0]) / total * count + 1e-9) > Math.floor(reached / total * count + 1e-9);
            // Taking an offset off again leaves a rounding error, which must not part equal predictions.
            if (i + 1 == order.length || (isFull && key.applyAsDouble(order[i + 1]) > key.applyAsDouble(row) + 1e-12)) {
                bins.add(new Bin(i + 1 - first, sums[0], sums[1] / sums[3], sums[2] / sums[3], sums[3]));
                first = i + 1;
                reached += sums[0];
                Arrays.fill(sums, 0);
            }
        }
        return bins;
    }
}
