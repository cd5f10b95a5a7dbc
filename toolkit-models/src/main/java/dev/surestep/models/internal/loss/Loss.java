package dev.surestep.models.internal.loss;

import java.io.Serializable;

/**
 * A convex loss of one row's scores, with infimum 0. A target is a number for regression and a class's position
 * otherwise. A row's scores and slopes are the {@link #outputs()} entries from index {@code at}.
 */
public interface Loss extends Serializable {
    /** Returns the loss with a name from the command, for a number of classes that is 0 in regression. */
    static Loss named(String name, int classes) {
        return switch (name) {
            case "logistic" -> classes == 2 ? new LogisticLoss() : new SoftmaxLoss(classes);
            case "squared" -> new SquaredLoss();
            case "hinge" -> new HingeLoss(classes == 2 ? 1 : classes);
            case "absolute" -> new AbsoluteLoss();
            default -> throw new IllegalArgumentException(name);
        };
    }

    String name();

    default int outputs() {
        return 1;
    }

    /** Returns the loss and writes its derivatives by the scores. The two arrays may be the same. */
    double evaluate(double[] scores, int at, double target, double[] slopes);

    /** Writes one row's derivatives alone, for solvers that never look at its loss. */
    default void slopes(double[] scores, double target, double[] slopes) {
        evaluate(scores, 0, target, slopes);
    }

    /** Returns entry (a, b) of the second derivative, given the slopes. Entries off the diagonal are never positive. */
    default double curvature(double[] slopes, int at, double target, int a, int b) {
        return 0;
    }

    /** Returns the second derivative by one output's score, given that score and its slope. */
    default double curvature(double score, double slope, double target, int output) {
        return 0;
    }

    /**
     * Returns whether this is the cross-entropy of a softmax, whose second derivative is diag(p) − p·pᵀ. Any other loss is
     * a sum of one term for each output.
     */
    default boolean isSoftmax() {
        return false;
    }

    /** Returns whether the curvature is the same at every score. */
    default boolean isQuadratic() {
        return false;
    }

    /** Returns whether the loss is convex and never negative, on which the certificate rests. */
    default boolean isConvex() {
        return true;
    }

    /** Returns a bound on the second derivative's norm, which is infinite if there is none. */
    double maxCurvature();

    default boolean isSmooth() {
        return true;
    }
}
