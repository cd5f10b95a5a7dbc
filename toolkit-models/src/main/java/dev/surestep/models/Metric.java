package dev.surestep.models;

import java.util.Locale;

/** A measure of how well a model predicts. Later releases may add metrics. */
public enum Metric {
    /** The share of rows whose class is predicted right. */
    ACCURACY,
    /** The mean negative logarithm of the probability given to the right class. */
    LOG_LOSS,
    /** The area under the ROC curve, for two classes. */
    AUC,
    /** The root of the mean squared error. */
    RMSE,
    /** The share of the labels' variance that the predictions explain. */
    R2,
    /** The mean absolute error. */
    MAE,
    /** The mean of the loss that the model was trained with, without its penalty. A loaded model of a custom loss has none. */
    LOSS,
    /** The share of the best constant's loss that the model removes: of the log loss if it has probabilities, and otherwise of its own. */
    DEVIANCE_EXPLAINED,
    /** The mean precision at which the rows of the positive class are found, for two classes. */
    AVERAGE_PRECISION,
    /** The mean squared error of the probability, for two classes. */
    BRIER,
    /** The Kolmogorov–Smirnov distance between the scores of two classes. */
    KS,
    /** The harmonic mean of precision and recall: for the positive one of two classes, and otherwise its mean over the classes. */
    F1,
    /** For counts and amounts: twice the area between the diagonal and the Lorenz curve of the outcomes against the exposure. */
    GINI;

    /** Returns the name used in reports and JSON, such as {@code log_loss}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
