package dev.surestep.core.internal.structure;

/**
 * An objective as a mean of weighted losses of linear scores, plus its {@link Ridge}, read one row at a time. With k
 * outputs the variable for column j and output c is at {@code j * k + c}, and any intercepts are the last k variables.
 */
public interface LinearRows {
    int columns();

    int outputs();

    /** Returns the number of terms to draw from, which exceeds the objective's rows where long ones are split. */
    default long terms(long rowCount) {
        return rowCount;
    }

    /** Returns the number of stored values in all rows. */
    long entries();

    /** Copies a row's stored values and their columns into arrays of at least {@link #columns()}, and counts them. */
    int copyRow(int row, int[] columns, double[] values);

    /** Returns a bound on the second derivative of a row's weighted loss in its scores. */
    double curvature(int row);

    /** Sets the derivatives of a row's weighted loss in its scores, which it may overwrite. */
    void slopes(int row, double[] scores, double[] slopes);
}
