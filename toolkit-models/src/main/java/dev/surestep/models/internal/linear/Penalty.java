package dev.surestep.models.internal.linear;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.objectives.Box;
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
        if (constraint instanceof Box box) {
            return box.padded(shape.weights(), shape.dimension());
        }
        if (constraint != null) {
            return new OnWeights(constraint, shape.weights());
        }
        return l1 > 0 ? new L1Penalty(l1, shape.intercepts()) : Proximal.none();
    }

    public boolean isNone() {
        return l2 == 0 && l1 == 0 && constraint == null;
    }

    /** Returns the penalty at a point. */
    public double value(double[] x, Shape shape) {
        return (l2 == 0 ? 0 : l2 / 2 * Vectors.dot(x, x, shape.weights()))
                + proximal(shape).value(x);
    }

    /** Returns a gradient of the loss plus that of the L2 term. */
    public double[] withRidge(double[] lossGradient, double[] x, Shape shape) {
        double[] gradient = lossGradient.clone();
        addRidge(gradient, x, shape);
        return gradient;
    }

    void addRidge(double[] gradient, double[] x, Shape shape) {
        for (int j = 0, weights = shape.weights(); j < weights; j++) {
            gradient[j] += l2 * x[j];
        }
    }

    /**
     * Under L1 alone, extends a softmax's step so that each column's weights end with a median of zero. That changes no
     * probability and makes the penalty least, and no Hessian has curvature to find it with.
     */
    public void shiftToMedians(double[] x, double[] step, Shape shape) {
        int outputs = shape.outputs();
        double[] reached = new double[outputs];
        for (int at = 0; l2 == 0 && shape.loss().isSoftmax() && at < shape.weights(); at += outputs) {
            int above = 0;
            int below = 0;
            for (int c = 0; c < outputs; c++) {
                reached[c] = x[at + c] + step[at + c];
                above += reached[c] > 0 ? 1 : 0;
                below += reached[c] < 0 ? 1 : 0;
            }
            if (2 * Math.max(above, below) > outputs) {
                Arrays.sort(reached);
                double median = reached[above > below ? (outputs - 1) / 2 : outputs / 2];
                for (int j = at; j < at + outputs; j++) {
                    step[j] = x[j] + step[j] == median ? -x[j] : step[j] - median;
                }
            }
        }
    }

    /** Returns the penalty for a part of the rows: as strong for each row as on all, up to an L2 of 1 over its size. */
    public Penalty onSample(long size, long rows) {
        return size == rows ? this : new Penalty(Math.max(l2, Math.min(1, l2 * rows) / size), l1, constraint);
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
