package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryExpansion;

/** Solves Newton's equations with Hessian products, each of which takes a pass. */
final class ConjugateGradients {
    private static final int MOST_STEPS = 200;

    private ConjugateGradients() {}

    /**
     * Returns the step −H⁻¹·gradient.
     *
     * @param accuracy by what factor the residual must shrink, in the norm of the preconditioner
     * @param enough a squared residual that suffices whatever the accuracy
     */
    static Step step(Iterate at, Inverse preconditioner, double[] gradient, double accuracy, double enough) {
        double[] step = new double[gradient.length];
        boolean keepsScores = at.loss() instanceof MemoryExpansion && at.loss().curvedShare() == 1;
        double[] changes =
                new double[keepsScores ? (int) at.sample().size() * at.shape().outputs() : 0];
        double[] scores = changes.clone();
        double[] residual = gradient.clone();
        double[] direction = preconditioner.solve(residual);
        double error = Vectors.dot(residual, direction);
        double target = accuracy * accuracy * error;
        double promised = 0;
        for (int steps = 0; steps < MOST_STEPS && error > target; steps++) {
            double[] product = at.hessianTimes(direction, keepsScores ? scores : null);
            double length = error / Vectors.dot(direction, product);
            if (!(length > 0 && length < Double.MAX_VALUE)) {
                // The loss is straight along this direction, so its length is left to the line search.
                return steps == 0 ? Step.of(at, Vectors.plus(step, -1, direction)) : Step.of(at, step);
            }
            Vectors.add(step, -length, direction);
            Vectors.add(changes, -length, scores);
            Vectors.add(residual, -length, product);
            promised += length * error / 2;
            // No step can take off more than the whole objective, so a model that promises it has stopped being true.
            if (Vectors.squaredNorm(residual) <= enough || (at.objective() > 0 && promised > at.objective())) {
                break;
            }
            double[] next = preconditioner.solve(residual);
            double nextError = Vectors.dot(residual, next);
            Vectors.add(next, nextError / error, direction);
            direction = next;
            error = nextError;
        }
        return Step.of(at, step, keepsScores ? changes : null);
    }
}
