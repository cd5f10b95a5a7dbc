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
        double[] x = at.x();
        double slope = 0;
        double change = 0;
        for (int j = 0, weights = at.penalty().l1() > 0 ? at.shape().weights() : 0; j < weights; j++) {
            if (direction[j] != 0) {
                double own = x[j] == 0 ? Math.abs(direction[j]) : Math.signum(x[j]) * direction[j];
                slope += own;
                change += Math.signum(x[j]) * (x[j] + direction[j]) >= 0
                        ? own
                        : Math.abs(x[j] + direction[j]) - Math.abs(x[j]);
            }
        }
        double l1 = at.penalty().l1();
        return new Step(direction, smooth + l1 * slope, Math.abs(smooth + l1 * change) / 2, scoreChanges);
    }
}
