package dev.surestep.models.internal.linear.partitions;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Gram;
import java.io.Serializable;

/**
 * Means over the rows of one or more partitions.
 *
 * @param estimate the number of rows, with the value and gradient if they were asked for
 * @param means any other means over those rows
 * @param roots how many of those, from the first, are triangular roots of means
 */
public record Answer(Estimate estimate, double[][] means, int roots) implements Serializable {
    public static Answer of(Estimate estimate) {
        return new Answer(estimate, new double[0][], 0);
    }

    public static Answer ofMeans(long rows, double[]... means) {
        return new Answer(Estimate.ofValue(rows, 0, 0), means, 0);
    }

    /** Adds the rows of another answer, reusing this one's arrays. */
    public Answer merge(Answer other) {
        Estimate both = estimate.merge(other.estimate);
        for (int i = 0; i < roots; i++) {
            means[i] = Gram.meanOfRoots(means[i], other.means[i], (double) other.estimate.count() / both.count());
        }
        for (int i = roots; i < means.length; i++) {
            Vectors.scale(means[i], (double) estimate.count() / both.count());
            Vectors.add(means[i], (double) other.estimate.count() / both.count(), other.means[i]);
        }
        return new Answer(both, means, roots);
    }
}
