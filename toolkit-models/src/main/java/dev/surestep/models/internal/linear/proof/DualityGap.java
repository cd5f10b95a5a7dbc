package dev.surestep.models.internal.linear.proof;

import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Triangles;
import dev.surestep.models.internal.penalty.PenaltyGap;
import dev.surestep.models.internal.penalty.Regularizer;
import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The certificate at one point. Each row's loss lies above its tangent of any slope r′, so the mean loss lies above a
 * plane with the gradient Xᵀr′, and the minimum of plane plus penalty is a lower bound on the optimum. The gap is summed
 * from terms that are never negative, so it is no difference of large numbers.
 *
 * <p>The plain dual point takes the rows' own slopes, moved only to make the plane flat along the intercepts. A better
 * one moves them by a Newton step, and has a gap of about the step's decrease whatever the units of the features.
 */
public class DualityGap {
    private static final double ROUNDING = PenaltyGap.ROUNDING;

    /** A bound on the relative error of a mean loss, apart from that of the scores. */
    private static final double VALUE_ROUNDING = 1e-13;

    /** The most by which a model that is solved by iteration shrinks its residual in one round. */
    private static final double ACCURACY = 1e-3;

    private static final int MOST_ROUNDS = 8;
    private static final int MOST_SHIFTS = 8;

    /** An objective counts as zero only if its scores cancel by less than this factor. */
    private static final double MOST_CANCELLATION = 1e3;

    /** Nor does it count as zero if the scores miss by more than this share of the labels' spread. */
    private static final double MOST_BLUR = 1e-4;

    /**
     * A quadratic model of the objective around the point.
     *
     * @param draw the rows of which it is the Hessian; null for all
     * @param kinks the penalty's kinks that it has as they are
     * @param completed adds to a gradient at a point that of its stand-in for any others
     * @param solver its steps
     * @param resolves whether every direction is resolved, so that a slope within its rounding error hides no gain
     */
    public record Model(
            @Nullable Draw draw,
            Separable kinks,
            BinaryOperator<double[]> completed,
            StepSolver solver,
            BooleanSupplier resolves) {}

    /** Gives the step that minimises a model, had it this gradient at x, plus the penalty's kinks. */
    @FunctionalInterface
    public interface StepSolver {
        double[] step(double[] x, double[] gradient, double accuracy);
    }

    /** A plane: its gradient, how far it lies below the loss at x, and whether it is flat along the intercepts. */
    private record Plane(double[] slopes, double below, double[] shift, boolean flat) {}

    /** The rows' slopes after a step, and how far their plane lies below the loss, given the correction's own bound. */
    record Corrected(Expansion.Correction correction, DoubleUnaryOperator below) {}

    final Iterate at;
    private final Shape shape;
    private final PenaltyGap penaltyGap;
    private final double tolerance;
    private double @Nullable [] gradientNoise;
    private double @Nullable [] columnSquares;

    public DualityGap(Iterate at, double tolerance) {
        this.at = at;
        this.tolerance = tolerance;
        shape = at.shape();
        penaltyGap = new PenaltyGap(at.penalty(), at.x());
    }

    /** Returns the gap that the plain dual point would have if the intercepts were optimal. */
    public static double estimate(Regularizer penalty, double[] x, double[] lossGradient, double loss) {
        return new PenaltyGap(penalty, x).of(lossGradient, loss, x);
    }

    /** Returns the mean loss whose optimum is to be proved. */
    double loss() {
        return at.loss().estimate().value();
    }

    /** Returns how far the plane of the rows' own slopes lies below that loss. */
    double below() {
        return 0;
    }

    Corrected corrected(double[] step, @Nullable Draw draw) {
        return new Corrected(at.loss().corrected(step, draw), bound -> bound);
    }

    /** Returns a gap widened by what an error in each score could add. A smooth loss feels it at second order. */
    double widened(double gap, double error) {
        double root = Math.sqrt(gap) + error * Math.sqrt(at.loss().sizes().curvature() / 2);
        return root * root;
    }

    public final double objective() {
        return loss() + at.penalty().value(at.x());
    }

    /** Returns the point with its objective, and no bound but 0. */
    public final Certifier.Certificate unproved() {
        return new Certifier.Certificate(at.point(), objective(), Double.POSITIVE_INFINITY, 0, false);
    }

    /** Proves only that the objective is zero within rounding, if it is. */
    public final Certifier.Certificate asZero() {
        return certificate(Double.POSITIVE_INFINITY);
    }

    /** Proves what the plain dual point can, in at most half a pass. */
    public final Certifier.Certificate plain() {
        boolean flat = isFlat(interceptSlopes(new double[shape.outputs()]));
        Plane plane = plane(new double[shape.dimension()], null, flat, false);
        return certificate(gap(plane, at.x(), () -> false));
    }

