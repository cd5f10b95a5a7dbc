package dev.surestep.core.internal.structure;

/** A positive definite matrix M of about the Hessian's size, so that a step of 1 in it is about right. */
public interface StepMetric {
    /** Returns M⁻¹·vector. */
    double[] solve(double[] vector);

    /** Returns whether M is the whole Hessian, rather than some blocks and a diagonal. */
    boolean isWhole();

    /** Returns M·vector. */
    double[] times(double[] vector);

    /** Returns the step s that minimises gradientᵀs + sᵀMs / (2·stepSize) plus the objective's separable term at x + s. */
    double[] step(double[] x, double[] gradient, double stepSize);
}
