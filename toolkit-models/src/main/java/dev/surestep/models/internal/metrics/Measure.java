package dev.surestep.models.internal.metrics;

import java.util.function.DoubleUnaryOperator;

/** One metric. To add one, implement this and give it a line in {@link Measures}. */
public interface Measure {
    /** Returns whether larger is better. */
    boolean rises();

    boolean appliesTo(Readout readout);

    /** Returns the metric, or NaN if these rows leave it undefined. */
    double of(Predictions predictions);

    /** Returns whether different models often score exactly the same. */
    default boolean oftenTies() {
        return false;
    }

    /** Returns what is measured on one fold, whose weighted mean over the folds stands for all held-out predictions together. */
    default double ofFold(Predictions fold) {
        return of(fold);
    }

    /** Returns the way from that mean to the metric, given the labels of all folds. */
    default DoubleUnaryOperator pooling(Predictions all) {
        return mean -> mean;
    }
}
