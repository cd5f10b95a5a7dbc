package dev.surestep.models.internal.metrics;

import java.util.stream.IntStream;

/** The largest distance between the distributions of the two classes' scores. */
record KolmogorovSmirnov() implements RankMeasure {
    @Override
    public double of(Ranked ranked) {
        return IntStream.range(0, ranked.size())
                .mapToDouble(entry -> Math.abs(ranked.recall(entry) - ranked.falsePositiveRate(entry)))
                .max()
                .orElse(Double.NaN);
    }
}
