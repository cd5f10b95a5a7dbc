package dev.surestep.models.internal.linear.curvature;

import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.function.IntToDoubleFunction;

/**
 * The one place that chooses a form of the Hessian: the most complete one within a budget, which grows with the work
 * that the run has needed. The constants trade the cost of a form against the passes that it saves, and were tuned on
 * generated problems of many shapes; halving or doubling one changes little.
 */
final class Forms {
    /** The passes that may go into a form which solves Newton's equations, and into a mere preconditioner. */
    private static final double COMPLETE_PASSES = 30;

    private static final double PRECONDITIONER_PASSES = 8;

    /** The most passes that go into the heaviest rows of wide data. */
    private static final double HEAVY_PASSES = 24;

    /** The passes that may go into a matrix for coordinate descent, which is made again as the working set changes. */
    private static final double LASSO_PASSES = 5;

    /** A block of some columns alone helps conjugate gradients only with this many columns, and rows for each. */
    private static final int LEAST_BLOCK = 32;

    private static final int ROWS_PER_BLOCK_COLUMN = 64;

    final Costs costs;
    private final Iterate at;
    private final Shape shape;
    private final Effort effort;

    Forms(Iterate at, Effort effort) {
        this.at = at;
        this.effort = effort;
        shape = at.shape();
        costs = new Costs(at, effort);
    }

    static boolean hasBlas(Iterate at) {
        return at.shape().storage().usesBlas() && !at.rows().isDistributed();
    }

    Hessian best() {
        return best(false);
    }

    /** Returns the best form; {@code overshoots} says that steps by conjugate gradients had to be shortened a lot. */
    Hessian best(boolean overshoots) {
        return at.kinks().isNone() ? inverse(overshoots) : lasso();
    }

    Inverse inverse(boolean overshoots) {
        RowTerms terms = at.loss().terms();
        int outputs = shape.outputs();
        boolean softmax = shape.loss().isSoftmax();
        // Outputs that do not interact are served as well by a system each.
        double byOutput = softmax
                ? Double.POSITIVE_INFINITY
                : Math.min(costs.woodbury(outputs), 2 * costs.blocks(shape.columns(), outputs));
        if (costs.whole() <= Math.min(costs.budget(COMPLETE_PASSES), Math.max(Costs.NEGLIGIBLE, byOutput))) {
            return effort.precision() == GramOrder.Precision.QR && costs.qr() <= Math.max(1e9, 100 * costs.pass)
                    ? qr()
                    : cholesky();
        }
        for (int systems : new int[] {outputs, 1}) {
            double budget = costs.budget(systems == outputs && !softmax ? COMPLETE_PASSES : PRECONDITIONER_PASSES);
            double byColumns = costs.blocks(shape.columns(), systems);
            if (costs.woodbury(systems) <= Math.min(budget, byColumns) && terms != null) {
                return new Woodbury(
                        at, terms, systems, effort.damping(), effort.precision() != GramOrder.Precision.SINGLE);
            }
            if (byColumns <= budget) {
                return blocks(budget, true);
            }
        }
        return overshoots && isSparse() && at.quadratic().evenStrength() > 0 && terms != null
                ? heavyRows(terms)
                : blocks(costs.budget(PRECONDITIONER_PASSES), true);
    }

    private boolean isSparse() {
        return shape.fill() < 1;
    }

    private HeavyRows heavyRows(RowTerms terms) {
        double budget = Math.max(Costs.NEGLIGIBLE, Math.min(effort.spent(), HEAVY_PASSES * costs.pass));
        int count = (int) Math.min(at.sample().size(), Costs.MOST_UNKNOWNS);
        while (count > 1 && costs.heavyRows(count) > budget) {
            count = count * 7 / 8;
        }
        return new HeavyRows(at, terms, count, costs.heavyRows(count));
    }

    private QrHessian qr() {
        return new QrHessian(at, wholeOrder(RowPicker.range(shape.columns()), GramOrder.Precision.QR), costs.qr());
    }

    CholeskyHessian cholesky() {
        return new CholeskyHessian(
                at, wholeOrder(RowPicker.range(shape.columns()), costs.precision(shape.columns())), costs.whole());
    }

