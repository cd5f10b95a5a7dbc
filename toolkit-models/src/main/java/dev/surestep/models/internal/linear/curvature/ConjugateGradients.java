package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import java.util.function.UnaryOperator;

/** Minimises gᵀs + sᵀHs/2 by preconditioned conjugate gradients (Hestenes and Stiefel 1952). The caller multiplies by H, and stops. */
public final class ConjugateGradients {
    public final double[] step;

    /** The gradient at the step. */
    final double[] residual;

    /** The decrease at the step. */
    double promised;

    private final UnaryOperator<double[]> preconditioner;
    private double[] direction = {};
    private double error;
    private boolean isDirected;

    public ConjugateGradients(double[] gradient, UnaryOperator<double[]> preconditioner) {
        this.preconditioner = preconditioner;
        step = new double[gradient.length];
        residual = gradient.clone();
    }

    /** Returns the next vector to multiply. It is worked out only when it is wanted, since a preconditioner may take a pass. */
    public double[] direction() {
        if (!isDirected) {
            double[] next = preconditioner.apply(residual);
            double nextError = Vectors.dot(residual, next);
            if (direction.length > 0) {
                Vectors.add(next, nextError / error, direction);
            }
            direction = next;
            error = nextError;
            isDirected = true;
        }
        return direction;
    }

    /** Returns the squared residual in the preconditioner's norm. */
    public double error() {
        direction();
        return error;
    }

    /** Steps against the direction, given H times it, and returns how far; 0 if there is no curvature along it. */
    public double advance(double[] product) {
        double length = error / Vectors.dot(direction, product);
        if (!(length > 0 && length < Double.MAX_VALUE)) {
            return 0;
        }
        Vectors.add(step, -length, direction);
        Vectors.add(residual, -length, product);
        promised += length * error / 2;
        isDirected = false;
        return length;
    }
}
