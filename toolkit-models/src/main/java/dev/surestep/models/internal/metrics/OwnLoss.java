package dev.surestep.models.internal.metrics;

import java.util.Objects;

/** The mean of the loss that the model was trained with. */
record OwnLoss() implements Measure {
    @Override
    public boolean rises() {
        return false;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.loss() != null;
    }

    @Override
    public double of(Predictions predictions) {
        return predictions.meanLoss(Objects.requireNonNull(predictions.readout().loss()));
    }
}
