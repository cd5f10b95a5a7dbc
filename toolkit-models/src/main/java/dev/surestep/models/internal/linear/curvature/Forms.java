package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryExpansion;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;

/**
 * The one place that chooses a form of the Hessian. A form may cost some passes, or as much as the run has spent
 * without it; the most complete one within that budget is taken. Costs come from sizes and never from a clock.
 */
final class Forms {
    /** In nanoseconds: what nobody notices, so that small problems get exact Newton steps. */
    private static final double NEGLIGIBLE = 1e6;

    /** The most unknowns in one matrix, which then takes 130 MB. */
    private static final int MOST_UNKNOWNS = 4000;

    private final Iterate at;
    private final Shape shape;
    private final Effort effort;
    private final double pass;

    Forms(Iterate at, Effort effort) {
        this.at = at;
        this.effort = effort;
        shape = at.shape();
        pass = at.passCost() + (at.rows().isDistributed() ? Rows.JOB_COST : 0);
    }

    static boolean hasBlas(Iterate at) {
        return at.shape().dense() && !at.rows().isDistributed();
    }

    Hessian best() {
        if (at.penalty().l1() > 0) {
            return lasso();
        }
        double budget = budget(Tune.WHOLE);
        int outputs = shape.outputs();
        // For a softmax only the whole matrix is complete.
        if (wholeCost() <= budget
                && (shape.loss().isSoftmax()
                        || wholeCost()
                                <= Math.max(
                                        NEGLIGIBLE,
                                        Math.min(woodburyCost(outputs), 2 * blocksCost(shape.columns(), outputs))))) {
            return whole();
        }
        for (int count : new int[] {outputs, 1}) {
            boolean complete = count == outputs && !shape.loss().isSoftmax();
            double allowed = complete ? budget : budget(Tune.BLOCK);
            double byColumns = blocksCost(shape.columns(), count);
            if (woodburyCost(count) <= Math.min(allowed, byColumns) && at.loss() instanceof MemoryExpansion memory) {
                return new Woodbury(at, memory, count, effort.damping());
            }
            if (byColumns <= allowed) {
                return blocks(allowed, true);
            }
        }
        return blocks(budget(Tune.BLOCK), true);
    }

    double budget(double passes) {
        return Math.max(Math.max(NEGLIGIBLE, passes * pass), Tune.SPENT * effort.spent());
    }

    /** Woodbury's formula cancels, so it is given up once more precision is asked for. */
    private double woodburyCost(int count) {
        boolean able = !at.rows().isDistributed()
                && at.hasAllRows()
                && at.penalty().l2() > 0
                && count * Math.pow((double) shape.rows(), 2) <= Math.pow(MOST_UNKNOWNS, 2)
                && effort.precision() != GramOrder.Precision.QR;
        return able
                ? Woodbury.productsCost(shape) + count * shape.factorCost((double) shape.rows())
                : Double.POSITIVE_INFINITY;
    }

    double wholeCost() {
        return matrixCost(shape.columns(), shape.dimension());
    }

    private int blocks() {
        return shape.loss().isSoftmax() ? shape.outputs() * (shape.outputs() - 1) / 2 : shape.outputs();
    }

    private double matrixCost(int width, int unknowns) {
        if (unknowns > MOST_UNKNOWNS) {
            return Double.POSITIVE_INFINITY;
        }
        int blocks = blocks();
        return gramCost(width, blocks, precision(width)) + shape.factorCost(unknowns);
    }

    /** Takes more precision whenever the pivots ask for it. A fit without a penalty is wanted for its digits. */
    private Inverse whole() {
        boolean canRotate = rotationCost() <= Math.max(1e3 * NEGLIGIBLE, 100 * pass);
        if (effort.precision() == GramOrder.Precision.QR && canRotate) {
            GramOrder order = order(
                    RowPicker.range(shape.columns()),
                    GramOrder.wholeHessian(shape.loss()),
                    GramOrder.Precision.QR,
                    true);
            return new QrHessian(at, order, rotationCost());
        }
        return cholesky();
    }

