package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.GramOrder;

/**
 * How much goes into a Hessian. Together with the point it decides the result, so a checkpoint can make it again.
 *
 * @param rows multiplies the usual number of drawn rows
 * @param precision the least precision
 * @param damping see {@link GramOrder}
 * @param spent the work of the run so far, in the units of {@code Shape.rowCost}; a form may cost as much
 * @param seed picks the rows
 */
record Effort(double rows, GramOrder.Precision precision, double damping, double spent, long seed) {
    /** From this factor on, every row is taken. */
    static final double ALL_ROWS = 64;

    /** Returns the effort for the Hessian of all rows in double precision. */
    static Effort exact(double damping) {
        return new Effort(ALL_ROWS, GramOrder.Precision.DOUBLE, damping, 0, 0);
    }
}
