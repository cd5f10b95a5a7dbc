package dev.surestep.models.internal.metrics;

import java.util.stream.IntStream;

/** The largest distance between the distributions of the two classes' scores. */
record KolmogorovSmirnov() implements Measure {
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
        return IntStream.range(0, ranked.size())
                .mapToDouble(entry -> Math.abs(ranked.recall(entry) - ranked.falsePositiveRate(entry)))
                .max()
                .orElse(Double.NaN);
    }
}