    private GramOrder wholeOrder(int[] columns, GramOrder.Precision precision) {
        return costs.order(columns, GramOrder.wholeHessian(shape.loss()), precision, true);
    }

    private Lasso lasso() {
        if (costs.whole() <= Math.max(Costs.NEGLIGIBLE, LASSO_PASSES * costs.pass)) {
            return gramLasso(RowPicker.range(shape.dimension()));
        }
        // Well-filled columns overlap so much that it takes many sweeps, which are cheap only on a matrix.
        RowTerms terms = at.loss().terms();
        if (shape.fill() > 0.1 || terms == null) {
            return gramLasso(WorkingSet.of(at, 1, Costs.MOST_UNKNOWNS));
        }
        int[] coordinates = WorkingSet.of(at, 3, Integer.MAX_VALUE / 4);
        int[] columns = WorkingSet.columnsOf(coordinates, shape);
        int[] starts = terms.source().byColumns(terms.rows(), at.meter()).starts();
        double entries = 0;
        for (int column : columns) {
            entries += starts[column + 1] - starts[column];
        }
        double cost = costs.exactMatrix(entries, coordinates.length);
        if (cost > Math.max(LASSO_PASSES * costs.pass, effort.spent() / 16)) {
            return new ColumnLasso(at, terms.damped(effort.damping()), coordinates);
        }
        Costs exact = new Costs(at, Effort.exact(effort.damping()));
        return new GramLasso(
                at,
                coordinates,
                exact.order(columns, GramOrder.wholeHessian(shape.loss()), GramOrder.Precision.DOUBLE, false),
                cost);
    }

    GramLasso gramLasso(int[] coordinates) {
        int[] columns = WorkingSet.columnsOf(coordinates, shape);
        double cost = costs.matrix(columns.length, Math.min(Costs.MOST_UNKNOWNS, coordinates.length));
        return new GramLasso(at, coordinates, wholeOrder(columns, costs.precision(columns.length)), cost);
    }

    /** Returns the fullest blocks within a budget, for conjugate gradients or to take steps with. */
    BlockDiagonal blocks(double budget, boolean forProducts) {
        int outputs = shape.outputs();
        int[][] shared = {{GramOrder.MEAN, GramOrder.MEAN}};
        for (int count : new int[] {outputs, 1}) {
            double cost = costs.blocks(shape.columns(), count);
            if (cost <= budget) {
                int[][] blocks = count > 1 ? GramOrder.diagonal(outputs) : shared;
                GramOrder order =
                        costs.order(RowPicker.range(shape.columns()), blocks, costs.precision(shape.columns()), true);
                return new BlockDiagonal(at, null, order, forProducts, cost);
            }
        }
        at.charge(at.loss().hasCurvatureMoments() ? 0 : 1.0 / outputs);
        double[][] moments = at.loss().curvatureMoments();
        boolean isImplied = shape.storage().implied() > 0;
        long widest = forProducts && !isImplied ? at.sample().size() / ROWS_PER_BLOCK_COLUMN : Costs.MOST_UNKNOWNS;
        int width = isSparse() || isImplied ? (int) Math.min(shape.columns(), widest) : 0;
        // A solve with the block must also cost less than the product that it goes with.
        while (width > 0 && (costs.blocks(width, 1) > budget || 2.0 * outputs * width * width > costs.pass)) {
            width = width * 3 / 4;
        }
        IntToDoubleFunction ridge = column -> at.quadratic().ridge().at(column * outputs);
        int[] frequent = width < LEAST_BLOCK
                ? new int[0]
                : isImplied
                        ? FrequentColumns.stiffest(moments, ridge, width)
                        : FrequentColumns.of(moments, ridge, width);
        GramOrder order =
                frequent.length == 0 ? null : costs.order(frequent, shared, GramOrder.Precision.DOUBLE, false);
        double cost = costs.pass / outputs + (order == null ? 0 : costs.blocks(frequent.length, 1));
        return new BlockDiagonal(at, moments, order, forProducts, cost);
    }
}
