package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.Cholesky;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One block of the Hessian.
 *
 * @param triangle the packed lower triangle of the block, or under {@code QR} of its root
 * @param draw the rows behind it, unless they are on a cluster
 * @param rows their number
 */
public record Gram(double[] triangle, @Nullable Draw draw, long rows) {
    /** Returns the place of an entry in a packed lower triangle. */
    public static int packed(int row, int column) {
        return (int) ((long) row * (row + 1) / 2 + column);
    }

    /** Returns the rows of a packed lower triangle. */
    public static double[][] unpacked(double[] triangle) {
        double[][] lower = new double[(int) Math.sqrt(2.0 * triangle.length)][];
        for (int i = 0; i < lower.length; i++) {
            lower[i] = Arrays.copyOfRange(triangle, packed(i, 0), packed(i + 1, 0));
        }
        return lower;
    }

    /** Returns the packed root of a weighted mean of two blocks, from theirs. */
    public static double[] meanOfRoots(double[] first, double[] second, double secondShare) {
        double[][] rows = unpacked(first);
        for (double[] row : rows) {
            Vectors.scale(row, Math.sqrt(1 - secondShare));
        }
        Cholesky root = Cholesky.ofRoot(rows);
        for (double[] row : unpacked(second)) {
            Vectors.scale(row, Math.sqrt(secondShare));
            root.addOuterProduct(row);
        }
        return root.packed();
    }
}
