package dev.surestep.models.internal.penalty;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The penalty's part of a duality gap, its Fenchel–Young gap. Given a plane below the mean loss, it says how far plane plus penalty
 * falls from a point to its minimum. The plane must be flat along the intercepts, which the caller sees to.
 */
public final class PenaltyGap {
    /** The relative error of a short sum: eight roundings. */
    public static final double ROUNDING = 0x1p-50;

    /** Covers the error of a solve with a block. */
    private static final double MARGIN = 1.01;

    private final Regularizer penalty;
    private final Quadratic quadratic;
    private final Separable kinks;
    private final double[] x;

    public PenaltyGap(Regularizer penalty, double[] x) {
        this.penalty = penalty;
        this.x = x;
        quadratic = penalty.quadratic();
        kinks = penalty.kinks();
    }

    /**
     * Returns that fall for a plane with some slopes and some height at x; infinite if there is no minimum. The loss is never negative,
     * so a share of the plane is below it too, and L1 can bound a small enough share.
     *
     * @param near a point within the bounds near that minimum, which tells where the kinks hold a block
     */
    public double of(double[] slopes, double height, double[] near) {
        if (!penalty.suitsNewton()) {
            return proved(byProximalStep(slopes));
        }
        if (!Vectors.isFinite(slopes)) {
            return Double.POSITIVE_INFINITY;
        }
        double share = boundedShare(slopes);
        double scaled = share == 1 ? Double.POSITIVE_INFINITY : proved((1 - share) * height + of(share, slopes, near));
        return share < 1 && quadratic.isZero() ? scaled : Math.min(scaled, proved(of(1, slopes, near)));
    }

    private double boundedShare(double[] slopes) {
        double share = 1;
        for (int j = 0, end = quadratic.evenStrength() > 0 && !kinks.shrinks() ? 0 : quadratic.weights();
                j < end;
                j++) {
            double l1 = kinks.l1().at(j);
            if (share * Math.abs(slopes[j]) > l1
                    && (l1 > 0 || quadratic.diagonal(j) == 0)
                    && Double.isInfinite(
                            slopes[j] > 0 ? kinks.lower().at(j) : kinks.upper().at(j))) {
                share = l1 == 0 ? 0 : Math.nextDown(Math.nextDown(l1 / Math.abs(slopes[j])));
            }
        }
        return share;
    }

    private double of(double share, double[] slopes, double[] near) {
        double l2 = quadratic.evenStrength();
        double gap = quadratic.isDiagonal() ? 0 : ofBlocks(share, slopes, near);
        if (l2 > 0 && kinks.isNone()) {
            // This is ‖g‖²/(2·l2). Each term is scaled first, so that no square underflows.
            double scale = 1 / Math.sqrt(2 * l2);
            for (int j = 0, weights = quadratic.weights(); j < weights; j++) {
                double excess = scale * (share * slopes[j] + l2 * x[j]);
                gap += excess * excess;
            }
            return gap;
        }
        for (int j = 0, weights = quadratic.weights(); j < weights; j++) {
            if ((x[j] != 0 || share * Math.abs(slopes[j]) > kinks.l1().at(j)) && !quadratic.isCoupled(j)) {
                gap += ofWeight(j, share * slopes[j]);
            }
        }
        return gap;
    }

    /** With u the minimum along one weight, each term is a product of factors that are not negative. */
    private double ofWeight(int j, double slope) {
        double l2 = quadratic.ridge().at(j);
        double pull = -Separable.shrink(slope, kinks.l1().at(j));
        double free = pull == 0 ? 0 : pull / l2;
        double u = kinks.clip(j, free);
        if (Double.isInfinite(u)) {
            return Double.POSITIVE_INFINITY;
        }
        if (u == free && pull != 0) {
            double excess = (l2 * x[j] - pull) / Math.sqrt(2 * l2);
            return excess * excess + aboveTangent(j, u, Math.copySign(kinks.l1().at(j), u));
        }
        return l2 / 2 * (x[j] - u) * (x[j] - u) + aboveTangent(j, u, kinks.nearestSlope(j, u, -(slope + l2 * u)));
    }

