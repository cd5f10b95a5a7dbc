package dev.surestep.models.internal.matrix;

import dev.surestep.models.internal.Workers;
import java.lang.ref.Reference;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** The products of all pairs of rows, X·Xᵀ. */
public final class RowProducts {
    private static final int MOST_TILE_ROWS = 512;

    private RowProducts() {}

    /** Returns the rows of the lower triangle for some sparse rows, summed column by column. */
    public static double[][] of(SparseMatrix matrix, int[] rows, Workers workers) {
        SparseMatrix columns = matrix.transposed(rows, workers);
        double[][] products = new double[rows.length][];
        int parts = Math.min(rows.length, 8);
        workers.run(parts, (part, worker) -> {
            for (int i = part; i < rows.length; i += parts) {
                products[i] = new double[i + 1];
                for (int e = matrix.starts()[rows[i]]; e < matrix.starts()[rows[i] + 1]; e++) {
                    addColumn(columns, matrix.indices()[e], matrix.value(e), products[i]);
                }
            }
        });
        return products;
    }

    private static void addColumn(SparseMatrix columns, int column, double factor, double[] products) {
        int[] positions = columns.indices();
        for (int e = columns.starts()[column], end = columns.starts()[column + 1];
                e < end && positions[e] < products.length;
                e++) {
            products[positions[e]] += factor * columns.value(e);
        }
    }

    /** Returns the rows of the lower triangle for all dense rows, in tiles that threads share. */
    public static double[][] of(DenseMatrix matrix, Workers workers) {
        double[][] products = new double[matrix.rows()][];
        Arrays.setAll(products, row -> new double[row + 1]);
        int[] starts = tileStarts(matrix);
        List<int[]> tiles = new ArrayList<>();
        // Tiles on the diagonal cost half, so they come last.
        for (int distance = starts.length - 2; distance >= 0; distance--) {
            for (int tile = distance; tile < starts.length - 1; tile++) {
                tiles.add(
                        new int[] {starts[tile], starts[tile + 1], starts[tile - distance], starts[tile - distance + 1]
                        });
            }
        }
        workers.run(tiles.size(), (index, worker) -> fill(matrix, tiles.get(index), products));
        return products;
    }

    private static int[] tileStarts(DenseMatrix matrix) {
        int height = Math.min(MOST_TILE_ROWS, (matrix.rows() + 1) / 2);
        int[] starts = new int[matrix.rows() + 1];
        int count = 0;
        for (; starts[count] < matrix.rows(); count++) {
            starts[count + 1] = Math.min(starts[count] + height, matrix.pageEnd(starts[count]));
        }
        return Arrays.copyOf(starts, count + 1);
    }

    /** A tile is its first and end row, then its first and end column. */
    private static void fill(DenseMatrix matrix, int[] tile, double[][] products) {
        int height = tile[1] - tile[0];
        int width = tile[3] - tile[2];
        try (Blas blas = new Blas()) {
            DoubleBuffer out = blas.doubles(height * width);
            DoubleBuffer left = Objects.requireNonNull(matrix.view(tile[0], height));
            if (tile[0] == tile[2]) {
                blas.rowGram(left, height, matrix.columns(), out);
            } else {
                DoubleBuffer right = Objects.requireNonNull(matrix.view(tile[2], width));
                blas.timesTransposed(left, height, right, width, matrix.columns(), out);
            }
            for (int i = 0; i < height; i++) {
                out.get(i * width, products[tile[0] + i], tile[2], tile[0] == tile[2] ? i + 1 : width);
            }
        } finally {
            Reference.reachabilityFence(matrix);
        }
    }
}
