package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;

/**
 * What each form of the Hessian would cost, in the units of {@link Shape#rowCost}, and the rows and precision behind it.
 * Costs come from sizes and never from a clock, so that a seed always gives the same model.
 */
final class Costs {
    /** What nobody notices, so that small problems get exact Newton steps. */
    static final double NEGLIGIBLE = 1e6;

    /** The most unknowns in one matrix, which then takes 130 MB. */
    static final int MOST_UNKNOWNS = 4000;

    /** A block is drawn from this many rows for each column, and from more while they cost under this share of a pass. */
    private static final double ROWS_PER_COLUMN = 10;

    private static final double PASS_SHARE = 0.5;

    final double pass;
    private final Iterate at;
    private final Shape shape;
    private final Effort effort;
    private final double rows;

    Costs(Iterate at, Effort effort) {
        this.at = at;
        this.effort = effort;
        shape = at.shape();
        rows = (double) at.sample().size();
        pass = at.passCost() + (at.rows().isDistributed() ? Rows.JOB_COST : 0);
    }

    /** Returns what a form may cost: some passes, or as much as the run has spent without it. */
    double budget(double passes) {
        return Math.max(Math.max(NEGLIGIBLE, passes * pass), effort.spent());
    }

    double whole() {
        return matrix(shape.columns(), shape.dimension());
    }

    /** Returns the cost of the factored Hessian among some unknowns of some columns. */
    double matrix(int width, int unknowns) {
        return unknowns > MOST_UNKNOWNS
                ? Double.POSITIVE_INFINITY
                : grams(width, wholeBlocks(), precision(width)) + shape.factorCost(unknowns);
    }

    /** Like {@link #matrix} from every sparse row, where those columns hold some entries. */
    double exactMatrix(double entries, int unknowns) {
        double cost = wholeBlocks() * (shape.entries() / 2.0 + entries * entries / rows) + shape.factorCost(unknowns);
        return unknowns > MOST_UNKNOWNS ? Double.POSITIVE_INFINITY : cost;
    }

    double qr() {
        double size = shape.dimension();
        return grams(shape.columns(), wholeBlocks(), GramOrder.Precision.QR)
                + (wholeBlocks() + 1.0) * (shape.columns() + 1) * size * size / 2;
    }

    /** Returns the cost of some factored blocks on the diagonal. */
    double blocks(int width, int count) {
        return fit(width, count)
                ? grams(width, count, precision(width)) + count * shape.factorCost(width)
                : Double.POSITIVE_INFINITY;
    }

    /** Woodbury's formula cancels, so it is given up once the most precision is asked for. */
    double woodbury(int count) {
        boolean able = !at.rows().isDistributed()
                && at.hasAllRows()
                && !at.quadratic().isZero()
                && effort.precision() != GramOrder.Precision.QR;
        double products = rows * rows * shape.storage().rowProductCost();
        // Under an uneven penalty they are made again for each system, from a scaled copy of the rows, and there is a
        // border.
        products = at.quadratic().evenStrength() > 0
                ? products
                : count * (products + 3.0 * shape.entries() + 3 * shape.factorCost(rows));
        return able && fit(rows, count) ? products + count * shape.factorCost(rows) : Double.POSITIVE_INFINITY;
    }

    /** Returns the cost of a {@link HeavyRows} with some rows for each output, whose factors must fit in memory together. */
    double heavyRows(int count) {
        return fit(count / 2.0, shape.outputs())
                ? shape.outputs() * (shape.factorCost(count) + shape.entriesInRow() * count * count / 8)
                : Double.POSITIVE_INFINITY;
    }

    private static boolean fit(double size, int count) {
        return count * size * size <= (double) MOST_UNKNOWNS * MOST_UNKNOWNS;
    }

    private int wholeBlocks() {
        return shape.loss().isSoftmax() ? shape.outputs() * (shape.outputs() - 1) / 2 : shape.outputs();
    }

    private double grams(int width, int blocks, GramOrder.Precision precision) {
        double drawn = Math.min(rows, rowsWanted(width, blocks, precision));
        return blocks * (5 * rows + drawn * shape.outerProductCost(width, precision) + 2.0 * width * width);
    }

    /** Single precision pays only where the products outweigh copying the rows. */
    GramOrder.Precision precision(int width) {
        boolean rough = effort.precision() == GramOrder.Precision.SINGLE
                && shape.storage().gainsFromRough(width)
                && rows * width * width >= 10 * NEGLIGIBLE;
        return rough ? GramOrder.Precision.SINGLE : GramOrder.Precision.DOUBLE;
    }

    /** Returns the order for some blocks; {@code mayBeRare} is false if all the columns are known to be well filled. */
    GramOrder order(int[] columns, int[][] blocks, GramOrder.Precision precision, boolean mayBeRare) {
        double share = rowsWanted(columns.length, blocks.length, precision) / rows;
        GramOrder.Leverage leverage = GramOrder.Leverage.NONE;
        if (mayBeRare && Double.isFinite(share) && at.hasAllRows()) {
            // Full rows rarely need leverage scores, and pay most for them.
            leverage = effort.rows() > 1
                    ? GramOrder.Leverage.OF_CURVATURE
                    : shape.fill() == 1 ? leverage : GramOrder.Leverage.OF_DATA;
        }
        // QR leaves out a column without curvature, but one whose rows lie where the loss is straight must move.
        double damping = Math.max(effort.damping(), precision == GramOrder.Precision.QR ? 1e-8 : 0);
        return new GramOrder(columns, blocks, share, leverage, precision, damping, effort.seed());
    }

    /** Returns the rows for each block, which are infinite if nearly all are affordable. */
    private double rowsWanted(int width, int blocks, GramOrder.Precision precision) {
        double affordable = effort.rows()
                * Math.max(NEGLIGIBLE / 3, PASS_SHARE * pass)
                / (blocks * shape.outerProductCost(width, precision));
        double needed = effort.rows() * ROWS_PER_COLUMN * (width + 1) / Math.max(1, (double) blocks / shape.outputs());
        return effort.rows() >= Effort.ALL_ROWS || 1.5 * affordable >= rows
                ? Double.POSITIVE_INFINITY
                : Math.max(affordable, needed);
    }
}
