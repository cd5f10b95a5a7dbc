package dev.surestep.core.internal.methods;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Vectors;
import java.util.Arrays;

/**
 * The trial step p = prox(x − α·g). Its gradient mapping (x − p) / α stands in for g, and equals g when there is no
 * proximal term.
 *
 * @param to the trial point p
 * @param squaredMapping the squared norm of the gradient mapping
 * @param slope gᵀ(p − x)
 * @param stepSize α
 */
record ProximalStep(double[] to, double squaredMapping, double slope, double stepSize) {
    static ProximalStep from(double[] x, double[] gradient, double stepSize, Proximal proximal) {
        if (proximal instanceof NoProximal) {
            return against(x, gradient, Vectors.squaredNorm(gradient), stepSize);
        }
        double[] to = Vectors.plus(x, -stepSize, gradient);
        proximal.apply(to, stepSize);
        double[] step = Vectors.minus(to, x);
        return new ProximalStep(
                to, Vectors.squaredNorm(step) / (stepSize * stepSize), Vectors.dot(gradient, step), stepSize);
    }

    /** Returns the step x − α·direction, given the direction's product with the gradient. */
    static ProximalStep against(double[] x, double[] direction, double product, double stepSize) {
        return new ProximalStep(Vectors.plus(x, -stepSize, direction), product, -stepSize * product, stepSize);
    }

    /** Returns whether no shorter step can help: this one is lost in rounding, or is zero for the exact gradient. */
    boolean isStuck(double[] x, boolean isExact) {
        return Arrays.equals(to, x) && (isExact || squaredMapping > 0);
    }

    /** Returns the most that f(p) − f(x) may be in the sufficient decrease test: −θ·α·‖g‖² without a proximal term. */
    double threshold(double sufficientDecrease) {
        return slope + (1 - sufficientDecrease) * stepSize * squaredMapping;
    }

    boolean accepts(double change, double sufficientDecrease) {
        return change <= threshold(sufficientDecrease);
    }
}
