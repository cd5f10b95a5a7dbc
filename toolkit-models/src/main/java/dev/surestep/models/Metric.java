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
    LOSS;

    /** Returns the name used in reports and JSON, such as {@code log_loss}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
