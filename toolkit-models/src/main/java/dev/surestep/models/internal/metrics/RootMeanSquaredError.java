package dev.surestep.models.internal.metrics;

import java.util.function.DoubleUnaryOperator;

/** The root of the mean squared error. */
record RootMeanSquaredError() implements Measure {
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
        return predictions.rootMeanSquare(row -> predictions.mean(row) - predictions.target(row));
    }

    @Override
    public double ofFold(Predictions fold) {
        double error = of(fold);
        return error * error;
    }

    @Override
    public DoubleUnaryOperator pooling(Predictions all) {
        return mean -> Math.sqrt(Math.max(0, mean));
    }
}
