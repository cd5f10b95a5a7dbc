package dev.surestep.models.internal.additive;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.term.Axis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/** An axis, with how some rows spread over its slots. It gives the vectors from which terms along it are made. */
final class Margin {
    /** An eigenvalue below this share of the largest stands for a direction that no row tells. */
    private static final double NEGLIGIBLE = 1e-9;

    final Axis axis;

    /** The mean of each hat. */
    final double[] shares;

    /** The means of each hat's square, and of its product with the next. */
    private final double[] squares;

    private final double[] products;

    /**
     * Functions that are centred and orthonormal on the rows, from the smoothest on (Demmler and Reinsch 1975).
     *
     * @param vectors each one's value at each slot
     * @param logVariances the logarithm of each one's share in the variance of a random walk along the knots, or of independent levels
     */
    record Spectrum(double[][] vectors, double[] logVariances) {
        static final Spectrum CONSTANT = new Spectrum(new double[][] {{1}}, new double[1]);

        int size() {
            return vectors.length;
        }
    }

    Margin(Axis axis, double[] values) {
        this.axis = axis;
        shares = new double[axis.slots()];
        squares = new double[shares.length];
        products = new double[shares.length];
        double share = 1.0 / values.length;
        for (double value : values) {
            double position = axis.position(value);
            int slot = (int) position;
            double next = position - slot;
            shares[slot] += share * (1 - next);
            squares[slot] += share * (1 - next) * (1 - next);
            if (next > 0) {
                shares[slot + 1] += share * next;
                squares[slot + 1] += share * next * next;
                products[slot] += share * next * (1 - next);
            }
        }
    }

    /** Returns the mean product of two functions. */
    double between(double[] a, double[] b) {
        double sum = 0;
        for (int s = 0; s < a.length; s++) {
            sum += squares[s] * a[s] * b[s]
                    + (products[s] == 0 ? 0 : products[s] * (a[s] * b[s + 1] + a[s + 1] * b[s]));
        }
        return sum;
    }

    boolean hasGaps() {
        return shares.length > axis.knots() && shares[axis.knots()] > 0;
    }

    /** Returns a function of the knots less its mean. A row without a value gets 0. */
    double[] centred(IntToDoubleFunction ofKnot) {
        double[] vector = new double[shares.length];
        double sum = 0;
        double present = 0;
        for (int s = 0; s < axis.knots(); s++) {
            vector[s] = ofKnot.applyAsDouble(s);
            sum += shares[s] * vector[s];
            present += shares[s];
        }
        for (int s = 0; s < axis.knots(); s++) {
            vector[s] -= sum / present;
        }
        return vector;
    }

    double[] indicator(int slot) {
        double[] vector = new double[shares.length];
        Arrays.setAll(vector, s -> (s == slot ? 1 : 0) - shares[slot]);
        return vector;
    }

    /** Returns the number itself, with a mean of 0 and a variance of 1. */
    double[] line() {
        double middle = axis.value(axis.knots() / 2) / 2;
        double range = axis.value(axis.knots() - 1) / 2 - axis.value(0) / 2;
        double[] line = centred(s -> (axis.value(s) / 2 - middle) / range);
        double deviation = Math.sqrt(between(line, line));
        Vectors.scale(line, deviation > 0 ? 1 / deviation : 0);
        return line;
    }

    /** Returns the spectrum, in which rows without a value are a level of their own if asked for, and otherwise lie at 0. */
    Spectrum spectrum(boolean withGaps) {
        List<double[]> parts = new ArrayList<>();
        for (int s = axis.isOrdered() ? 1 : 0; s < axis.knots(); s++) {
            int from = s;
            parts.add(axis.isOrdered() ? centred(knot -> knot >= from ? 1 : 0) : indicator(s));
        }
        if (withGaps && hasGaps()) {
            parts.add(indicator(axis.knots()));
            // A gap is as far from the knots as half of their steps.
            Vectors.scale(parts.get(parts.size() - 1), axis.isOrdered() ? Math.sqrt(axis.knots() / 2.0) : 1);
        }
        double[][] gram = new double[parts.size()][parts.size()];
        for (int i = 0; i < gram.length; i++) {
            for (int j = 0; j <= i; j++) {
                gram[i][j] = between(parts.get(i), parts.get(j));
                gram[j][i] = gram[i][j];
            }
        }
        return gram.length == 0
                ? new Spectrum(new double[0][], new double[0])
                : spectrum(parts, new EigenDecomposition(MatrixUtils.createRealMatrix(gram)));
    }

    private Spectrum spectrum(List<double[]> parts, EigenDecomposition eigen) {
        double[] values = eigen.getRealEigenvalues();
        double[] kept = Arrays.stream(values)
                .filter(value -> value > NEGLIGIBLE * Math.max(values[0], NEGLIGIBLE))
                .toArray();
        double[][] vectors = new double[kept.length][shares.length];
        for (int k = 0; k < kept.length; k++) {
            double[] mix = eigen.getEigenvector(k).toArray();
            for (int i = 0; i < mix.length; i++) {
                Vectors.add(vectors[k], mix[i] / Math.sqrt(kept[k]), parts.get(i));
            }
        }
        double total = Vectors.sum(kept);
        return new Spectrum(
                vectors,
                Arrays.stream(kept).map(value -> Math.log(value / total)).toArray());
    }
}