    /** Proves what a Newton step can. The step is refined until the plane is as flat as the model says. */
    public final Certifier.Certificate byNewton(Model model, double @Nullable [] known) {
        double goal = tolerance * objective();
        double best = Double.POSITIVE_INFINITY;
        Separable kinks = model.kinks;
        double[] gradient = model.completed.apply(at.x(), at.gradient());
        double[] step = known != null ? known.clone() : model.solver.step(at.x(), gradient, ACCURACY);
        double lastError = Math.abs(Vectors.dot(gradient, step) + kinks.slope(at.x(), step));
        for (int round = 0; round < MOST_ROUNDS && Vectors.isFinite(step); round++) {
            Plane plane = plane(step, model.draw(), false, true);
            double before = best;
            best = Math.min(best, gap(plane, at.kinks().after(at.x(), 1, step), model.resolves));
            boolean stuck = best > before / 2 && best < objective() / 2;
            double unavoidable = plane.below + at.quadratic().between(step, step) / 2;
            if (stuck || best <= Math.max(goal / 1.1, 1.5 * unavoidable)) {
                break;
            }
            for (int c = 0; c < shape.intercepts(); c++) {
                step[shape.weights() + c] += plane.shift[c];
            }
            double[] reached = kinks.after(at.x(), 1, step);
            double[] residual = model.completed.apply(reached, at.penalty().gradient(plane.slopes, reached));
            // Under L1 the gap is in proportion to the residual.
            double accuracy = Math.max(ACCURACY, Math.min(0.1, goal / best / 3));
            double[] more = model.solver.step(reached, residual, accuracy);
            double error = Math.abs(Vectors.dot(residual, more) + kinks.slope(reached, more));
            if (!(error < lastError / 30)) {
                break;
            }
            lastError = error;
            for (int j = 0; j < step.length; j++) {
                double end = kinks.after(j, reached[j], more[j]);
                step[j] = kinks.isKink(j, end) ? end - at.x()[j] : step[j] + more[j];
            }
        }
        return certificate(best);
    }

    /** Returns the plane of a step, with the intercepts shifted further until it is flat along them. */
    private Plane plane(double[] step, @Nullable Draw draw, boolean asItIs, boolean hasWeights) {
        double[] shift = new double[shape.outputs()];
        double[] slopes = at.loss().estimate().gradient();
        if (asItIs) {
            return new Plane(slopes, below(), shift, true);
        }
        at.meter().charge((draw == null ? at.sample().size() : draw.size()) * (hasWeights ? 1 : 0.5));
        Corrected corrected = corrected(step, draw);
        Expansion.Correction correction = corrected.correction;
        double[][] sums = correction.sums(shift);
        for (int shifts = 0; shifts < MOST_SHIFTS && !isFlat(interceptSlopes(sums[1])); shifts++) {
            // With a thousand classes a shift takes as long as several passes.
            at.charge(0);
            double[] more = interceptStep(sums[2], interceptSlopes(sums[1]));
            if (!Vectors.isFinite(more)) {
                break;
            }
            Vectors.add(shift, -1, more);
            sums = correction.sums(shift);
        }
        double[] moved = Vectors.plus(slopes, 1, correction.gradientChange());
        shape.removeCommonShift(moved);
        return new Plane(moved, corrected.below.applyAsDouble(sums[0][0]), shift, isFlat(interceptSlopes(sums[1])));
    }

    private double[] interceptSlopes(double[] changes) {
        double[] slopes = Arrays.copyOfRange(at.gradient(), shape.weights(), shape.dimension());
        Vectors.add(slopes, 1, changes);
        shape.removeCommonShift(slopes);
        return slopes;
    }

    private boolean isFlat(double[] interceptSlopes) {
        return interceptSlopes.length == 0
                || Vectors.norm(interceptSlopes)
                        <= sumRounding() * at.loss().sizes().slope();
    }

    /** The relative error of a sum over all rows, which grows like a random walk. */
    private double sumRounding() {
        return ROUNDING * (4 + Math.sqrt((double) shape.rows()) / 16);
    }

    /** A softmax ignores a common shift of its intercepts, so the one with most curvature is held still. */
    private double[] interceptStep(double[] packed, double[] slopes) {
        double[][] curvature = Triangles.rows(packed);
        int anchor = 0;
        for (int c = 0; c < slopes.length; c++) {
            anchor = curvature[c][c] > curvature[anchor][anchor] ? c : anchor;
        }
        curvature[anchor][anchor] *= shape.loss().isSoftmax() ? 2 : 1;
        Cholesky.of(curvature, false).solve(slopes);
        return slopes;
    }

    /**
     * Returns the gap of a plane. A slope within its own rounding error of the ideal one is taken for it, which is exact
     * for data that differs in the last digits; it takes half a pass to find those errors, so a bound is tried first.
     */
    private double gap(Plane plane, double[] near, BooleanSupplier mayForgive) {
        if (!plane.flat || !(plane.below >= 0)) {
            return Double.POSITIVE_INFINITY;
        }
        double height = loss() - plane.below;
        double gap = penaltyGap.of(plane.slopes, height, near);
        if (gap > tolerance * objective() / 2) {
            double most = sumRounding()
                    * at.rows().largest()
                    * Math.sqrt(at.loss().sizes().squaredSlope());
            if (penaltyGap.of(penaltyGap.forgiven(plane.slopes, j -> most), height, near) < gap / 2
                    && mayForgive.getAsBoolean()) {
                double[] noise = gradientNoise();
                gap = Math.min(gap, forgiving(plane, near, column -> noise[column]));
                if (gap > tolerance * objective() / 2 && at.penalty().leavesAnyFree()) {
                    IntPredicate isLevel = at.rows().indicators();
                    gap = Math.min(
                            gap,
                            forgiving(
                                    plane,
                                    near,
                                    column ->
                                            Math.max(noise[column], isLevel.test(column) ? noiseOfLevel(column) : 0)));
                }
            }
        }
        return plane.below + gap;
    }

