package dev.surestep.models.internal.loss;

/** Whether a loss is the negative log likelihood of the labels, up to a factor that is called the dispersion. */
public enum Likelihood {
    /** It is not, so standard errors come from the sandwich formula. */
    NONE,
    /** It is, with a dispersion of 1. */
    FIXED_DISPERSION,
    /** It is, with a dispersion that the residuals must tell. */
    FREE_DISPERSION
}
