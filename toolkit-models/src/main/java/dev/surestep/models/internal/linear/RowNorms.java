package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.ColumnMoments;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Sizes of the rows and columns of some rows in memory. */
final class RowNorms {
    private final Prepared prepared;
    private final Shape shape;
    private final Lanes lanes;

    RowNorms(Prepared prepared, Shape shape, Lanes lanes) {
        this.prepared = prepared;
        this.shape = shape;
        this.lanes = lanes;
    }

    /** Sums the squared norms of a block's gradients in the units of the data, each ‖slopes‖²·‖row‖². */
    double squaredGradients(Lane lane) {
        double[] norms = prepared.squaredNorms();
        double total = 0;
        for (int i = 0; i < lane.count(); i++) {
            int row = lane.row(i);
            if (norms[row] == 0) {
                norms[row] = lane.reader(prepared.given()).squaredNorm(row) + (shape.intercept() ? 1 : 0);
            }
            for (int c = i * shape.outputs(); c < (i + 1) * shape.outputs(); c++) {
                total += lane.scores[c] * lane.scores[c] * norms[row];
            }
        }
        return total;
    }

    /** Returns the mean over some rows of each column's squares, with a factor for each row. */
    double[] meanSquares(int[] rows, double[] factors) {
        return mean(rows, factors, true);
    }

    /** Like {@link #meanSquares} for the values themselves. */
    double[] means(int[] rows, double[] factors) {
        return mean(rows, factors, false);
    }

    private double[] mean(int[] rows, double[] factors, boolean ofSquares) {
        return lanes.single()
                .sum(
                        rows.length,
                        Math.min(shape.entriesInRow(), 4 * shape.rowCost()),
                        shape.columns(),
                        1.0 / rows.length,
                        (lane, begin, end, sum) -> {
                            lane.forBlocks(rows, begin, end, () -> {
                                lane.recall(factors);
                                if (ofSquares) {
                                    lane.products.addSquares(lane.scores, sum);
                                } else {
                                    lane.products.addGradient(lane.scores, sum);
                                }
                            });
                            lane.products.flush(sum);
                        });
    }

    /** Like {@link #leverages(int[], double[])} with rows that are all alike. */
    double[] leverages(int[] rows) {
        Supplier<double[]> alike = () -> {
            double[] ones = new double[rows.length];
            Arrays.fill(ones, 1);
            return leverages(rows, ones);
        };
        return rows.length == shape.rows() ? prepared.leverages(alike) : alike.get();
    }

    /**
     * Returns each row's squared length with the columns scaled to a weighted mean square of 1. That would be its leverage if the
     * columns were orthogonal, and it is large for a row with a rare feature or a huge cell.
     */
    double[] leverages(int[] rows, double[] weights) {
        double[] factors = meanSquares(rows, weights);
        double total = Vectors.sum(weights);
        for (int j = 0; j < factors.length; j++) {
            factors[j] = factors[j] > Double.MIN_NORMAL ? total / rows.length / factors[j] : 0;
        }
        double[] lengths = new double[rows.length];
        lanes.single()
                .sum(
                        rows.length,
                        Math.min(shape.entriesInRow(), 4 * shape.rowCost()),
                        0,
                        1,
                        (lane, begin, end, sum) -> {
                            lane.products.setWeights(factors);
                            lane.forBlocks(rows, begin, end, () -> {
                                lane.products.squaredNorms(lane.scores);
                                for (int i = 0; i < lane.count(); i++) {
                                    lengths[lane.position() + i] =
                                            1 + (lane.scores[i] < Double.MAX_VALUE ? lane.scores[i] : 0);
                                }
                            });
                        });
        return lengths;
    }

    /** Does the work of {@link Rows#columnMoments}. */
    double[][] columnMoments(Examples examples) {
        int width = shape.columns();
        int rows = prepared.given().rows();
        double[] means = lanes.sum(rows, 3 * shape.entriesInRow(), 3 * width, 1.0 / rows, (lane, begin, end, sum) -> {
            ColumnMoments part = ColumnMoments.of(
                    examples.matrix(), IntStream.range(begin, end).toArray(), examples::weight);
            for (int j = 0; j < width && part.totalWeight() > 0; j++) {
                sum[j] = part.totalWeight() * part.mean(j);
                sum[width + j] =
                        part.totalWeight() * (part.mean(j) * part.mean(j) + part.deviation(j) * part.deviation(j));
                sum[width + j] = Double.isNaN(sum[width + j]) ? Double.POSITIVE_INFINITY : sum[width + j];
                sum[2 * width + j] = part.totalWeight() * part.nonZeroShare(j);
            }
        });
        return new double[][] {
            Arrays.copyOf(means, width),
            Arrays.copyOfRange(means, width, 2 * width),
            Arrays.copyOfRange(means, 2 * width, 3 * width)
        };
    }
}
