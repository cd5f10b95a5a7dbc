package dev.surestep.models.internal.loss;

import dev.surestep.models.Metric;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A convex loss of one row's scores, with infimum 0. A target is a number for regression and a class's position
 * otherwise. A row's scores and slopes are the {@link #outputs()} entries from index {@code at}.
 */
public interface Loss extends Serializable {
    /** Returns the name with its setting, as {@link Losses#named} reads it. */
    String name();

    /** Returns whether labels are classes rather than numbers. */
    default boolean classifies() {
        return false;
    }

    /** Returns this loss for a number of classes, which is 0 in regression. */
    default Loss forClasses(int classes) {
        return this;
    }

    default Link link() {
        return Link.NONE;
    }

    /** Returns what a model of this loss is judged by, unless the user says otherwise. */
    default Metric usualMetric() {
        return !classifies() ? Metric.LOSS : link() == Link.NONE ? Metric.ACCURACY : Metric.LOG_LOSS;
    }

    /** Returns null for a label that this loss takes, and otherwise what labels must be, such as {@code above 0}. */
    default @Nullable String labelRule(double label) {
        return null;
    }

    /** Returns what the loss says about the labels' distribution, on which standard errors rest. */
    default Likelihood likelihood() {
        return Likelihood.NONE;
    }

    /**
     * Returns the log likelihood of a row that is predicted exactly, which is what a deviance leaves out of AIC; NaN if it is not known.
     */
    default double saturatedLogLikelihood(double target, double weight, double dispersion) {
        return classifies() ? 0 : Double.NaN;
    }

    /** Returns the curvature's mean over the labels that a score predicts, where that differs from the curvature. */
    default double expectedCurvature(double score, double slope, double target, int output) {
        return curvature(score, slope, target, output);
    }

    default int outputs() {
        return 1;
    }

    /** Returns the loss and writes its derivatives by the scores. The two arrays may be the same. */
    double evaluate(double[] scores, int at, double target, double[] slopes);

    /** Writes one row's derivatives alone, for solvers that never look at its loss. */
    default void slopes(double[] scores, double target, double[] slopes) {
        evaluate(scores, 0, target, slopes);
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

    /** Returns the least loss of a misclassified row, if the loss never reaches 0; and otherwise 0. */
    default double leastMiss() {
        return 0;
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
