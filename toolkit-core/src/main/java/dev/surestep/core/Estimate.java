package dev.surestep.core;

import java.io.Serializable;

/**
 * Means over a sample, with the variance of one row's contribution. The gradient array is shared, not copied.
 *
 * @param count the number of rows behind the estimate
 * @param value the mean value
 * @param valueVariance the sample variance of one row's value, with divisor {@code count - 1}
 * @param gradient the mean gradient; empty when only the value was asked for
 * @param gradientVariance the trace of the sample covariance of one row's gradient
 */
public record Estimate(long count, double value, double valueVariance, double[] gradient, double gradientVariance)
        implements Serializable {
    /** Returns an estimate without a gradient. */
    public static Estimate ofValue(long count, double value, double variance) {
        return new Estimate(count, value, variance, new double[0], 0);
    }

    /** Returns the estimate on the rows of this one and of {@code other}, which must be different rows. */
    public Estimate merge(Estimate other) {
        long total = count + other.count;
        double share = (double) other.count / total;
        double[] mean = new double[gradient.length];
        double squaredDistance = 0;
        for (int j = 0; j < mean.length; j++) {
            double difference = other.gradient[j] - gradient[j];
            mean[j] = gradient[j] + share * difference;
            squaredDistance += difference * difference;
        }
        double shift = other.value - value;
        return new Estimate(
                total,
                value + share * shift,
                pooled(valueVariance, other.valueVariance, other.count, shift * shift),
                mean,
                pooled(gradientVariance, other.gradientVariance, other.count, squaredDistance));
    }

    private double pooled(double variance, double otherVariance, long otherCount, double squaredDistance) {
        double total = (double) count + otherCount;
        double between = squaredDistance * count * otherCount / total;
        return (variance * (count - 1) + otherVariance * (otherCount - 1) + between) / (total - 1);
    }
}
