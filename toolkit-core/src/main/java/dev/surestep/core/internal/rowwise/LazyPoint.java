package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;

/** Each variable takes its outstanding steps in closed form when a row next needs it. */
final class LazyPoint implements DeferredPoint {
    private final double[] x;
    private final double stepSize;
    private final double[] drift;
    private final double threshold;
    private final double decay;
    private final double interceptDecay;
    private final int outputs;
    private final int weights;
    /** The steps that each column has taken. */
    private final int[] taken;
    /** decay^k, and η times the sum of the powers below k. */
    private final double[] powers;

    private final double[] sums;
    private int now;

    LazyPoint(double[] x, double[] drift, double stepSize, Ridge ridge, double l1, LinearRows rows, int window) {
        this.x = x;
        this.drift = drift;
        this.stepSize = stepSize;
        threshold = l1;
        decay = 1 - stepSize * ridge.strength();
        interceptDecay = 1 - stepSize * ridge.pull();
        outputs = rows.outputs();
        weights = rows.columns() * outputs;
        taken = new int[rows.columns()];
        powers = new double[window + 1];
        sums = new double[powers.length];
        powers[0] = 1;
        for (int k = 1; k < powers.length; k++) {
            powers[k] = powers[k - 1] * decay;
            sums[k] = sums[k - 1] * decay + stepSize;
        }
    }

    @Override
    public double[] scores(Row row) {
        for (int e = 0; e < row.stored; e++) {
            update(row.columns[e]);
        }
        return row.scores(x);
    }

    @Override
    public void push(Row row, double factor, double kept, double[] slopes, int at) {
        if (kept != 0) {
            row.addTo(drift, kept, slopes, at);
        }
        // The step multiplies x by its decay, which the push must not feel.
        row.addTo(x, -stepSize * factor / decay, slopes, at);
        for (int j = weights; j < x.length; j++) {
            x[j] -= stepSize * factor * slopes[at + j - weights] * (1 / interceptDecay - 1 / decay);
        }
    }

    @Override
    public void advance() {
        for (int j = weights; j < x.length; j++) {
            x[j] = interceptDecay * x[j] - stepSize * drift[j];
        }
        if (++now == powers.length - 1) {
            settled();
        }
    }

    @Override
    public double[] settled() {
        for (int column = 0; column < taken.length; column++) {
            update(column);
            taken[column] = 0;
        }
        now = 0;
        return x;
    }

    private void update(int column) {
        int steps = now - taken[column];
        taken[column] = now;
        if (outputs == 1) {
            x[column] = after(steps, x[column], drift[column]);
            return;
        }
        for (int j = column * outputs; j < (column + 1) * outputs; j++) {
            x[j] = after(steps, x[j], drift[j]);
        }
    }

    private double after(int steps, double value, double slope) {
        return threshold == 0 ? glide(steps, value, slope) : shrunk(steps, value, slope);
    }

    private double glide(int steps, double value, double slope) {
        return powers[steps] * value - sums[steps] * slope;
    }

    /** On one side of zero the L1 term only adds to the slope, and the path is monotone. It crosses zero once at most. */
    private double shrunk(int steps, double value, double slope) {
        boolean sticksAtZero = Math.abs(slope) <= threshold;
        if (value == 0) {
            return sticksAtZero ? 0 : glide(steps, 0, L1Penalty.shrink(slope, threshold));
        }
        double sign = Math.signum(value);
        double sloped = slope + sign * threshold;
        double end = glide(steps, value, sloped);
        if (!(sign * end <= 0)) {
            return end;
        }
        if (sticksAtZero) {
            return 0;
        }
        int before = 0;
        for (int beyond = steps; beyond - before > 1; ) {
            int middle = (before + beyond) >>> 1;
            if (sign * glide(middle, value, sloped) > 0) {
                before = middle;
            } else {
                beyond = middle;
            }
        }
        double crossed = L1Penalty.shrink(glide(1, glide(before, value, sloped), slope), stepSize * threshold);
        return glide(steps - before - 1, crossed, L1Penalty.shrink(slope, threshold));
    }
}