    double rotationCost() {
        double size = shape.dimension();
        int blocks = blocks();
        return gramCost(shape.columns(), blocks, GramOrder.Precision.QR)
                + (blocks + 1.0) * (shape.columns() + 1) * size * size / 2;
    }

    CholeskyHessian cholesky() {
        int[] columns = RowPicker.range(shape.columns());
        return new CholeskyHessian(
                at, order(columns, GramOrder.wholeHessian(shape.loss()), precision(columns.length), true), wholeCost());
    }

    private Lasso lasso() {
        if (wholeCost() <= Math.max(NEGLIGIBLE, Tune.LWHOLE * pass)) {
            return gramLasso(RowPicker.range(shape.dimension()));
        }
        // Well-filled columns overlap so much that coordinate descent needs many sweeps, which are cheap only on a
        // matrix.
        if (shape.entriesInRow() < shape.columns() / 10.0
                && !shape.dense()
                && at.loss() instanceof MemoryExpansion memory) {
            int[] coordinates = WorkingSet.of(at, (int) Tune.COLNEW, Integer.MAX_VALUE / 4);
            int[] columns = columnsOf(coordinates);
            int[] starts = memory.source().byColumns(memory.terms().rows(), at.meter()).starts();
            double entries = 0;
            for (int column : columns) {
                entries += starts[column + 1] - starts[column];
            }
            // With few entries in a row, the exact matrix costs little more than reading the rows.
            double cost = blocks() * (shape.entries() / 2.0 + entries * entries / at.sample().size()) + shape.factorCost(coordinates.length);
            if (cost > Math.max(effort.spent() / Tune.LSPENT, Tune.LFEW * pass) || coordinates.length > MOST_UNKNOWNS) {
                return new ColumnLasso(at, memory, coordinates);
            }
            GramOrder.Precision precision = GramOrder.Precision.DOUBLE;
            return new GramLasso(at, coordinates, new GramOrder(columns, GramOrder.wholeHessian(shape.loss()), Double.POSITIVE_INFINITY, GramOrder.Leverage.NONE, precision, effort.damping(), 0), cost);
        }
        return gramLasso(WorkingSet.of(at, (int) Tune.NEW, MOST_UNKNOWNS));
    }

    GramLasso gramLasso(int[] coordinates) {
        int[] columns = columnsOf(coordinates);
        GramOrder order = order(columns, GramOrder.wholeHessian(shape.loss()), precision(columns.length), true);
        return new GramLasso(
                at, coordinates, order, matrixCost(columns.length, Math.min(MOST_UNKNOWNS, coordinates.length)));
    }

    private int[] columnsOf(int[] coordinates) {
        int[] columns = new int[coordinates.length];
        int count = 0;
        for (int coordinate : coordinates) {
            int column = coordinate / shape.outputs();
            if (column < shape.columns() && (count == 0 || columns[count - 1] != column)) {
                columns[count++] = column;
            }
        }
        return Arrays.copyOf(columns, count);
    }

    /** Returns the fullest preconditioner within a budget. */
    BlockDiagonal blocks(double budget) {
        return blocks(budget, false);
    }

    private BlockDiagonal blocks(double budget, boolean forProducts) {
        int outputs = shape.outputs();
        int[][] shared = {{GramOrder.MEAN, GramOrder.MEAN}};
        for (int count : new int[] {outputs, 1}) {
            double cost = blocksCost(shape.columns(), count);
            if (cost <= budget) {
                int[] all = RowPicker.range(shape.columns());
                return new BlockDiagonal(
                        at,
                        null,
                        order(all, count > 1 ? GramOrder.diagonal(outputs) : shared, precision(all.length), true),
                        false,
                        cost);
            }
        }
        at.charge(1.0 / outputs);
        double[][] moments = at.loss().curvatureMoments();
        int width = shape.dense()
                ? 0
                : (int) Math.min(shape.columns(), forProducts ? at.sample().size() / Tune.PER : MOST_UNKNOWNS);
        while (width > 0
                && !(blocksCost(width, 1) <= budget && outputs * (double) width * width <= Tune.SOLVE * pass)) {
            width = width * 3 / 4;
        }
        int[] frequent = frequent(moments, width < 32 ? 0 : width);
        GramOrder order = frequent.length == 0 ? null : order(frequent, shared, precision(width), false);
        return new BlockDiagonal(
                at, moments, order, forProducts, pass / outputs + (order == null ? 0 : blocksCost(frequent.length, 1)));
    }

