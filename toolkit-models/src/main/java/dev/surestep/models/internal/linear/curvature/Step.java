package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Iterate;
import org.jspecify.annotations.Nullable;

/**
 * A Newton step.
 *
 * @param direction the step of size 1
 * @param slope the objective's slope along it, at the start
 * @param decrease what the quadratic model expects it to gain
 * @param scoreChanges what it adds to the scores, if that was found on the way
 */
public record Step(double[] direction, double slope, double decrease, double @Nullable [] scoreChanges) {
    public static Step of(Iterate at, double[] direction) {
        return of(at, direction, null);
    }

    static Step of(Iterate at, double[] direction, double @Nullable [] scoreChanges) {
        double smooth = Vectors.dot(at.gradient(), direction);
        return new Step(
                direction,
                smooth + at.kinks().slope(at.x(), direction),
                Math.abs(smooth + at.kinks().change(at.x(), direction, 1)) / 2,
                scoreChanges);
    }
}
