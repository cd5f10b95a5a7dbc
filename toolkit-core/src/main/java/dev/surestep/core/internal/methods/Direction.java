package dev.surestep.core.internal.methods;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Curvature;

/** Where {@link CurvatureSearch} looks for its next point. A step of size 1 is meant to be about right. */
interface Direction {
    /** Returns the direction; {@code thoroughness} multiplies the rows behind an estimate of the Hessian. */
    double[] at(double[] x, Sample sample, Curvature.Expansion expansion, double thoroughness);

    /** Returns the gradient that is left after the proximal term has absorbed what it can. */
    double[] unexplained(double[] x, double[] gradient);

    /** Learns from an accepted step, which is {@code stepSize} times the direction, and the gradients at its ends. */
    void learn(double[] from, double[] to, double[] gradientBefore, double[] gradientAfter, double stepSize);

    /** Drops what was learnt; returns false if the next direction would be the same anyway. */
    boolean forget();

    void exchange(State state);
}
