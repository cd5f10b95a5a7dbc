package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.penalty.PenaltyGap;

/**
 * A form that solves linear systems. A complete one steps by L-BFGS on top of itself (Liu and Nocedal 1989), which corrects what drawn
 * rows or an older point got wrong. Any other preconditions Newton-CG; but on a cluster each product is a job, and L-BFGS needs fewer.
 */
abstract class Inverse extends Hessian {
    /** By how much Newton-CG shrinks its residual far from the optimum. */
    private static final double FIRST_ACCURACY = 0.4;

    private static final int MOST_PRODUCTS = 200;

    /** Within this factor of the gradient's rounding, a squared residual that rises has met that rounding. */
    private static final double NEAR_ROUNDING = 1e6;

    private final boolean isDistributed;

    Inverse(Iterate at) {
        isDistributed = at.rows().isDistributed();
    }

    /** Returns the inverse times a vector. */
    abstract double[] solve(double[] vector);

    @Override
    boolean isIterative() {
        return !isComplete() && !isDistributed;
    }

    @Override
    boolean isPatient() {
        return !isComplete();
    }

    @Override
    boolean usesSecants() {
        return !isIterative();
    }

    @Override
    Step step(Iterate at, Secants secants, double nearness, double goal) {
        if (isIterative()) {
            return byProducts(
                    at,
                    at.gradient(),
                    Math.max(MOST_ACCURACY, Math.min(FIRST_ACCURACY, nearness)),
                    // That residual takes half of the tolerance in the certificate, since the goal is a quarter.
                    4 * at.quadratic().ridge().least() * goal);
        }
        double[] direction = secants.solve(at.gradient(), rest -> {
            double[] solution = solve(rest);
            if (!isComplete() && !secants.pairs().isEmpty()) {
                Secants.Pair latest = secants.pairs().get(secants.pairs().size() - 1);
                Vectors.scale(solution, latest.product() / Vectors.dot(latest.change(), solve(latest.change())));
            }
            return solution;
        });
        Vectors.scale(direction, -1);
        return Step.of(at, direction);
    }

    @Override
    double[] solve(Iterate at, double[] x, double[] gradient, double accuracy) {
        if (!isComplete()) {
            return byProducts(at, gradient, accuracy, 0).direction();
        }
        double[] step = solve(gradient);
        Vectors.scale(step, -1);
        return step;
    }

    /**
     * Returns the step −H⁻¹·gradient, by products that each take a pass.
     *
     * @param accuracy by what factor the residual must shrink, in the norm of the preconditioner
     * @param enough a squared residual that suffices whatever the accuracy
     */
    final Step byProducts(Iterate at, double[] gradient, double accuracy, double enough) {
        boolean keepsScores = !isDistributed && at.loss().curvedShare() == 1;
        double[] scores =
                keepsScores ? new double[(int) at.sample().size() * at.shape().outputs()] : null;
        double[] changes = scores == null ? null : scores.clone();
        ConjugateGradients solver = new ConjugateGradients(gradient, this::solve);
        double first = solver.error();
        double target = accuracy * accuracy * first;
        double floor = roundingOfGradient(at);
        for (int steps = 0; steps < MOST_PRODUCTS && solver.error() > Math.max(target, floor); steps++) {
            double before = solver.error();
            double length = solver.advance(at.hessianTimes(solver.direction(), scores));
            if (length == 0) {
                // The loss is straight along this direction, so its length is left to the line search.
                return Step.of(at, steps == 0 ? Vectors.plus(solver.step, -1, solver.direction()) : solver.step);
            }
            if (changes != null && scores != null) {
                Vectors.add(changes, -length, scores);
            }
            if (enough > 0) {
                // A step that gains little starts near the optimum, where one long solve beats two short ones.
                target = first
                        * Math.max(
                                MOST_ACCURACY * MOST_ACCURACY,
                                Math.min(accuracy * accuracy, 10 * solver.promised / at.objective()));
            }
            // No step can take off more than the whole objective, so a model that promises it has stopped being true.
            if (Vectors.dot(solver.residual, solver.residual, at.shape().weights()) <= enough
                    || (at.objective() > 0 && solver.promised > at.objective())
                    || (before < NEAR_ROUNDING * floor && solver.error() > before)) {
                break;
            }
        }
        return Step.of(at, solver.step, changes);
    }

    /**
     * Returns the squared residual that is no more than the rounding of the gradient. Among dependent columns no step removes that, and
     * conjugate gradients that try would run off along the dependence.
     */
    private static double roundingOfGradient(Iterate at) {
        Expansion.Sizes sizes = at.loss().sizes();
        double squared = PenaltyGap.ROUNDING * PenaltyGap.ROUNDING * sizes.squaredSlope() / sizes.curvature();
        return Double.isFinite(squared) ? squared : 0;
    }
}
