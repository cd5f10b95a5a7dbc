package dev.surestep.models.internal.metrics;

/** The mean squared error of the probability of one of two classes. */
record BrierScore() implements Measure {
    @Override
    public boolean rises() {
        return false;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.classes() == 2 && readout.hasProbabilities();
    }

    @Override
    public double of(Predictions predictions) {
        return predictions.average(
                row -> Predictions.square(predictions.probability(row) - (predictions.isPositive(row) ? 1 : 0)));
    }
}
