package dev.surestep.models.internal;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Vectors;

/** The mean and variance of some numbers. They are summed relative to the first, which keeps the variance's digits. */
public final class Moments {
    private long count;
    private double origin;
    private double sum;
    private double squares;

    public static Estimate of(double[] values) {
        Moments moments = new Moments();
        moments.add(values, values.length);
        return moments.estimate();
    }

    /** Adds the first {@code length} numbers. */
    public void add(double[] values, int length) {
        if (count == 0 && length > 0 && Double.isFinite(values[0])) {
            origin = values[0];
        }
        double blockSum = 0;
        double blockSquares = 0;
        for (int i = 0; i < length; i++) {
            double offset = values[i] - origin;
            blockSum += offset;
            blockSquares += offset * offset;
        }
        count += length;
        sum += blockSum;
        squares += blockSquares;
    }

    public Estimate estimate() {
        double variance = count < 2 ? 0 : Math.max(0, squares - sum * sum / count) / (count - 1);
        return Estimate.ofValue(count, origin + sum / count, variance);
    }

    /** Returns the variance of vectors from the sum of their squared norms and their mean. */
    public static double variance(double squaredNorms, double[] mean, long count) {
        return count < 2 ? 0 : Math.max(0, squaredNorms - count * Vectors.squaredNorm(mean)) / (count - 1);
    }
}
