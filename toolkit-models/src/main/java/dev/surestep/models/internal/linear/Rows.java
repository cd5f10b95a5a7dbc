package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.core.internal.structure.Trait;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The weighted loss of a linear model, summed over rows wherever they live. Each row's term is its loss times its
 * weight over the mean weight. Penalties are not included, and all results are means over the sample.
 */
public interface Rows {
    Shape shape();

    /** Returns what a solver must be able to take because of where the rows live. */
    default Map<Trait, String> traits() {
        return Map.of();
    }

    /** Returns the sample size below which a request takes no less time. */
    default long leastSample() {
        return 1;
    }

    Estimate value(double[] x, Sample sample);

    Estimate gradient(double[] x, Sample sample);

    Estimate change(double[] from, double[] to, Sample sample);

    /** Evaluates the gradient and keeps each row's slopes. On all rows the gradient's variance is left out. */
    Slopes slopes(double[] x, Sample sample);

    /** Does the forward product on all rows and keeps the scores. */
    Scores scores(double[] x);

    /** The rows of a sample at one point, ready to give second derivatives. */
    interface Slopes {
        Estimate estimate();

        /**
         * Estimates blocks of the Hessian, each as a packed lower triangle over {@code columns} and a constant 1.
         *
         * @param blocks the two outputs (a, b) of each block; off the diagonal the triangle holds the negated block
         * @param rowsWanted about how many rows to draw for each block, in proportion to their curvature
         */
        List<Gram> grams(int[] columns, int[][] blocks, double rowsWanted, long seed);

        /** Returns the Hessian's diagonal for the weights and then, even without intercepts, for a constant 1. */
        double[] diagonal();

        /** Like {@link #diagonal}, but it may also count curvature that the next steps are likely to meet. */
        default double[] comingDiagonal() {
            return diagonal();
        }

        /** Returns the Hessian among some coordinates as columns of the data; only if {@link #hasColumns}. */
        default Curvature.QuadraticModel byColumns(int[] coordinates, double[] ridges, Meter meter) {
            throw new UnsupportedOperationException("these rows cannot be read by column");
        }

        /** Returns whether the whole Hessian was estimated along with the gradient, so that using it is free. */
        default boolean hasHessian() {
            return false;
        }

        /** Returns an inverse of each output's block that is exact for its heaviest rows; null unless rows are in memory. */
        default @Nullable Consumer<double[]> byHeavyRows(int count, double[] diagonal, double ridge) {
            return null;
        }

        /** Runs independent tasks, on several threads if these rows have any. */
        default void forEach(int tasks, IntConsumer task) {
            IntStream.range(0, tasks).forEach(task);
        }

        default boolean hasColumns() {
            return false;
        }
    }

    /** A block of the Hessian, and the number of rows that were read for it. */
    record Gram(double[] triangle, long rows) implements Serializable {}

    /** The scores of all rows at one point, to which a shift of the intercepts can be added at no cost in passes. */
    interface Scores {
        /** Returns the mean loss, its k slopes by the intercepts, and the packed lower triangle of their curvature. */
        double[] alongIntercepts(double[] shift);

        /** Does the backward product, without the gradient's variance. */
        Estimate gradient(double[] shift);
    }
}
