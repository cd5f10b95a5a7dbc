package dev.surestep.models.internal.metrics;

import java.util.function.IntUnaryOperator;

/** The share of rows whose class is predicted right. A class that the model does not know counts as wrong. */
record Accuracy() implements Measure {
    @Override
    public boolean rises() {
        return true;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.classes() > 0;
    }

    @Override
    public boolean oftenTies() {
        return true;
    }

    @Override
    public double of(Predictions predictions) {
        IntUnaryOperator winners = predictions.winners();
        double right = 0;
        double total = 0;
        for (int row = 0; row < predictions.rows(); row++) {
            right += winners.applyAsInt(row) == predictions.target(row) ? predictions.weight(row) : 0;
            total += predictions.weight(row);
        }
        return right / total;
    }
}
