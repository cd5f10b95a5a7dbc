package dev.surestep.models.internal.metrics;

/** The mean absolute error. */
record MeanAbsoluteError() implements Measure {
    @Override
    public boolean rises() {
        return false;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.classes() == 0;
    }

    @Override
    public double of(Predictions predictions) {
        return predictions.average(row -> Math.abs(predictions.mean(row) - predictions.target(row)));
    }
}
