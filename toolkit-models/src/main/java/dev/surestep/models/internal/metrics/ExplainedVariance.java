package dev.surestep.models.internal.metrics;

import java.util.function.DoubleUnaryOperator;

/** R², the share of the labels' variance that the predictions explain. */
record ExplainedVariance() implements Measure {
    @Override
    public boolean rises() {
        return true;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.classes() == 0;
    }

    @Override
    public double of(Predictions predictions) {
        return 1 - Math.pow(new RootMeanSquaredError().of(predictions) / spread(predictions), 2);
    }

    @Override
    public double ofFold(Predictions fold) {
        return new RootMeanSquaredError().ofFold(fold);
    }

    @Override
    public DoubleUnaryOperator pooling(Predictions all) {
        double spread = spread(all);
        return mean -> 1 - mean / spread / spread;
    }

    /** Returns NaN for equal labels. Measured from one of them, they have a spread of exactly zero. */
    private static double spread(Predictions predictions) {
        double first = predictions.target(0);
        double mean = first + predictions.average(row -> predictions.target(row) - first);
        double spread = predictions.rootMeanSquare(row -> predictions.target(row) - mean);
        return spread > 0 ? spread : Double.NaN;
    }
}
