package dev.surestep.models.internal.penalty;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.Separable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sum of a problem's penalties, on points that hold the weight of column j for output c at {@code j * outputs + c} and then any
 * intercepts, which are exempt.
 *
 * @param quadratic the smooth part
 * @param kinks L1 and bounds
 * @param other a term that ties weights together, in place of the kinks
 */
public record Regularizer(
        Quadratic quadratic, Separable kinks, @Nullable Proximal other) {
    public boolean isSmooth() {
        return kinks.isNone() && other == null;
    }

    public boolean isNone() {
        return isSmooth() && quadratic.isZero();
    }

    /** Returns whether Newton's method can take this penalty. */
    public boolean suitsNewton() {
        return other == null;
    }

    /** Returns whether a duality gap can be found, which for an arbitrary term takes a ridge on every weight. */
    public boolean allowsProof() {
        return other == null || IntStream.range(0, quadratic.weights()).allMatch(j -> quadratic.diagonal(j) > 0);
    }

    /** Returns whether a weight can grow for ever in a direction at no cost. */
    public boolean isFree(int j, double direction) {
        return other == null
                && quadratic.diagonal(j) == 0
                && kinks.l1().at(j) == 0
                && Double.isInfinite(kinks.nextKink(j, 0, direction));
    }

    public boolean isFree(int j) {
        return isFree(j, 1) || isFree(j, -1);
    }

    public boolean leavesAnyFree() {
        return quadratic.evenStrength() == 0
                && !(kinks.l1().isEven() && kinks.shrinks())
                && IntStream.range(0, quadratic.weights()).anyMatch(this::isFree);
    }

    /** Returns the part that has no gradient. */
    public Proximal proximal() {
        return other != null ? new OnWeights(other, quadratic.weights()) : kinks.isNone() ? Proximal.none() : kinks;
    }

    public double value(double[] x) {
        return quadratic.between(x, x) / 2 + proximal().value(x);
    }

    /** Returns a gradient of the loss plus that of the smooth part. */
    public double[] gradient(double[] lossGradient, double[] x) {
        double[] gradient = lossGradient.clone();
        quadratic.addTimes(x, gradient);
        return gradient;
    }

    /** Returns the penalty for a part of the rows: as strong for each row as on all, up to an L2 of 1 over its size. */
    public Regularizer onSample(long size, long rows) {
        return size == rows
                ? this
                : new Regularizer(quadratic.withRidge(l2 -> Math.max(l2, Math.min(1, l2 * rows) / size)), kinks, other);
    }

    /**
     * Extends a softmax's step so that each column under L1 alone ends with a median weight of zero. That changes no probability and
     * makes the penalty least, and no Hessian has curvature to find it with.
     */
    public void shiftToMedians(double[] x, double[] step, int outputs) {
        double[] reached = new double[outputs];
        for (int at = 0; at < quadratic.weights() && !kinks.isBounded(); at += outputs) {
            int above = 0;
            int below = 0;
            for (int c = 0; c < outputs; c++) {
                reached[c] = x[at + c] + step[at + c];
                above += reached[c] > 0 ? 1 : 0;
                below += reached[c] < 0 ? 1 : 0;
            }
            if (2 * Math.max(above, below) > outputs && quadratic.diagonal(at) == 0) {
                Arrays.sort(reached);
                double median = reached[above > below ? (outputs - 1) / 2 : outputs / 2];
                for (int j = at; j < at + outputs; j++) {
                    step[j] = x[j] + step[j] == median ? -x[j] : step[j] - median;
                }
            }
        }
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
