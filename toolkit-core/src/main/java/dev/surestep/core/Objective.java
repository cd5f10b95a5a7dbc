package dev.surestep.core;

/**
 * A function to minimise: the mean of one term for each row, plus a {@link Proximal} term. Solvers only ever ask for
 * estimates on a {@link Sample}. An implementation must not change or keep the arrays it is given, and must give the
 * same answer to the same question.
 */
public interface Objective {
    /** The number of rows of a stream. One pass over a stream means 100,000 draws. */
    long ENDLESS = Long.MAX_VALUE;

    /** Returns the number of variables. */
    int dimension();

    /** Returns the number of rows: 1 for a deterministic function, {@link #ENDLESS} for a stream. */
    long rows();

    /** Estimates the value at {@code x}, without the proximal term. */
    Estimate value(double[] x, Sample sample);

    /** Estimates the value and the gradient at {@code x}, without the proximal term. */
    Estimate gradient(double[] x, Sample sample);

    /** Estimates f(to) − f(from) row by row, so that the variance is that of the difference. */
    Estimate change(double[] from, double[] to, Sample sample);

    /** Returns the penalty or constraint that is added to the mean. */
    default Proximal proximal() {
        return Proximal.none();
    }
}
