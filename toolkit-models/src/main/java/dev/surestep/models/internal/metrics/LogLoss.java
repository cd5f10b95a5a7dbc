package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.LogisticLoss;

/** The mean negative logarithm of the probability given to the right class. */
record LogLoss() implements Measure {
    @Override
    public boolean rises() {
        return false;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.hasProbabilities();
    }

    @Override
    public double of(Predictions predictions) {
        Readout readout = predictions.readout();
        if (readout.link() == Link.LOGISTIC && !readout.decision().isCalibrated()) {
            return predictions.meanLoss(new LogisticLoss().forClasses(readout.classes()));
        }
        double[] own = new double[readout.outputs()];
        return predictions.average(
                row -> -readout.logProbabilities(predictions.scoresOf(row, own))[(int) predictions.target(row)]);
    }
}
