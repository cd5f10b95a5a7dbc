package dev.surestep.models.internal.linear.newton;

import dev.surestep.models.internal.linear.curvature.Curvature;
import org.jspecify.annotations.Nullable;

/** What one fit on a path leaves to the next on the same rows. */
public final class Legacy {
    @Nullable
    Curvature curvature;

    /** The last point plus its Newton step, which is nearer to the optimum than a loose tolerance asks. */
    double @Nullable [] refined;

    /** Returns a better guess at the optimum of the fit that has just ended than its result, if there is one. */
    public double[] refine(double[] result) {
        double[] better = refined;
        refined = null;
        return better == null ? result : better;
    }
}
