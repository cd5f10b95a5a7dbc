package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.LogisticLoss;
import java.util.Arrays;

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
        if (readout.link() == Link.LOGISTIC) {
            return predictions.meanLoss(new LogisticLoss().forClasses(readout.classes()));
        }
        int outputs = readout.outputs();
        return predictions.average(row -> -readout.link()
                .logProbabilities(Arrays.copyOfRange(predictions.scores(), row * outputs, (row + 1) * outputs))[
                (int) predictions.targets()[row]]);
    }
}
