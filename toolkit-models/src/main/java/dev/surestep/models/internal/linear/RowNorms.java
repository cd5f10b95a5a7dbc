package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowProducts;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Sizes of rows and columns that do not depend on the point, each worked out when it is first wanted. */
final class RowNorms {
    private final Matrix given;
    private final Shape shape;
    private final Lanes lanes;
    private volatile double @Nullable [] squaredNorms;
    private int[] leverageRows = {};
    private double[] leverages = {};
    private int[] transposedRows = {};
    private @Nullable SparseMatrix transposed;
    private double[][] rowProducts = {};

    RowNorms(Matrix given, Shape shape, Lanes lanes) {
        this.given = given;
        this.shape = shape;
        this.lanes = lanes;
    }

    /** Sums the squared norms of a block's gradients in the units of the data, each ‖slopes‖²·‖row‖². */
    double squaredGradients(Lane lane, boolean asGiven) {
        double[] norms = squaredNorms;
        if (norms == null) {
            // Threads may each make one, which only repeats some work.
            norms = new double[given.rows()];
            squaredNorms = norms;
        }
        double total = 0;
        for (int i = 0; i < lane.count(); i++) {
            int row = lane.row(i);
            if (norms[row] == 0) {
                norms[row] = (asGiven ? lane.products.squaredNorm(i) : givenNorm(row)) + (shape.intercept() ? 1 : 0);
            }
            for (int c = i * shape.outputs(); c < (i + 1) * shape.outputs(); c++) {
                total += lane.scores[c] * lane.scores[c] * norms[row];
            }
        }
        return total;
    }

    private double givenNorm(int row) {
        double[] values = new double[given.columns()];
        return Vectors.dot(values, values, given.copyRow(row, new int[values.length], values));
    }

    /** Returns the mean over some rows of each column's squares, with a factor for each row. */
    double[] meanSquares(int[] rows, double[] factors) {
        return lanes.single()
                .sum(
                        rows.length,
                        shape.entriesInRow(),
                        shape.columns(),
                        1.0 / rows.length,
                        (lane, begin, end, sum) -> lane.forBlocks(rows, begin, end, () -> {
                            lane.recall(factors);
                            lane.products.addSquares(lane.scores, sum);
                        }));
    }

    /** Like {@link #meanSquares} for the values themselves. */
    double[] means(int[] rows, double[] factors) {
        return lanes.single()
                .sum(rows.length, shape.entriesInRow(), shape.columns(), 1.0 / rows.length, (lane, begin, end, sum) -> {
                    lane.forBlocks(rows, begin, end, () -> {
                        lane.recall(factors);
                        lane.products.addGradient(lane.scores, sum);
                    });
                    lane.products.flush(sum);
                });
    }

    /** Like {@link #leverages(int[], double[])} with rows that are all alike, kept for the next call. */
    double[] leverages(int[] rows) {
        if (rows != leverageRows) {
            double[] ones = new double[rows.length];
            Arrays.fill(ones, 1);
            leverages = leverages(rows, ones);
            leverageRows = rows;
        }
        return leverages;
    }

    /**
     * Returns each row's squared length with the columns scaled to a weighted mean square of 1. That would be its leverage
     * if the columns were orthogonal, and it is large for a row with a rare feature or a huge cell.
     */
    double[] leverages(int[] rows, double[] weights) {
        double[] factors = meanSquares(rows, weights);
        double total = 0;
        for (double weight : weights) {
            total += weight;
        }
        for (int j = 0; j < factors.length; j++) {
            factors[j] = factors[j] > Double.MIN_NORMAL ? total / rows.length / factors[j] : 0;
        }
        double[] lengths = new double[rows.length];
        lanes.single()
                .sum(
                        rows.length,
                        shape.entriesInRow(),
                        0,
                        1,
                        (lane, begin, end, sum) -> lane.forBlocks(rows, begin, end, () -> {
                            for (int i = 0; i < lane.count(); i++) {
                                double length = lane.products.squaredNorm(i, factors);
                                lengths[lane.position() + i] = 1 + (length < Double.MAX_VALUE ? length : 0);
                            }
                        }));
        return lengths;
    }

    double[][] rowProducts(Matrix matrix, int[] allRows, Meter meter) {
        if (rowProducts.length == 0) {
            meter.charge(matrix.rows());
            rowProducts = matrix instanceof SparseMatrix sparse
                    ? RowProducts.of(sparse, allRows, lanes.workers)
                    : RowProducts.of((DenseMatrix) matrix, lanes.workers);
        }
        return rowProducts;
    }

    SparseMatrix byColumns(SparseMatrix matrix, int[] rows, Meter meter) {
        if (transposed == null || rows != transposedRows) {
            meter.charge(rows.length / 2.0);
            transposed = matrix.transposed(rows, lanes.workers);
            transposedRows = rows;
        }
        return transposed;
    }

    /** Does the work of {@link Rows#columnMoments}. */
    double[][] columnMoments(Examples examples) {
        int width = shape.columns();
        int rows = given.rows();
        double[] means = lanes.sum(rows, 3 * shape.entriesInRow(), 3 * width, 1.0 / rows, (lane, begin, end, sum) -> {
            int[] columns = new int[width];
            double[] values = new double[width];
            for (int row = begin; row < end; row++) {
                addMoments(columns, values, examples.matrix().copyRow(row, columns, values), examples.weight(row), sum);
            }
        });
        double[][] moments = new double[3][width];
        for (int j = 0; j < means.length; j++) {
            moments[j % 3][j / 3] = means[j];
        }
        return moments;
    }

    private static void addMoments(int[] columns, double[] values, int length, double weight, double[] sum) {
        for (int e = 0; e < length; e++) {
            sum[3 * columns[e]] += weight * values[e];
            sum[3 * columns[e] + 1] += weight * values[e] * values[e];
            sum[3 * columns[e] + 2] += values[e] != 0 ? weight : 0;
        }
    }
}
