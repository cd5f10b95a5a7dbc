package dev.surestep.models.internal.linear;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.L1Penalty;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What is added to the mean loss: (l2/2)·‖w‖² + l1·‖w‖₁, or the first with a constraint. Intercepts are exempt.
 *
 * @param l2 the L2 strength
 * @param l1 the L1 strength
 * @param constraint a user's proximal term on the weights; null for none
 */
public record Penalty(double l2, double l1, @Nullable Proximal constraint) {
    /** Returns the part that has no gradient, as a term on whole points. */
    Proximal proximal(Shape shape) {
        if (constraint != null) {
            return new OnWeights(constraint, shape.weights());
        }
        return l1 > 0 ? new L1Penalty(l1, shape.intercepts()) : Proximal.none();
    }

    private record OnWeights(Proximal inner, int weights) implements Proximal {
        @Override
        public double value(double[] x) {
            return inner.value(Arrays.copyOf(x, weights));
        }

        @Override
        public void apply(double[] x, double stepSize) {
            double[] part = Arrays.copyOf(x, weights);
            inner.apply(part, stepSize);
            System.arraycopy(part, 0, x, 0, weights);
        }
    }
}
