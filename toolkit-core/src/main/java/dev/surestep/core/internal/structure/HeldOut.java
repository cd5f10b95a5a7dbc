package dev.surestep.core.internal.structure;

/** Rows that an objective keeps from its solver, so that a run can stop when it no longer generalises better. */
public interface HeldOut {
    /** Returns how many rows are held back, which is 0 if there were too few to spare any. */
    int rows();

    /** Returns the mean loss on the held-back rows, without the penalty. */
    double loss(double[] x);

    /** Returns the objective on all rows, the held-back ones included. */
    double objective(double[] x);
}
