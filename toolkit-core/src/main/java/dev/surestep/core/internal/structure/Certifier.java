package dev.surestep.core.internal.structure;

import dev.surestep.core.Estimate;

/** Proves how far a point is from the optimum, by a duality gap. Objectives with a certifier are never negative. */
public interface Certifier {
    /** A point with its objective F and a proved upper bound on F − F*. */
    record Certificate(double[] point, double objective, double gap) {}

    /** Returns the gap that the value and gradient on all rows suggest, at no cost in passes. */
    double estimateGap(double[] x, Estimate exact);

    /** Returns whether {@link #estimateGap} is itself a proof. An unpenalised intercept prevents that. */
    boolean estimateIsProof();

    /** Proves a gap in one pass, at {@code x} or at a better point near it. */
    Certificate certify(double[] x, Meter meter);
}
