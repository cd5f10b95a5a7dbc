package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Triangles;
import org.jspecify.annotations.Nullable;

/**
 * One block of the Hessian.
 *
 * @param triangle the packed lower triangle of the block, or under {@code QR} of its root
 * @param draw the rows behind it, unless they are on a cluster
 * @param rows their number
 */
public record Gram(double[] triangle, @Nullable Draw draw, long rows) {

    /** Returns the packed root of a weighted mean of two blocks, from theirs. */
    public static double[] meanOfRoots(double[] first, double[] second, double secondShare) {
        double[][] rows = Triangles.rows(first);
        for (double[] row : rows) {
            Vectors.scale(row, Math.sqrt(1 - secondShare));
        }
        Cholesky root = Cholesky.ofRoot(rows);
        for (double[] row : Triangles.rows(second)) {
            Vectors.scale(row, Math.sqrt(secondShare));
            root.addOuterProduct(row);
        }
        return root.packed();
    }
}
