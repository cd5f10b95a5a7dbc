package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.matrix.Cholesky;
import java.util.Arrays;

/** The step on the Hessian as a matrix, which reads no rows. The free coordinates are settled by an active-set method. */
final class GramLasso extends Lasso {
    /** Settling this many coordinates is so quick that it is always done, which makes small steps exact. */
    private static final int FEW = 48;

    private final HessianMatrix matrix;
    private final double[][] square;
    private final double[] product;
    private final boolean withBlas;
    private final boolean hasAllColumns;

    GramLasso(Iterate at, int[] coordinates, GramOrder order, double cost) {
        super(coordinates);
        withBlas = Forms.hasBlas(at);
        hasAllColumns = coordinates.length == at.shape().dimension();
        matrix = HessianMatrix.of(at, coordinates, order, read(at, order, cost));
        matrix.fillEmptyDiagonal(FLAT);
        product = new double[coordinates.length];
        square = new double[coordinates.length][];
        for (int i = 0; i < square.length; i++) {
            square[i] = Arrays.copyOf(matrix.lower[i], square.length);
            diagonal[i] = square[i][i];
            for (int j = 0; j < i; j++) {
                square[j][i] = square[i][j];
            }
        }
    }

    @Override
    boolean isReusable() {
        return hasAllColumns;
    }

    @Override
    boolean isIterative() {
        return false;
    }

    @Override
    double[] solve(Separable wholeKinks, double[] wholeX, double[] wholeGradient, double accuracy) {
        Arrays.fill(product, 0);
        descend(
                wholeKinks,
                matrix.entries(wholeX, 0),
                matrix.gather(wholeGradient, 0),
                step.length <= FEW ? 1e-9 : accuracy);
        double[] whole = new double[wholeX.length];
        matrix.scatter(step, 0, whole);
        return whole;
    }

    double[] times(double[] vector) {
        double[] whole = new double[vector.length];
        matrix.times(
                vector,
                0,
                local -> Arrays.stream(square)
                        .mapToDouble(row -> Vectors.dot(row, local))
                        .toArray(),
                whole);
        return whole;
    }

    @Override
    double timesStep(int i) {
        return product[i];
    }

    @Override
    void moved(int i, double amount) {
        Vectors.add(product, amount, square[i]);
    }

    @Override
    int sweepsInRound(int free) {
        return free <= FEW ? 1 : 10 + free * free / (4 * step.length);
    }

    /** Goes towards the minimum for the present signs; each entry that reaches a kink on the way is left out. */
    @Override
    void settle(int[] free, double enough) {
        double[][] lower = new double[free.length][];
        double[] next = new double[free.length];
        for (int f = 0; f < free.length; f++) {
            lower[f] = new double[f + 1];
            next[f] = step[free[f]];
            double[] row = square[free[f]];
            for (int g = 0; g <= f; g++) {
                lower[f][g] = row[free[g]];
            }
        }
        Cholesky factor = Cholesky.of(lower, withBlas);
        double[] residual = slopes(free);
        Vectors.scale(residual, -1);
        for (int pinned = 0; pinned >= 0; ) {
            double[] direction = residual.clone();
            factor.solve(direction);
            double length = 1;
            pinned = -1;
            for (int f = 0; f < free.length; f++) {
                double now = kinks.after(free[f], x[free[f]], next[f]);
                double room = kinks.nextKink(free[f], now(free[f]), direction[f]) - now;
                if (Math.abs(length * direction[f]) > Math.abs(room)) {
                    length = Math.abs(room / direction[f]);
                    pinned = f;
                }
            }
            Vectors.add(next, length, direction);
            if (pinned >= 0) {
                next[pinned] = kinks.nextKink(free[pinned], now(free[pinned]), direction[pinned]) - x[free[pinned]];
                Vectors.scale(residual, 1 - length);
                factor.leaveOut(pinned);
            }
        }
        for (int f = 0; f < free.length && Double.isFinite(next[f]); f++) {
            moveTo(free[f], next[f]);
        }
    }
}
