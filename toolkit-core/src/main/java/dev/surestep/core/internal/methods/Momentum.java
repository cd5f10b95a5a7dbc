package dev.surestep.core.internal.methods;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.State;
import org.jspecify.annotations.Nullable;

/**
 * A direction for the line search with a heavy ball's momentum: M⁻¹g plus a share of the last accepted direction. The
 * analysis of general directions (Paquette and Scheinberg 2020, section 4.7) needs its angle to M⁻¹g and its length to
 * stay within bounds, so the momentum is dropped whenever they would not.
 */
final class Momentum {
    private static final double LEAST_COSINE = 0.1;
    private static final double SHORTEST = 0.3;
    private static final double LONGEST = 10;

    private double @Nullable [] direction;
    /** The same sum of the gradients themselves, which stands for M times the direction. */
    private double @Nullable [] gradients;

    /** Returns the trial step from x, which counts towards the next direction unless {@link #drop} follows. */
    ProximalStep step(double[] x, double[] gradient, SearchMetric metric, double share, double stepSize) {
        double[] steepest = metric.solve(gradient);
        double squaredNorm = metric.squaredNorm(gradient);
        if (direction != null && gradients != null) {
            direction = Vectors.plus(steepest, share, direction);
            gradients = Vectors.plus(gradient, share, gradients);
            double product = Vectors.dot(direction, gradient);
            double length = Math.sqrt(Vectors.dot(direction, gradients) / squaredNorm);
            if (length >= SHORTEST && length <= LONGEST && product >= LEAST_COSINE * length * squaredNorm) {
                return ProximalStep.against(x, direction, product, stepSize);
            }
        }
        direction = steepest;
        gradients = gradient;
        return ProximalStep.against(x, steepest, squaredNorm, stepSize);
    }

    void drop() {
        direction = null;
        gradients = null;
    }

    void saveOrRestore(State state, int dimension) {
        direction = state.optionalVector("direction", direction, dimension);
        gradients = state.optionalVector("gradients", gradients, dimension);
    }
}
