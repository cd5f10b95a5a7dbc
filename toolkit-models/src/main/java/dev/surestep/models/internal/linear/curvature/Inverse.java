package dev.surestep.models.internal.linear.curvature;

/** A Hessian in a form that solves linear systems. */
interface Inverse extends Hessian {
    /** Returns the inverse times a vector. */
    double[] solve(double[] vector);

    /** Returns false if it leaves out so much that it is only a preconditioner. */
    default boolean isComplete() {
        return true;
    }
}
