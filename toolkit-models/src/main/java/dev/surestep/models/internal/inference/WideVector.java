package dev.surestep.models.internal.inference;

import java.util.stream.IntStream;

/**
 * Numbers of about 32 digits, each the sum of a double and a much smaller correction ("double-double"). A Gram matrix
 * squares the condition of its columns, so doubles would leave no digit for a timestamp beside an intercept.
 */
final class WideVector {
    /** A long sum is split into this many, since each addition must wait for the one before. A power of two. */
    private static final int LANES = 8;

    final double[] high;
    final double[] low;

    WideVector(int length) {
        high = new double[length];
        low = new double[length];
    }

    double get(int at) {
        return high[at] + low[at];
    }

    double[] rounded() {
        return IntStream.range(0, high.length).mapToDouble(this::get).toArray();
    }

    void set(int at, WideVector from, int position) {
        high[at] = from.high[position];
        low[at] = from.low[position];
    }

    /** Adds (aHigh + aLow)·b to one number, and keeps the rounding errors of the product and of the sum. */
    void add(int at, double aHigh, double aLow, double b) {
        double product = aHigh * b;
        double sum = high[at] + product;
        double part = sum - high[at];
        double rest =
                low[at] + ((high[at] - (sum - part)) + (product - part)) + (Math.fma(aHigh, b, -product) + aLow * b);
        double total = sum + rest;
        high[at] = total;
        low[at] = rest - (total - sum);
    }

    /** Adds sign·a[i]·b[j] to one number. */
    void add(int at, double sign, WideVector a, int i, WideVector b, int j) {
        add(at, sign * a.high[i], sign * a.low[i], b.high[j]);
        low[at] += sign * a.high[i] * b.low[j];
    }

    /** Subtracts from one number the dot product of this vector and another, over the entries from {@code begin} up to it. */
    void subtractDot(int at, WideVector other, int begin) {
        WideVector sums = new WideVector(LANES);
        for (int k = begin; k < at; k++) {
            sums.add(k & (LANES - 1), 1, other, k, this, k);
        }
        for (int lane = 0; lane < LANES; lane++) {
            add(at, sums.high[lane], sums.low[lane], -1);
        }
    }

    /** Divides one number by another. */
    void divide(int at, WideVector divisor, int position) {
        double quotient = get(at) / divisor.high[position];
        add(at, divisor.high[position], divisor.low[position], -quotient);
        low[at] = get(at) / divisor.high[position];
        high[at] = quotient;
    }

    /** Replaces a positive number by its square root. */
    void root(int at) {
        double root = Math.sqrt(get(at));
        add(at, root, 0, -root);
        low[at] = get(at) / (2 * root);
        high[at] = root;
    }
}
