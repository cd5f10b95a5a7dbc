package dev.surestep.models.internal.inference;

import dev.surestep.core.internal.Vectors;
import java.util.stream.IntStream;

/**
 * The Cholesky factor of some columns of a Gram matrix. It takes them in a given order, and skips each that depends on
 * those before it. Vectors are indexed as the whole matrix is, and results are 0 outside the independent columns.
 */
final class WideCholesky {
    /**
     * A column is dependent if less than this share of its length is its own. Rounding the data leaves about 1e-16 of a
     * sum of columns, while the seconds of one minute are 1e-8 of a timestamp.
     */
    private static final double LEAST_OWN_SHARE = 1e-11;

    private final int size;
    private final int[] order;
    private final WideVector[] lower;
    private final boolean[] independent;

    WideCholesky(WideGram gram, int size, int[] order) {
        this.size = size;
        this.order = order;
        lower = gram.part(order);
        independent = new boolean[order.length];
        for (int i = 0; i < order.length; i++) {
            WideVector row = lower[i];
            double squaredLength = row.get(i);
            forward(row, 0, i);
            row.subtractDot(i, row, 0);
            independent[i] = row.get(i) > LEAST_OWN_SHARE * LEAST_OWN_SHARE * squaredLength;
            if (independent[i]) {
                row.root(i);
            }
        }
    }

    /** Returns the independent columns, in order. */
    int[] independentColumns() {
        return IntStream.range(0, order.length)
                .filter(i -> independent[i])
                .map(i -> order[i])
                .toArray();
    }

    /** Returns G⁻¹·b. */
    double[] solve(WideVector b) {
        WideVector ordered = new WideVector(order.length);
        for (int i = 0; i < order.length; i++) {
            ordered.set(i, b, order[i]);
        }
        forward(ordered, 0, order.length);
        return backward(ordered);
    }

    /** Returns the diagonal of G⁻¹. */
    double[] inverseDiagonal() {
        double[] diagonal = new double[size];
        for (int i = 0; i < order.length; i++) {
            WideVector unit = new WideVector(order.length);
            unit.high[i] = 1;
            forward(unit, i, order.length);
            diagonal[order[i]] = Vectors.squaredNorm(unit.rounded());
        }
        return diagonal;
    }

    /** Returns the coefficients that give every row the same score as these do, but use only independent columns. */
    double[] withoutDependent(double[] coefficients) {
        WideVector product = new WideVector(order.length);
        for (int i = 0; i < order.length; i++) {
            for (int k = 0; k <= i; k++) {
                product.add(k, lower[i].high[k], lower[i].low[k], coefficients[order[i]]);
            }
        }
        return backward(product);
    }

    /** Multiplies the entries from {@code begin} to {@code end} by L⁻¹; those before them must be 0. */
    private void forward(WideVector v, int begin, int end) {
        for (int i = begin; i < end; i++) {
            if (independent[i]) {
                v.subtractDot(i, lower[i], begin);
                v.divide(i, lower[i], i);
            } else {
                v.high[i] = 0;
                v.low[i] = 0;
            }
        }
    }

    /** Returns L⁻ᵀ·v, and overwrites v. */
    private double[] backward(WideVector v) {
        double[] result = new double[size];
        for (int i = order.length - 1; i >= 0; i--) {
            if (independent[i]) {
                v.divide(i, lower[i], i);
                result[order[i]] = v.get(i);
                for (int k = 0; k < i; k++) {
                    v.add(k, -1, lower[i], k, v, i);
                }
            }
        }
        return result;
    }
}
