package dev.surestep.models.internal.metrics;

import java.util.stream.IntStream;

/** The mean of the precisions at which the positive rows are found, without interpolation. */
record AveragePrecision() implements RankMeasure {
    @Override
    public double of(Ranked ranked) {
        return ranked.size() == 0
                ? Double.NaN
                : IntStream.range(0, ranked.size())
                        .mapToDouble(
                                entry -> (ranked.recall(entry) - ranked.recall(entry - 1)) * ranked.precision(entry))
                        .sum();
    }
}
