package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The whole Hessian as the triangle of a QR factorisation of the weighted rows. It is several times slower than Cholesky,
 * and resolves columns that differ in their eleventh digit rather than their sixth. Dependent columns get no step.
 */
final class QrHessian implements Inverse {
    /** A smaller share of a column's length leaves the gradient along it too few digits. */
    private static final double LEAST_PIVOT = 1e-11;

    /** A share below this is rounding error, and the column is exactly dependent. */
    private static final double ROUNDING = 3e-13;

    private final Shape shape;
    private final Cholesky root;
    private final double[] lengths;
    private final @Nullable Draw draw;
    private final GramOrder order;
    private final double cost;
    private int unresolved = -1;

    QrHessian(Iterate at, GramOrder order, double cost) {
        shape = at.shape();
        List<Gram> grams = at.grams(order);
        this.order = order;
        this.cost = cost;
        draw = grams.size() == 1 ? grams.get(0).draw() : null;
        root = Cholesky.zero(shape.dimension());
        lengths = new double[shape.dimension()];
        for (int block = 0; block < grams.size(); block++) {
            for (double[] row : Gram.unpacked(grams.get(block).triangle())) {
                add(spread(row, order.blocks()[block], shape));
            }
        }
        for (int j = 0; j < lengths.length; j++) {
            double least = HessianMatrix.leastCurvature(at.gradient()[j], at.objective());
            double[] unit = new double[j + 1];
            unit[j] = Math.sqrt(
                    (j < shape.weights() ? at.penalty().l2() : 0) + (lengths[j] < Math.sqrt(least) / 2 ? least : 0));
            add(unit);
        }
        for (int first = 0; shape.loss().isSoftmax() && first < lengths.length; first += shape.outputs()) {
            double[] commonShift = new double[first + shape.outputs()];
            double length = Vectors.norm(Arrays.copyOfRange(lengths, first, commonShift.length));
            Arrays.fill(commonShift, first, commonShift.length, length / shape.outputs());
            add(commonShift);
        }
        for (int j = lengths.length - 1; j >= 0; j--) {
            if (root.pivot(j) <= LEAST_PIVOT * lengths[j]) {
                unresolved =
                        root.pivot(j) > ROUNDING * lengths[j] && j < shape.weights() ? j / shape.outputs() : unresolved;
                root.leaveOut(j);
            }
        }
    }

    /** Turns a row of a block's root into one over all coordinates. */
    private static double[] spread(double[] row, int[] block, Shape shape) {
        double[] spread = new double[Math.min(row.length * shape.outputs(), shape.dimension())];
        for (int j = 0; j < spread.length / shape.outputs(); j++) {
            spread[j * shape.outputs() + block[1]] = -row[j];
            spread[j * shape.outputs() + block[0]] = row[j];
        }
        return spread;
    }

    private void add(double[] row) {
        for (int j = 0; j < row.length; j++) {
            lengths[j] = row[j] == 0 ? lengths[j] : Math.hypot(lengths[j], row[j]);
        }
        root.addOuterProduct(row);
    }

    @Override
    public double[] solve(double[] vector) {
        double[] solution = vector.clone();
        root.solve(solution);
        shape.removeCommonShift(solution);
        return solution;
    }

    @Override
    public GramOrder order() {
        return order;
    }

    @Override
    public double cost() {
        return cost;
    }

    @Override
    public @Nullable Draw draw() {
        return draw;
    }

    @Override
    public int unresolvedColumn() {
        return unresolved;
    }
}
