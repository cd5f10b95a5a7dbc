package dev.surestep.core.internal.structure;

import dev.surestep.core.Sample;

/** A metric that an objective keeps as a running mean over small samples, scaled so that a step of 1 is the longest. */
public interface RunningMetric {
    /** Blends in the curvature at x on a sample, or on its first rows. */
    void update(double[] x, Sample sample, Meter meter);

    /** Returns M⁻¹·vector. */
    double[] solve(double[] vector);

    /** Returns the running means, whose length never changes. */
    double[] save();

    void restore(double[] saved);
}
