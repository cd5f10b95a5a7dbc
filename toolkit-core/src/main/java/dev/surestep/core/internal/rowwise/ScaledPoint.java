package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;

/** Without L1 all weights follow one linear rule, so x = scale·base − owed·drift, and a step changes two numbers. */
final class ScaledPoint implements DeferredPoint {
    private static final double LEAST_SCALE = 1e-50;

    private final double[] base;
    private final double[] drift;
    private final double stepSize;
    private final double decay;
    private final double interceptDecay;
    private final int weights;
    private final int window;
    private final double[] scores;
    private double scale = 1;
    private double owed;
    private int steps;

    ScaledPoint(double[] x, double[] drift, double stepSize, Ridge ridge, LinearRows rows, int window) {
        base = x;
        this.drift = drift;
        this.stepSize = stepSize;
        this.window = window;
        decay = 1 - stepSize * ridge.strength();
        interceptDecay = 1 - stepSize * ridge.pull();
        weights = rows.columns() * rows.outputs();
        scores = new double[rows.outputs()];
    }

    /** Returns whether the scale stays far from underflow for a number of steps. */
    static boolean lasts(int steps, double stepSize, Ridge ridge) {
        return Math.pow(1 - stepSize * ridge.strength(), steps) > LEAST_SCALE;
    }

    @Override
    public double[] scores(Row row) {
        for (int output = 0; output < scores.length; output++) {
            scores[output] = row.score(scale, base, -owed, drift, output);
        }
        return scores;
    }

    @Override
    public void push(Row row, double factor, double kept, double[] slopes, int at) {
        // The step multiplies x by its decay, which the push must not feel; nor may the drift's change reach back.
        row.addTo(base, (kept * owed - stepSize * factor / decay) / scale, slopes, at);
        if (kept != 0) {
            row.addTo(drift, kept, slopes, at);
        }
        for (int j = weights; j < base.length; j++) {
            base[j] -= stepSize * factor * slopes[at + j - weights] * (1 / interceptDecay - 1 / decay) / scale;
        }
    }

    @Override
    public void advance() {
        double nextScale = decay * scale;
        double nextOwed = decay * owed + stepSize;
        for (int j = weights; j < base.length; j++) {
            double intercept = interceptDecay * (scale * base[j] - owed * drift[j]) - stepSize * drift[j];
            base[j] = (intercept + nextOwed * drift[j]) / nextScale;
        }
        scale = nextScale;
        owed = nextOwed;
        if (++steps == window) {
            settled();
        }
    }

    @Override
    public double[] settled() {
        for (int j = 0; j < base.length; j++) {
            base[j] = scale * base[j] - owed * drift[j];
        }
        scale = 1;
        owed = 0;
        steps = 0;
        return base;
    }
}
