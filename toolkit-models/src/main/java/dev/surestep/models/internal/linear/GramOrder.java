package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Triangles;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A request for blocks of the Hessian, each over some columns and a constant 1.
 *
 * @param columns the columns, ascending
 * @param blocks the two outputs (a, b) of each block, or {@link #MEAN}; off the diagonal the block is negated
 * @param share the rows to draw for each block, over the rows of the sample; infinite for every row as it is
 * @param leverage the leverage scores by which rows with rare or large values are drawn more often
 * @param precision the arithmetic
 * @param damping each row's curvature is raised to this share of r²/(2·loss), that of the parabola which meets its value
 *     and slope and touches zero. That keeps a Newton step finite where a loss is straight
 * @param seed picks the rows
 */
public record GramOrder(
        int[] columns, int[][] blocks, double share, Leverage leverage, Precision precision, double damping, long seed)
        implements Serializable {
    /** Stands for both outputs in a block that is the mean of those on the diagonal. */
    public static final int MEAN = -1;

    /** What the size of a value is measured against, in a row's leverage score. */
    public enum Leverage {
        NONE,
        /** Its column's mean square, which takes one pass for the whole run. */
        OF_DATA,
        /** Its column's curvature at this point, which takes a pass each time. */
        OF_CURVATURE
    }

    /** How a block is summed. Each resolves about twice the digits of the one before. */
    public enum Precision {
        SINGLE,
        DOUBLE,
        /** The block's triangular root is built by rotations, so that no value is ever squared. */
        QR
    }

    /** Returns the blocks that make up a whole Hessian. A softmax's blocks on the diagonal follow from the others. */
    public static int[][] wholeHessian(Loss loss) {
        if (!loss.isSoftmax()) {
            return diagonal(loss.outputs());
        }
        List<int[]> pairs = new ArrayList<>();
        for (int a = 0; a < loss.outputs(); a++) {
            for (int b = 0; b < a; b++) {
                pairs.add(new int[] {a, b});
            }
        }
        return pairs.toArray(new int[0][]);
    }

    public static int[][] diagonal(int outputs) {
        int[][] blocks = new int[outputs][];
        for (int c = 0; c < outputs; c++) {
            blocks[c] = new int[] {c, c};
        }
        return blocks;
    }

    boolean isSameAs(GramOrder other) {
        return Arrays.equals(columns, other.columns)
                && Arrays.deepEquals(blocks, other.blocks)
                && share == other.share
                && leverage == other.leverage
                && precision == other.precision
                && damping == other.damping
                && seed == other.seed;
    }

    /** Returns the numbers in one block. */
    public int length() {
        return Triangles.at(columns.length + 1, 0);
    }
}
