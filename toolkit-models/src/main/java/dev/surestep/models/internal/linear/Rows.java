package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The weighted loss of a linear model, summed over rows wherever they live. Each row's term is its loss times its
 * weight over the mean weight. Penalties are not included, and all results are means over the sample.
 */
public interface Rows extends AutoCloseable {
    /** In the units of {@link Shape#rowCost}: what a job on a cluster costs even if it does nothing. */
    double JOB_COST = 2e7;

    Shape shape();

    /** Returns what is taken off the columns inside; only {@link #expand} shows it. */
    Centre centre();

    /** Returns a bound on the magnitude of the centred values. */
    double largest();

    /** Returns the rows in the units of the data, or null if they are not in this process. */
    default @Nullable Examples given() {
        return null;
    }

    /** Returns whether each request is a job over partitions, so that only their number matters. */
    default boolean isDistributed() {
        return false;
    }

    /** Returns these rows for a method that keeps a number for each of them, or null if they are in partitions. */
    default @Nullable MemoryRows local() {
        return null;
    }

    /** Returns the least row weight above zero, over the mean weight. */
    double leastWeight();

    boolean hasOffsets();

    /** Returns a robust spread of the labels; infinite if none is known. */
    default double targetSpread() {
        return Double.POSITIVE_INFINITY;
    }

    /**
     * Returns four shares of the rows for each weight. The first two arrays count those whose loss rises as it grows and as it falls
     * for ever, and the other two those whose loss then never stops falling.
     */
    double[][] farAlongEachWeight();

    /** Returns the sample size below which a sample is likely to mislead, or saves no time. */
    long leastSample();

    /**
     * Returns the size of a sample that is worth 512 rows of equal weight, and expects 16 rows of every class.
     *
     * @param meanSquaredWeight of weights whose mean is 1
     */
    static long leastSample(long rows, double meanSquaredWeight, long[] classRows) {
        double least = 512 * meanSquaredWeight;
        for (long count : classRows) {
            least = Math.max(least, 16.0 * rows / Math.max(1, count));
        }
        return (long) Math.min((double) rows, least);
    }

    Estimate value(double[] x, Sample sample);

    Estimate gradient(double[] x, Sample sample);

    Estimate change(double[] from, double[] to, Sample sample);

    /** Evaluates the loss and its gradient in one pass, at a point in the centred variables. */
    Expansion expand(double[] centredPoint, Sample sample);

    /** Returns three weighted means for each centred column: of its values, their squares, and being other than zero. */
    double[][] columnMoments();

    /** Returns at least the first two of those, which may take less time. */
    default double[][] meansAndSquares() {
        return columnMoments();
    }

    /** Tells the columns with one value besides 0, whose squared mean is their mean square times the share of rows that they fill. */
    default IntPredicate indicators() {
        double[][] moments = columnMoments();
        return j -> Math.abs(moments[0][j] / moments[1][j] * moments[0][j] / moments[2][j] - 1) < 1e-10;
    }

    /** Runs independent tasks, on several threads if these rows have any. */
    default void forEach(int tasks, IntConsumer task) {
        IntStream.range(0, tasks).forEach(task);
    }

    @Override
    default void close() {}
}
