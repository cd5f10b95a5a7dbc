package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.matrix.Cholesky;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The L1 step on the Hessian as a matrix, which reads no rows. The non-zeros are settled by an active-set method. */
final class GramLasso extends Lasso {
    /** Settling this many coordinates is so quick that it is always done, which makes small steps exact. */
    private static final int FEW = 48;

    private final HessianMatrix matrix;
    private final double[][] square;
    private final double[] product;
    private final @Nullable Draw draw;
    private final boolean withBlas;
    private final GramOrder order;
    private final double cost;

    GramLasso(Iterate at, int[] coordinates, GramOrder order, double cost) {
        super(coordinates, at.shape().intercepts());
        List<Gram> grams = at.grams(order);
        this.order = order;
        this.cost = cost;
        draw = grams.size() == 1 ? grams.get(0).draw() : null;
        withBlas = Forms.hasBlas(at);
        matrix = HessianMatrix.of(at, coordinates, order, grams);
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
    double[] step(double[] wholeX, double[] wholeGradient, double strength, double accuracy) {
        Arrays.fill(product, 0);
        solve(
                matrix.entries(wholeX, 0),
                matrix.gather(wholeGradient, 0),
                strength,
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

    /** Goes towards the minimum for the present signs; each entry that reaches zero on the way is left out. */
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
        double[] residual = residual(free);
        for (int pinned = 0; pinned >= 0; ) {
            double[] direction = residual.clone();
            factor.solve(direction);
            double length = 1;
            pinned = -1;
            for (int f = 0; f < free.length; f++) {
                double now = x[free[f]] + next[f];
                if (strength(free[f]) > 0 && Math.signum(now) * (now + length * direction[f]) < 0) {
                    length = -now / direction[f];
                    pinned = f;
                }
            }
            Vectors.add(next, length, direction);
            if (pinned >= 0) {
                next[pinned] = -x[free[pinned]];
                Vectors.scale(residual, 1 - length);
                factor.leaveOut(pinned);
            }
        }
        for (int f = 0; f < free.length && Double.isFinite(next[f]); f++) {
            moveTo(free[f], next[f]);
        }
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
}
