package dev.surestep.models.internal.linear;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.Vectors;
import java.util.function.IntToDoubleFunction;

/**
 * The penalty's part of a duality gap. Given a plane below the mean loss, it says how far plane plus penalty falls from
 * a point to its minimum. The plane must be flat along the intercepts, which the caller sees to.
 */
record PenaltyGap(Penalty penalty, Shape shape, double[] x) {
    /** Returns that fall for a plane with some slopes and some height at x; infinite if there is no minimum. */
    double of(double[] slopes, double height) {
        if (penalty.constraint() != null) {
            return penalty.l2() > 0 ? proved(constrained(slopes)) : Double.POSITIVE_INFINITY;
        }
        double gap = penalty.l2() > 0 ? proved(stronglyConvex(slopes)) : Double.POSITIVE_INFINITY;
        return penalty.l2() > 0 && penalty.l1() == 0 ? gap : Math.min(gap, proved(scaled(slopes, height)));
    }

    /** Returns the slopes with each moved, by at most its column's noise, towards the one that would make x optimal. */
    double[] forgiven(double[] slopes, IntToDoubleFunction noise) {
        double[] moved = slopes.clone();
        for (int j = 0; j < shape.weights(); j++) {
            double ideal = -(penalty.l2() * x[j] + penalty.l1() * Math.signum(x[j]));
            moved[j] = ideal + L1Penalty.shrink(slopes[j] - ideal, noise.applyAsDouble(j / shape.outputs()));
        }
        return moved;
    }

    /** With L2 alone this is ‖g‖²/(2·l2). Each term is scaled first, so that no square underflows. */
    private double stronglyConvex(double[] slopes) {
        double l1 = penalty.l1();
        double l2 = penalty.l2();
        double scale = 1 / Math.sqrt(2 * l2);
        double gap = 0;
        for (int j = 0, weights = shape.weights(); j < weights; j++) {
            if (l1 > 0 && Math.abs(slopes[j]) <= l1) {
                gap += Math.abs(x[j]) * (l1 + Math.signum(x[j]) * slopes[j]) + l2 / 2 * x[j] * x[j];
            } else {
                double pull = Math.copySign(l1, -slopes[j]);
                double excess = scale * (slopes[j] + pull + l2 * x[j]);
                gap += excess * excess + (l1 * Math.abs(x[j]) - pull * x[j]);
            }
        }
        return gap;
    }

    /** The loss is never negative, so c times the plane is below it too; c is the largest that L1 can bound. */
    private double scaled(double[] slopes, double height) {
        double l1 = penalty.l1();
        double steepest = Vectors.isFinite(slopes) ? Vectors.largest(slopes, shape.weights()) : Double.NaN;
        double c = steepest <= l1 ? 1 : l1 / steepest;
        double gap = (1 - c) * height;
        for (int j = 0, weights = shape.weights(); j < weights; j++) {
            if (x[j] != 0) {
                gap += Math.abs(x[j]) * (l1 + c * Math.signum(x[j]) * slopes[j]) + penalty.l2() / 2 * x[j] * x[j];
            }
        }
        return gap;
    }

    /** One proximal step finds the minimiser u of plane plus penalty. */
    private double constrained(double[] slopes) {
        Proximal proximal = penalty.proximal(shape);
        double l2 = penalty.l2();
        double[] u = new double[x.length];
        for (int j = 0; j < shape.weights(); j++) {
            u[j] = -slopes[j] / l2;
        }
        proximal.apply(u, 1 / l2);
        // A user's projection may land a rounding error outside its own set, and often a second one does not.
        if (proximal.value(u) == Double.POSITIVE_INFINITY) {
            proximal.apply(u, Double.MIN_NORMAL);
        }
        double gap = proximal.value(x) - proximal.value(u);
        double size = Math.abs(proximal.value(x)) + Math.abs(proximal.value(u));
        for (int j = 0; j < shape.weights(); j++) {
            gap += (x[j] - u[j]) * (slopes[j] + l2 / 2 * (x[j] + u[j]));
            size += (Math.abs(x[j]) + Math.abs(u[j])) * (Math.abs(slopes[j]) + l2 * (Math.abs(x[j]) + Math.abs(u[j])));
        }
        return gap + DualityGap.ROUNDING * size;
    }

    /** A gap that is negative or not a number contradicts itself, and proves nothing. */
    private static double proved(double gap) {
        return gap >= 0 ? gap : Double.POSITIVE_INFINITY;
    }
}
