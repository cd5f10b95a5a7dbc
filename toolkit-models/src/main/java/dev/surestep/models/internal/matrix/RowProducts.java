package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
import java.lang.ref.Reference;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The products of all pairs of rows, X·Xᵀ. */
public final class RowProducts {
    private static final int MOST_TILE_ROWS = 1024;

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

    /** Returns the rows of the lower triangle for all dense rows. Each half of the columns is summed on its own. */
    public static double[][] of(DenseMatrix matrix, Workers workers) {
        double[][][] halves = new double[2][matrix.rows()][];
        List<int[]> tiles = new ArrayList<>();
        for (int top = 0; top < matrix.rows(); top = tileEnd(matrix, top)) {
            for (int left = 0; left <= top; left = tileEnd(matrix, left)) {
                tiles.add(new int[] {top, left});
            }
        }
        for (int row = 0; row < matrix.rows(); row++) {
            halves[0][row] = new double[row + 1];
            halves[1][row] = new double[row + 1];
        }
        workers.run(
                2 * tiles.size(),
                (task, worker) ->
                        fill(matrix, tiles.get(task / 2)[0], tiles.get(task / 2)[1], task % 2, halves[task % 2]));
        for (int row = 0; row < matrix.rows(); row++) {
            Vectors.add(halves[0][row], 1, halves[1][row]);
        }
        return halves[0];
    }

    private static int tileEnd(DenseMatrix matrix, int first) {
        return Math.min(first + MOST_TILE_ROWS, matrix.pageEnd(first));
    }

    private static void fill(DenseMatrix matrix, int top, int left, int half, double[][] products) {
        int height = tileEnd(matrix, top) - top;
        int width = tileEnd(matrix, left) - left;
        int first = half * (matrix.columns() / 2);
        int length = half == 0 ? matrix.columns() / 2 : matrix.columns() - first;
        try (Blas blas = new Blas()) {
            DoubleBuffer out = blas.doubles(height * width);
            View rows = tile(matrix, top, height).columns(first, first + length);
            if (top == left) {
                blas.gram(1, rows.transposed(), 0, View.of(out, height, width));
            } else {
                blas.multiply(
                        rows,
                        tile(matrix, left, width).columns(first, first + length).transposed(),
                        View.of(out, height, width));
            }
            for (int i = 0; i < height; i++) {
                out.get(i * width, products[top + i], left, top == left ? i + 1 : width);
            }
        } finally {
            Reference.reachabilityFence(matrix);
        }
    }

    private static View tile(DenseMatrix matrix, int first, int count) {
        return View.of(Objects.requireNonNull(matrix.view(first, count)), count, matrix.columns());
    }
}
