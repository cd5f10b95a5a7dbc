package dev.surestep.core.internal.structure;

import dev.surestep.core.Sample;

/** The variables in which a linear objective is well conditioned. Points themselves stay in the units of the data. */
public interface Geometry {
    /** Returns the size of each column. The first call reads the rows; like other facts about the data, it is not counted. */
    Scaling scaling();

    /** Returns the smallest sample on which a metric is worth estimating. */
    long leastSample();

    /** Estimates the Hessian at x, as fully as is affordable. The same arguments give the same metric. */
    StepMetric metric(double[] x, Sample sample, Meter meter);
}
