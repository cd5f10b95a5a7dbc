package dev.surestep.core;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.driver.Run;

/**
 * What an {@link UpdateRule} may ask of the objective. Each question is counted in passes, and ends the run if the
 * budget cannot pay for it. A gradient on all rows costs one pass, and a value half of one.
 */
public final class Oracle {
    private final Run run;
    private double stepSize;
    private long gradientRows;
    private long valueRows;

    Oracle(Run run) {
        this.run = run;
    }

    /** Returns the objective's rows: 1 for a deterministic function, {@link Objective#ENDLESS} for a stream. */
    public long rows() {
        return run.rows();
    }

    /** Returns a fresh random sample of {@code size} different rows, or of all if there are fewer. The seed decides it. */
    public Sample sample(long size) {
        return new Sample(run.nextSeed(), 0, Math.min(size, rows()));
    }

    /** Estimates the value and the gradient. One that is not finite ends the run, so try steps with the other two. */
    public Estimate gradient(double[] x, Sample sample) {
        gradientRows = size(sample);
        Estimate shared = run.gradient(copy(x), sample);
        describe();
        // The stopping test keeps the gradient, so the rule gets a copy to do with as it likes.
        return new Estimate(
                shared.count(),
                shared.value(),
                shared.valueVariance(),
                shared.gradient().clone(),
                shared.gradientVariance());
    }

    /** Estimates the value, which may be infinite or NaN. */
    public Estimate value(double[] x, Sample sample) {
        valueRows = size(sample);
        describe();
        return run.value(copy(x), sample);
    }

    /** Estimates f(to) − f(from), with the variance of one row's difference. It costs two values. */
    public Estimate change(double[] from, double[] to, Sample sample) {
        valueRows = size(sample);
        describe();
        return run.change(copy(from), copy(to), sample);
    }

    /** Returns the penalty or constraint that the estimates leave out. */
    public Proximal proximal() {
        return run.proximal();
    }

    /** Tells listeners and traces the step size. The sizes of the latest samples reach them by themselves. */
    public void showStepSize(double stepSize) {
        this.stepSize = stepSize;
        describe();
    }

    private void describe() {
        run.describe(stepSize, gradientRows, valueRows);
    }

    private long size(Sample sample) {
        return Checks.within(sample, rows()).size();
    }

    /** Objectives may remember a point by its array, which the rule is free to change. */
    double[] copy(double[] x) {
        if (x.length != run.dimension()) {
            throw new BadInputException("the update rule gave a point of " + x.length
                    + " numbers, but the objective has " + run.dimension() + " variables");
        }
        return x.clone();
    }
}
