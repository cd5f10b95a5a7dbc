package dev.surestep.models.internal.metrics;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * F1, the harmonic mean of precision and recall: that of the positive one of two classes, and otherwise the mean over the classes
 * that occur.
 */
record FScore() implements Measure {
    @Override
    public boolean rises() {
        return true;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.classes() > 0;
    }

    @Override
    public boolean oftenTies() {
        return true;
    }

    @Override
    public double of(Predictions predictions) {
        int classes = predictions.readout().classes();
        IntUnaryOperator winners = predictions.winners();
        double[] right = new double[classes];
        double[] named = new double[classes];
        for (int row = 0; row < predictions.rows(); row++) {
            if (predictions.knownWeight(row) > 0) {
                int winner = winners.applyAsInt(row);
                named[winner] += predictions.weight(row);
                named[(int) predictions.target(row)] += predictions.weight(row);
                right[winner] += winner == predictions.target(row) ? predictions.weight(row) : 0;
            }
        }
        return IntStream.range(0, classes)
                .filter(c -> named[c] > 0
                        && (classes > 2 || c == predictions.readout().positive()))
                .mapToDouble(c -> 2 * right[c] / named[c])
                .average()
                .orElse(Double.NaN);
    }
}
