package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.Proximal;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.loss.SquaredLoss;
import java.util.Arrays;

/**
 * The certificate of a linear model. The mean loss f is convex, so it lies above its tangent at w, and minimising
 * tangent plus penalty gives a lower bound on the optimum: the dual value of the rows' slopes. The tangent must be flat
 * along the intercepts, which have no penalty to bound it, so they are minimised first.
 */
record DualityGap(Rows rows, Penalty penalty, Proximal proximal) implements Certifier {
    private static final int MAX_NEWTON_STEPS = 100;
    /** After a Newton step this small, what remains of the intercepts' slope is rounding error. */
    private static final double LAST_STEP = 1e-8;

    @Override
    public double estimateGap(double[] x, Estimate exact) {
        int weights = rows.shape().weights();
        if (proximal instanceof NoProximal) {
            return ridgeGap(exact.gradient(), weights);
        }
        double[] slopes = penalty.l2() == 0 ? exact.gradient() : Vectors.plus(exact.gradient(), -penalty.l2(), x);
        return gap(x, slopes, exact.value() - penalty.l2() / 2 * Vectors.dot(x, x, weights));
    }

    @Override
    public boolean estimateIsProof() {
        return !rows.shape().intercept();
    }

    @Override
    public Certificate certify(double[] x, Meter meter) {
        Shape shape = rows.shape();
        meter.charge((double) shape.rows());
        Rows.Scores scores = rows.scores(x);
        double[] shift = new double[shape.outputs()];
        boolean flat = !shape.intercept() || flatten(scores, shift, x);
        double[] point = x.clone();
        for (int c = 0; c < shape.intercepts(); c++) {
            point[shape.weights() + c] += shift[c];
        }
        Estimate loss = scores.gradient(shift);
        double objective = loss.value() + penalty.l2() / 2 * Vectors.dot(x, x, shape.weights()) + proximal.value(point);
        return new Certificate(point, objective, flat ? gap(point, loss.gradient(), loss.value()) : objective);
    }

    /** Returns the gap from the mean loss and its gradient. */
    private double gap(double[] x, double[] slopes, double loss) {
        double gap = penalty.l2() > 0 ? stronglyConvexGap(x, slopes) : Double.POSITIVE_INFINITY;
        return penalty.l1() > 0 ? Math.min(gap, scaledGap(x, slopes, loss)) : gap;
    }

    /** What {@link #stronglyConvexGap} comes to with L2 alone: ‖g‖²/(2·l2), scaled first so that no square underflows. */
    private double ridgeGap(double[] gradient, int weights) {
        double scale = 1 / Math.sqrt(penalty.l2());
        double sum = 0;
        for (int j = 0; j < weights; j++) {
            sum += (scale * gradient[j]) * (scale * gradient[j]);
        }
        return proved(sum / 2);
    }

    /** With an L2 term, one proximal step finds the minimiser u of tangent plus penalty. */
    private double stronglyConvexGap(double[] x, double[] slopes) {
        int weights = rows.shape().weights();
        double l2 = penalty.l2();
        double[] u = new double[x.length];
        for (int j = 0; j < weights; j++) {
            u[j] = -slopes[j] / l2;
        }
        proximal.apply(u, 1 / l2);
        // A user's projection may land a rounding error outside its own set, and often a second one does not.
        if (proximal.value(u) == Double.POSITIVE_INFINITY) {
            proximal.apply(u, Double.MIN_NORMAL);
        }
        double gap = 0;
        for (int j = 0; j < weights; j++) {
            gap += (x[j] - u[j]) * (slopes[j] + l2 / 2 * (x[j] + u[j]));
        }
        return proved(gap + proximal.value(x) - proximal.value(u));
    }

    /** The loss is never negative, so c times its tangent is below it too; c is the largest that L1 can bound. */
    private double scaledGap(double[] x, double[] slopes, double loss) {
        int weights = rows.shape().weights();
        double steepest = penalty.l1();
        for (int j = 0; j < weights; j++) {
            steepest = Math.max(steepest, Math.abs(slopes[j]));
        }
        double c = penalty.l1() / steepest;
        double ridge = penalty.l2() / 2 * Vectors.dot(x, x, weights);
        return proved((1 - c) * loss + proximal.value(x) + c * Vectors.dot(x, slopes, weights) + ridge);
    }

    /** Rounding may take a gap a little below zero, but one that is not finite proves nothing, whatever its sign. */
    private static double proved(double gap) {
        return Double.isFinite(gap) ? Math.max(0, gap) : Double.POSITIVE_INFINITY;
    }

    /** Finds the shift of the intercepts that minimises the loss, by damped Newton steps, and says whether it did. */
    private boolean flatten(Rows.Scores scores, double[] shift, double[] x) {
        int outputs = shift.length;
        boolean quadratic = rows.shape().loss() instanceof SquaredLoss;
        double[] sums = scores.alongIntercepts(shift);
        double reach = quadratic ? Double.POSITIVE_INFINITY : 4;
        for (int steps = 0; steps < MAX_NEWTON_STEPS && Vectors.isFinite(sums); steps++) {
            double[] step = newtonStep(sums, outputs);
            double length = Vectors.norm(step);
            if (length <= LAST_STEP * (quadratic ? Math.sqrt(sums[0]) + Math.abs(x[x.length - 1] + shift[0]) : 1)) {
                Vectors.add(shift, -1, step);
                return true;
            }
            double[] trial = Vectors.plus(shift, -Math.min(1, reach / length), step);
            double[] trialSums = scores.alongIntercepts(trial);
            // A step this short cannot overshoot, and its gain may be below the rounding of the values.
            if (quadratic || length < 0.1 || trialSums[0] < sums[0]) {
                System.arraycopy(trial, 0, shift, 0, outputs);
                sums = trialSums;
                reach *= 2;
            } else {
                reach = Math.min(reach, length) / 4;
            }
        }
        return false;
    }

    /** A softmax ignores a common shift of its intercepts, so the one with most curvature is held still. */
    private static double[] newtonStep(double[] sums, int outputs) {
        double[] step = Arrays.copyOfRange(sums, 1, 1 + outputs);
        double[][] curvature = new double[outputs][];
        int anchor = 0;
        for (int c = 0; c < outputs; c++) {
            int at = 1 + outputs + Hessians.packed(c, 0);
            curvature[c] = Arrays.copyOfRange(sums, at, at + c + 1);
            curvature[c][c] = Hessians.guarded(curvature[c][c]);
            anchor = curvature[c][c] > curvature[anchor][anchor] ? c : anchor;
        }
        if (outputs > 1) {
            curvature[anchor][anchor] *= 2;
        }
        new Cholesky(curvature).solve(step);
        return step;
    }
}
