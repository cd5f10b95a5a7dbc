package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.GramOrder;
import org.jspecify.annotations.Nullable;

/** One form of the Hessian of the loss and the L2 term, made at one point and good for some steps. */
public interface Hessian {
    /** Returns what it took to make, in the units of {@code Shape.rowCost}. */
    double cost();

    /** Returns the order for the blocks that it was made of, if any. */
    default @Nullable GramOrder order() {
        return null;
    }

    /** Returns the rows of which it is exactly the Hessian, if it has one output and they are in memory. */
    default @Nullable Draw draw() {
        return null;
    }

    /** Returns whether a pivot is so near the rounding error that more precision would change the steps. */
    default boolean isDoubtful() {
        return false;
    }

    /** Returns a column that double precision cannot tell from a combination of the others, or −1. */
    default int unresolvedColumn() {
        return -1;
    }
}
