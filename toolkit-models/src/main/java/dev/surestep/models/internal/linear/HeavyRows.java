package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.Products;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Inverts one output's block of the Hessian on wide data, where most curvature sits in few rows. The block is taken as
 * D + AᵀA, with the heaviest rows in A and the others in the diagonal D. By Woodbury's identity its inverse is
 * D⁻¹ − D⁻¹Aᵀ(I + AD⁻¹Aᵀ)⁻¹AD⁻¹, which needs a factor only as large as A is tall.
 */
final class HeavyRows {
    /** The light rows' curvature is mostly shared between features, so their whole diagonal would overstate it. */
    private static final double LIGHT_SHARE = 0.2;
    /** A little of the heavy rows' diagonal keeps the subtraction in Woodbury's identity from losing its digits. */
    private static final double HEAVY_SHARE = 0.02;

    /** A, with each row scaled by the root of its curvature and a last column for the intercept. */
    private final SparseMatrix heavy;

    private final double[] inverseDiagonal;
    private final Cholesky factor;

    /**
     * Builds the inverse.
     *
     * @param hessianDiagonal the loss's diagonal for all outputs
     * @param rowNorms the squared norm of each row of the sample
     */
    HeavyRows(MemorySlopes slopes, int output, int count, double[] hessianDiagonal, double[] rowNorms, double ridge) {
        Shape shape = slopes.shape();
        heavy = heaviest(slopes, output, count, rowNorms);
        inverseDiagonal = new double[shape.columns() + 1];
        for (int e = 0; e < heavy.entries(); e++) {
            inverseDiagonal[heavy.indices()[e]] += heavy.value(e) * heavy.value(e);
        }
        for (int j = 0; j < inverseDiagonal.length; j++) {
            double whole = hessianDiagonal[j * shape.outputs() + output];
            double light = Math.max(0, whole - inverseDiagonal[j]);
            inverseDiagonal[j] = 1 / Hessians.guarded(LIGHT_SHARE * light + HEAVY_SHARE * inverseDiagonal[j] + ridge);
        }
        factor = new Cholesky(innerProducts());
    }

    private static SparseMatrix heaviest(MemorySlopes slopes, int output, int count, double[] rowNorms) {
        Matrix matrix = slopes.examples().matrix();
        double[] masses = new double[rowNorms.length];
        Arrays.setAll(masses, position -> slopes.comingCurvature(position, output) * (1 + rowNorms[position]));
        double[] sorted = masses.clone();
        Arrays.sort(sorted);
        double bar = count >= sorted.length ? 0 : sorted[sorted.length - count - 1];
        int[] positions = IntStream.range(0, masses.length)
                .filter(position -> masses[position] > bar)
                .toArray();
        int[] columns = new int[matrix.columns()];
        double[] values = new double[matrix.columns()];
        int[] starts = new int[positions.length + 1];
        for (int i = 0; i < positions.length; i++) {
            starts[i + 1] = starts[i] + matrix.copyRow(slopes.rows()[positions[i]], columns, values) + 1;
        }
        int[] indices = new int[starts[positions.length]];
        double[] scaled = new double[indices.length];
        for (int i = 0; i < positions.length; i++) {
            double scale = Math.sqrt(slopes.comingCurvature(positions[i], output) / masses.length);
            int length = matrix.copyRow(slopes.rows()[positions[i]], columns, values);
            for (int e = 0; e < length; e++) {
                indices[starts[i] + e] = columns[e];
                scaled[starts[i] + e] = scale * values[e];
            }
            indices[starts[i] + length] = matrix.columns();
            scaled[starts[i] + length] = slopes.shape().intercept() ? scale : 0;
        }
        return new SparseMatrix(matrix.columns() + 1, starts, indices, scaled);
    }

    /** Returns the lower triangle of I + AD⁻¹Aᵀ. Each row meets only the earlier rows that share a column with it. */
    private double[][] innerProducts() {
        int[] columnStarts = new int[heavy.columns() + 1];
        for (int column : heavy.indices()) {
            columnStarts[column + 1]++;
        }
        for (int j = 0; j < heavy.columns(); j++) {
            columnStarts[j + 1] += columnStarts[j];
        }
        int[] columnEnds = columnStarts.clone();
        int[] rowOf = new int[heavy.indices().length];
        double[] valueOf = new double[rowOf.length];
        double[][] triangle = new double[heavy.rows()][];
        for (int i = 0; i < triangle.length; i++) {
            triangle[i] = new double[i + 1];
            triangle[i][i] = 1;
            for (int e = heavy.starts()[i]; e < heavy.starts()[i + 1]; e++) {
                int column = heavy.indices()[e];
                rowOf[columnEnds[column]] = i;
                valueOf[columnEnds[column]++] = heavy.value(e);
                scatter(
                        rowOf,
                        valueOf,
                        columnStarts[column],
                        columnEnds[column],
                        heavy.value(e) * inverseDiagonal[column],
                        triangle[i]);
            }
        }
        return triangle;
    }

    private static void scatter(int[] indices, double[] values, int begin, int end, double times, double[] sum) {
        for (int e = begin; e < end; e++) {
            sum[indices[e]] += times * values[e];
        }
    }

    /** Replaces a vector, of one entry for each column and then one for the intercept, by the inverse times it. */
    void solve(double[] vector) {
        double[] scaled = new double[inverseDiagonal.length];
        for (int j = 0; j < vector.length; j++) {
            scaled[j] = vector[j] * inverseDiagonal[j];
        }
        double[] shares = new double[heavy.rows()];
        try (Products products = heavy.products(1)) {
            products.select(RowPicker.range(shares.length), 0, shares.length);
            products.setWeights(scaled);
            products.scores(shares);
            factor.solve(shares);
            Arrays.fill(scaled, 0);
            products.addGradient(shares, scaled);
        }
        for (int j = 0; j < vector.length; j++) {
            vector[j] = (vector[j] - scaled[j]) * inverseDiagonal[j];
        }
    }
}