    /** Returns how far the kinks' term at x lies above its tangent at u, which has a slope. */
    private double aboveTangent(int j, double u, double slope) {
        double l1 = kinks.l1().at(j);
        double own = x[j] > u ? (u < 0 ? -l1 : l1) : (u > 0 ? l1 : -l1);
        return (own - slope) * (x[j] - u) + (Math.signum(x[j]) * Math.signum(u) < 0 ? 2 * l1 * Math.abs(x[j]) : 0);
    }

    /** Any tangent of the kinks may stand in for them, which leaves a quadratic whose minimum is known. */
    private double ofBlocks(double share, double[] slopes, double[] near) {
        double[] residual = quadratic.times(x);
        double[] pulls = kinks.isNone() ? residual : quadratic.times(near);
        double gap = 0;
        for (int j = 0; j < quadratic.weights(); j++) {
            if (quadratic.isCoupled(j)) {
                double slope = share * slopes[j] + pulls[j];
                double stiffness = quadratic.diagonal(j);
                double touched = kinks.clip(
                        j,
                        Separable.shrink(near[j] - slope / stiffness, kinks.l1().at(j) / stiffness));
                double tangent = kinks.nearestSlope(j, touched, -slope);
                residual[j] += share * slopes[j] + tangent;
                gap += aboveTangent(j, touched, tangent);
            }
        }
        return gap + MARGIN * quadratic.inverseForm(residual) / 2;
    }

    /** Like {@link #ofBlocks} for any term, with the tangent that a proximal step finds. */
    private double byProximalStep(double[] slopes) {
        Proximal proximal = penalty.proximal();
        int weights = quadratic.weights();
        double stiffness = IntStream.range(0, weights)
                .mapToDouble(quadratic::diagonal)
                .max()
                .orElse(1);
        double[] gradient = penalty.gradient(slopes, x);
        double[] u = Vectors.plus(x, -1 / stiffness, gradient);
        proximal.apply(u, 1 / stiffness);
        // A user's projection may land a rounding error outside its own set, and often a second one does not.
        if (proximal.value(u) == Double.POSITIVE_INFINITY) {
            proximal.apply(u, Double.MIN_NORMAL);
        }
        double gap = proximal.value(x) - proximal.value(u);
        double size = Math.abs(proximal.value(x)) + Math.abs(proximal.value(u));
        double[] residual = new double[x.length];
        for (int j = 0; j < weights; j++) {
            residual[j] = stiffness * (x[j] - u[j]);
            gap += (gradient[j] - residual[j]) * (x[j] - u[j])
                    + (quadratic.isCoupled(j) ? 0 : residual[j] / quadratic.diagonal(j) * residual[j] / 2);
            size += (Math.abs(x[j]) + Math.abs(u[j]))
                    * (Math.abs(slopes[j]) + stiffness * (Math.abs(x[j]) + Math.abs(u[j])));
        }
        return gap + MARGIN * quadratic.inverseForm(residual) / 2 + ROUNDING * size;
    }

    /** Returns the slopes with each moved, by at most its noise, towards one that would make x optimal. */
    public double[] forgiven(double[] slopes, IntToDoubleFunction noise) {
        double[] moved = slopes.clone();
        double[] pulls = quadratic.times(x);
        for (int j = 0; j < quadratic.weights(); j++) {
            double ideal = -(pulls[j] + kinks.nearestSlope(j, x[j], -(slopes[j] + pulls[j])));
            moved[j] = ideal + Separable.shrink(slopes[j] - ideal, noise.applyAsDouble(j));
        }
        return moved;
    }

    /** A gap that is negative or not a number contradicts itself, and proves nothing. */
    private static double proved(double gap) {
        return gap >= 0 ? gap : Double.POSITIVE_INFINITY;
    }
}
