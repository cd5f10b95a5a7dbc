package dev.surestep.core.internal.structure;

import java.util.function.BooleanSupplier;

/**
 * What a network's objective offers. It keeps some rows from its solver, so that a run can stop when it no longer generalises
 * better. Its means end early, on an even sample of the rows, once {@code isLate} says so.
 */
public interface NetworkStructure {
    /** A mean, the rows behind it, and whether those are all. */
    record Mean(double value, int rows, boolean isWhole) {}

    /** Returns how many rows are held back, which is 0 if there were too few to spare any. */
    int rows();

    /** Returns the mean loss on the held-back rows, without the penalty. */
    Mean loss(double[] x, BooleanSupplier isLate);

    /** Returns the objective on all rows, the held-back ones included. */
    Mean objective(double[] x, BooleanSupplier isLate);

    /** Returns the loss of the best constant prediction on the held-back rows or, without any, on all. */
    double constantLoss();

    /** Returns the part of every mean loss that comes from a few wild labels, and that no fit can remove. */
    double outlierLoss();

    /** Returns whether rows and weights are so few that hundreds of passes take only moments. */
    boolean isSmall();

    /** Returns a new point that takes cheap gradient steps, which {@code auto} needs. */
    Stepper stepper();
}
