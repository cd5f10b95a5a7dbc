package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;

/** Each variable takes its outstanding steps in closed form when a row next needs it. */
final class LazyPoint implements DeferredPoint {
    /** While steps times the loss of each is below this, four terms of the binomial series are exact within rounding. */
    private static final double SERIES = 3e-4;

    private final double[] x;
    private final double stepSize;
    private final double[] drift;
    private final double interceptDecay;
    private final int outputs;
    private final int window;

    /** For each column: its L1 strength, the share η·ridge that it loses in a step, and 1/(1 − that). */
    private final double[] thresholds;

    private final double[] losses;
    private final double[] undoings;

    /** The steps that each column has taken. */
    private final int[] taken;

    private int now;

    LazyPoint(
            double[] x, double[] drift, double stepSize, Ridge ridge, Proximal proximal, LinearRows rows, int window) {
        this.x = x;
        this.drift = drift;
        this.stepSize = stepSize;
        this.window = window;
        interceptDecay = 1 - stepSize * ridge.pull();
        outputs = rows.outputs();
        taken = new int[rows.columns()];
        thresholds = new double[taken.length];
        losses = new double[taken.length];
        undoings = new double[taken.length];
        for (int column = 0; column < taken.length; column++) {
            thresholds[column] = proximal instanceof Separable term ? term.l1().at(column * outputs) : 0;
            losses[column] = stepSize * ridge.strengthAt(column * outputs);
            undoings[column] = 1 / (1 - losses[column]);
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
        for (int output = 0; output < outputs; output++) {
            double move = -stepSize * factor * slopes[at + output];
            for (int e = 0; e < row.stored; e++) {
                int column = row.columns[e];
                x[column * outputs + output] += move * row.values[e] * undoings[column];
            }
            if (x.length > taken.length * outputs) {
                x[taken.length * outputs + output] += move / interceptDecay;
            }
        }
    }

    @Override
    public void advance() {
        for (int j = taken.length * outputs; j < x.length; j++) {
            x[j] = interceptDecay * x[j] - stepSize * drift[j];
        }
        if (++now == window) {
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
        double loss = losses[column];
        double threshold = thresholds[column];
        double sum = powersBelow(steps, loss);
        for (int j = column * outputs; j < (column + 1) * outputs; j++) {
            x[j] = threshold == 0 ? glide(sum, loss, x[j], drift[j]) : shrunk(steps, sum, column, x[j], drift[j]);
        }
    }

    /** Returns the sum of (1 − loss)^k for k below {@code steps}. */
    private static double powersBelow(int steps, double loss) {
        if (steps <= 1 || loss == 0) {
            return steps;
        }
        return steps * loss < SERIES
                ? steps
                        * (1
                                - (steps - 1)
                                        * loss
                                        * 0.5
                                        * (1 - (steps - 2) * loss * (1.0 / 3) * (1 - (steps - 3) * loss * 0.25)))
                : -Math.expm1(steps * Math.log1p(-loss)) / loss;
    }

    /** Takes the steps whose {@link #powersBelow} is {@code sum}, at one slope. */
    private double glide(double sum, double loss, double value, double slope) {
        return value - sum * (loss * value + stepSize * slope);
    }

    /** On one side of zero the L1 term only adds to the slope, and the path is monotone. It crosses zero once at most. */
    private double shrunk(int steps, double sum, int column, double value, double slope) {
        double threshold = thresholds[column];
        double loss = losses[column];
        boolean sticksAtZero = Math.abs(slope) <= threshold;
        if (value == 0) {
            return sticksAtZero ? 0 : glide(sum, loss, 0, Separable.shrink(slope, threshold));
        }
        double sign = Math.signum(value);
        double sloped = slope + sign * threshold;
        double end = glide(sum, loss, value, sloped);
        if (!(sign * end <= 0)) {
            return end;
        }
        if (sticksAtZero) {
            return 0;
        }
        int before = 0;
        for (int beyond = steps; beyond - before > 1; ) {
            int middle = (before + beyond) >>> 1;
            if (sign * glide(powersBelow(middle, loss), loss, value, sloped) > 0) {
                before = middle;
            } else {
                beyond = middle;
            }
        }
        double last = glide(powersBelow(before, loss), loss, value, sloped);
        double crossed = Separable.shrink(glide(1, loss, last, slope), stepSize * threshold);
        return glide(powersBelow(steps - before - 1, loss), loss, crossed, Separable.shrink(slope, threshold));
    }
}
