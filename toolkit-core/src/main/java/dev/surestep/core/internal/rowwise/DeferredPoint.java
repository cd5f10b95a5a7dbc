package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Ridge;

/**
 * A point whose every step is x ← shrink((1 − η·ridge)·x − η·(drift + a few rows), η·l1). What all variables feel is put
 * off, so a step costs the rows' non-zeros. It works in place on the arrays of x and of the drift.
 */
sealed interface DeferredPoint permits LazyPoint, ScaledPoint {
    /** Below this, 1 − η·ridge is too near zero to divide by. */
    double LEAST_DECAY = 0.25;

    static DeferredPoint of(
            double[] x, double[] drift, double stepSize, Ridge ridge, Proximal proximal, LinearRows rows) {
        // Updating every column once in this many steps adds only a constant to each.
        int window = Math.max(1024, rows.columns());
        return !(proximal instanceof Separable) && ridge.isEven() && ScaledPoint.lasts(window, stepSize, ridge)
                ? new ScaledPoint(x, drift, stepSize, ridge, rows, window)
                : new LazyPoint(x, drift, stepSize, ridge, proximal, rows, window);
    }

    /** Returns a row's scores, in an array that the next call reuses. */
    double[] scores(Row row);

    /**
     * Adds {@code factor} times a row's gradient to the direction of the coming step, and {@code kept} times it to the
     * drift of this and all later steps. The row must have been scored since the last step.
     */
    void push(Row row, double factor, double kept, double[] slopes, int at);

    /** Takes one step: at once for the intercepts, which every row reads, and on paper for the rest. */
    void advance();

    /** Takes all outstanding steps, and returns x. */
    double[] settled();
}
