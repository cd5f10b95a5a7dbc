package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;

/** The judge of a run inside another, whose objective is not the user's. It sees nothing and ends nothing. */
enum InnerCriterion implements StoppingCriterion {
    INSTANCE;

    @Override
    public void observe(double[] x, Estimate estimate) {}

    @Override
    public void review(double[] x, Run run) {}

    @Override
    public Verdict conclude(double[] x) {
        throw new UnsupportedOperationException("an inner run has no verdict");
    }

    @Override
    public double[] best() {
        throw new UnsupportedOperationException("an inner run keeps no point");
    }

    @Override
    public void saveOrRestore(State state) {}
}
