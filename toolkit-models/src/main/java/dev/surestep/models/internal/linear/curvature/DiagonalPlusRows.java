package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.Products;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.RowProducts;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;

/**
 * One output's block of the Hessian as D + AᵀA, with some rows in A and the others in the diagonal D. With B = A·D^(−½),
 * Woodbury's identity gives its inverse as D^(−½)·(I − Bᵀ(I + BBᵀ)⁻¹B)·D^(−½). The last column is the intercept.
 */
final class DiagonalPlusRows {
    /** The other rows' curvature is mostly shared between features, so their whole diagonal would overstate it. */
    private static final double OTHERS_SHARE = 0.2;

    /** A little of A's own diagonal keeps the subtraction in the identity from losing its digits. */
    private static final double OWN_SHARE = 0.02;

    private final SparseMatrix scaledRows;
    private final double[] scales;
    private final Cholesky factor;

    /** Takes the rows, the roots of their curvatures, and the diagonal of the whole block without the ridge. */
    DiagonalPlusRows(Matrix rows, double[] roots, boolean intercept, double[] diagonal, double ridge) {
        int[] starts = new int[roots.length + 1];
        int[] indices = new int[Math.toIntExact(rows.entries() + roots.length)];
        double[] entries = new double[indices.length];
        int[] columns = new int[diagonal.length];
        double[] values = new double[diagonal.length];
        double[] own = new double[diagonal.length];
        for (int i = 0; i < roots.length; i++) {
            int length = rows.copyRow(i, columns, values);
            columns[length] = diagonal.length - 1;
            values[length] = intercept ? 1 : 0;
            starts[i + 1] = starts[i] + length + 1;
            for (int e = starts[i], k = 0; k <= length; e++, k++) {
                indices[e] = columns[k];
                entries[e] = roots[i] * values[k];
                own[columns[k]] += entries[e] * entries[e];
            }
        }
        scales = new double[diagonal.length];
        Arrays.setAll(
                scales,
                j -> 1 / Math.sqrt(OTHERS_SHARE * Math.max(0, diagonal[j] - own[j]) + OWN_SHARE * own[j] + ridge));
        Arrays.setAll(entries, e -> entries[e] * scales[indices[e]]);
        scaledRows = new SparseMatrix(diagonal.length, starts, indices, entries);
        double[][] products = RowProducts.of(scaledRows, RowPicker.range(roots.length), new Workers(1));
        for (int i = 0; i < products.length; i++) {
            products[i][i] += 1;
        }
        factor = Cholesky.of(products, false);
    }

    /** Replaces a vector by the inverse times it. */
    void solve(double[] vector) {
        scale(vector);
        double[] shares = new double[scaledRows.rows()];
        try (Products products = scaledRows.products(1)) {
            products.select(RowPicker.range(shares.length), 0, shares.length);
            products.setWeights(vector);
            products.scores(shares);
            factor.solve(shares);
            Arrays.setAll(shares, i -> -shares[i]);
            products.addGradient(shares, vector);
        }
        scale(vector);
    }

    private void scale(double[] vector) {
        for (int j = 0; j < vector.length; j++) {
            vector[j] *= scales[j];
        }
    }
}
