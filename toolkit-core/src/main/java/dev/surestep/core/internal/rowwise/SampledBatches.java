package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;

/** Batches of any objective, through its estimates on samples. */
record SampledBatches(Run run, long size) implements Batches {
    @Override
    public boolean gradient(long seed, double[] x, double[] gradient) {
        Estimate estimate = run.trial(x, new Sample(seed, 0, size));
        System.arraycopy(estimate.gradient(), 0, gradient, 0, gradient.length);
        return Run.isFinite(estimate);
    }

    @Override
    public boolean addChange(long seed, double[] from, double[] to, double[] sum) {
        Sample sample = new Sample(seed, 0, size);
        Vectors.add(sum, -1, run.trial(from, sample).gradient());
        Estimate after = run.trial(to, sample);
        Vectors.add(sum, 1, after.gradient());
        return Run.isFinite(after) && Vectors.isFinite(sum);
    }
}
