package dev.surestep.models.internal.metrics;

import java.util.stream.IntStream;

/** The mean of the precisions at which the positive rows are found, without interpolation. */
record AveragePrecision() implements Measure {
    @Override
    public boolean rises() {
        return true;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.classes() == 2;
    }

    @Override
    public boolean oftenTies() {
        return true;
    }

    @Override
    public double of(Predictions predictions) {
        Ranked ranked = predictions.ranked();
        return ranked.size() == 0
                ? Double.NaN
                : IntStream.range(0, ranked.size())
                        .mapToDouble(
                                entry -> (ranked.recall(entry) - ranked.recall(entry - 1)) * ranked.precision(entry))
                        .sum();
    }
}
