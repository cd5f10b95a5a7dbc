package dev.surestep.models.internal.network;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Loss;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** The yardstick of a network: the same prediction for every row. */
final class BestConstant {
    /** Standardised outputs lie well within this distance of 0. */
    private static final double REACH = 16;

    private static final int HALVINGS = 16;

    private BestConstant() {}

    /** Returns the least mean loss that constant outputs reach on some rows. */
    static double loss(Network network, int[] rows) {
        double total =
                Arrays.stream(rows).mapToDouble(network.examples()::weight).sum();
        Map<Double, Double> shares = new TreeMap<>();
        for (int row : rows) {
            shares.merge(network.examples().targets()[row], network.examples().weight(row) / total, Double::sum);
        }
        if (network.loss().isSoftmax()) {
            return shares.values().stream()
                    .mapToDouble(share -> -share * Math.log(share))
                    .sum();
        }
        return byBisection(network.loss(), shares);
    }

    /** Any other loss has one term for each output, so all outputs can be bisected at once. */
    private static double byBisection(Loss loss, Map<Double, Double> shares) {
        double[] outputs = new double[loss.outputs()];
        double[] slopes = new double[outputs.length];
        double least = Double.POSITIVE_INFINITY;
        for (int halving = 1; halving <= HALVINGS; halving++) {
            double mean = 0;
            double[] meanSlopes = new double[outputs.length];
            for (Map.Entry<Double, Double> target : shares.entrySet()) {
                mean += target.getValue() * loss.evaluate(outputs, 0, target.getKey(), slopes);
                Vectors.add(meanSlopes, target.getValue(), slopes);
            }
            least = mean < least ? mean : least;
            Vectors.add(
                    outputs,
                    -Math.scalb(REACH, -halving),
                    Arrays.stream(meanSlopes).map(Math::signum).toArray());
        }
        return least;
    }
}