    private double forgiving(Plane plane, double[] near, IntToDoubleFunction errorOfColumn) {
        double[] slopes = penaltyGap.forgiven(plane.slopes, j -> errorOfColumn.applyAsDouble(j / shape.outputs()));
        return penaltyGap.of(slopes, loss() - plane.below, near);
    }

    /**
     * A level whose few rows fit exactly has no rounding error of its own, yet feels that of the other levels. Returns the error that it
     * would have if its rows' slopes were like those of all. In any other column one huge cell could make that hide a real slope.
     */
    private double noiseOfLevel(int column) {
        double noise = sumRounding() * Math.sqrt(at.loss().sizes().squaredSlope()) * columnSize(column);
        return Double.isFinite(noise) ? noise : 0;
    }

    private double[] gradientNoise() {
        if (gradientNoise == null) {
            at.charge(0.5 / shape.outputs());
            double[] noise = at.loss().squaredGradients();
            for (int j = 0; j < noise.length; j++) {
                noise[j] = noise[j] < Double.MAX_VALUE ? sumRounding() * Math.sqrt(noise[j]) : 0;
            }
            gradientNoise = noise;
        }
        return gradientNoise;
    }

    /** Adds the rounding of the scores to a gap. A bound on it is tried first, since a close estimate takes a pass. */
    private Certifier.Certificate certificate(double gap) {
        Expansion.Sizes sizes = at.loss().sizes();
        double objective = objective();
        double worst = at.loss().scoreError()
                + ROUNDING * (termSizes(column -> at.rows().largest()) + typicalScore());
        double widened = widened(gap, worst);
        boolean matters =
                (gap <= tolerance * objective && widened > tolerance * objective) || objective <= 4 * widened(0, worst);
        boolean zero = isZero(ROUNDING * typicalScore() + at.rows().centre().rounding(at.x(), shape));
        if (matters && !zero) {
            widened = widened(gap, scoreError());
            zero = isZero(Math.min(scoreError(), MOST_CANCELLATION * ROUNDING * typicalScore()));
        }
        double rounding = VALUE_ROUNDING * objective
                + worst * sizes.slope()
                + ROUNDING * sizes.slopeTimesScore()
                + widened(0, worst);
        return new Certifier.Certificate(at.point(), objective, widened, rounding, zero);
    }

    /** One huge label, or a huge offset in all, rounds the scores so coarsely that a poor fit would pass for exact. */
    private boolean isZero(double error) {
        if (!isWithin(error)) {
            return false;
        }
        return shape.loss().link() == Link.LOG
                || shape.loss().link() == Link.LOGIT
                || isWithin(Math.min(error, MOST_BLUR * at.rows().targetSpread()));
    }

    /** An objective that has merely underflowed still has slopes, and is not zero. */
    private boolean isWithin(double error) {
        double resolution = 4 * widened(0, error);
        return resolution > Double.MIN_NORMAL
                ? objective() <= resolution
                : objective() == 0 && at.loss().sizes().slope() == 0;
    }

    /** Returns the typical size of the rounding error of a score, over the rows that have curvature. */
    private double scoreError() {
        return at.loss().scoreError() + ROUNDING * (termSizes(this::columnSize) + typicalScore());
    }

    /** Returns a column's root mean square, in which each row counts with its curvature. */
    private double columnSize(int column) {
        if (columnSquares == null) {
            at.charge(1.0 / shape.outputs());
            columnSquares = at.loss().curvatureMoments()[1];
        }
        double curvature = at.loss().sizes().curvature() / shape.outputs();
        return curvature > 0 ? Math.sqrt(columnSquares[column] / curvature) : 0;
    }

    private double typicalScore() {
        Expansion.Sizes sizes = at.loss().sizes();
        return sizes.curvature() > 0 ? Math.sqrt(sizes.curvatureTimesSquaredScore() / sizes.curvature()) : 0;
    }

    /** Returns the sum of the magnitudes of a score's terms, for columns of some sizes. */
    private double termSizes(IntToDoubleFunction columnSize) {
        double[] x = at.x();
        int outputs = shape.outputs();
        double sum = 0;
        for (int column = 0; column < x.length / outputs; column++) {
            double largest = 0;
            for (int j = column * outputs; j < (column + 1) * outputs; j++) {
                largest = Math.abs(x[j]) > largest ? Math.abs(x[j]) : largest;
            }
            sum += largest == 0 ? 0 : largest * (column < shape.columns() ? columnSize.applyAsDouble(column) : 1);
        }
        return sum;
    }
}