    private double blocksCost(int width, int count) {
        boolean fits = count * (double) width * width <= (double) MOST_UNKNOWNS * MOST_UNKNOWNS;
        return fits
                ? gramCost(width, count, precision(width)) + count * shape.factorCost(width)
                : Double.POSITIVE_INFINITY;
    }

    /** Returns up to {@code most} of the fullest columns, leaving out those whose curvature is mostly the ridge. */
    private int[] frequent(double[][] moments, int most) {
        double[] fullness = new double[shape.columns()];
        double[] sorted = new double[fullness.length];
        int count = 0;
        for (int j = 0; j < fullness.length && most > 0; j++) {
            if (moments[1][j] > Tune.RIDGED * at.penalty().l2()) {
                fullness[j] = moments[0][j] / moments[1][j] * moments[0][j];
                sorted[count++] = fullness[j];
            }
        }
        Arrays.sort(sorted, 0, count);
        double bar = count > most ? sorted[count - most - 1] : 0;
        int[] chosen = new int[Math.min(count, most)];
        int taken = 0;
        for (int j = 0; j < fullness.length && taken < chosen.length; j++) {
            if (fullness[j] > bar) {
                chosen[taken++] = j;
            }
        }
        return Arrays.copyOf(chosen, taken);
    }

    /** Single precision pays only where the products outweigh copying the rows. */
    private GramOrder.Precision precision(int width) {
        boolean rough = effort.precision() == GramOrder.Precision.SINGLE
                && shape.dense()
                && width >= 32
                && at.sample().size() * (double) width * width >= 10 * NEGLIGIBLE;
        return rough ? GramOrder.Precision.SINGLE : GramOrder.Precision.DOUBLE;
    }

    private GramOrder order(int[] columns, int[][] blocks, GramOrder.Precision precision, boolean mayBeRare) {
        double share = rowsWanted(columns.length, blocks.length, precision)
                / at.sample().size();
        GramOrder.Leverage leverage = GramOrder.Leverage.NONE;
        if (mayBeRare && Double.isFinite(share) && at.hasAllRows()) {
            // Dense data rarely needs the favour, and pays most for it.
            leverage = effort.rows() > 1
                    ? GramOrder.Leverage.OF_CURVATURE
                    : shape.dense() || Tune.LEV == 0 ? leverage : GramOrder.Leverage.OF_DATA;
        }
        // QR leaves out a column without curvature, but one that lacks it only where the loss is straight must still
        // move.
        double damping = Math.max(effort.damping(), precision == GramOrder.Precision.QR ? 1e-8 : 0);
        return new GramOrder(columns, blocks, share, leverage, precision, damping, effort.seed());
    }

    /** Returns the rows for each block: enough for its width, and more while they cost under a pass. */
    private double rowsWanted(int width, int blocks, GramOrder.Precision precision) {
        double affordable =
                Math.max(NEGLIGIBLE / 3, Tune.GRAM * pass) / (blocks * shape.outerProductCost(width, precision));
        double sharing = Math.max(1, (double) blocks / shape.outputs());
        double wanted = effort.rows() * Math.max(affordable, Tune.ROWS * (width + 1) / sharing);
        return effort.rows() >= Effort.ALL_ROWS
                        || 1.5 * effort.rows() * affordable >= at.sample().size()
                ? Double.POSITIVE_INFINITY
                : wanted;
    }

    private double gramCost(int width, int blocks, GramOrder.Precision precision) {
        double rows = Math.min((double) at.sample().size(), rowsWanted(width, blocks, precision));
        return blocks
                * (5.0 * at.sample().size() + rows * shape.outerProductCost(width, precision) + 2.0 * width * width);
    }
}
