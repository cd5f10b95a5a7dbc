package dev.surestep.core;

import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.methods.AccurateEstimates;
import java.util.Map;

/**
 * What an {@link UpdateRule} may ask of the objective. Each question is counted in passes, and ends the run if the
 * budget cannot pay for it. A gradient on all rows costs one pass, and a value half of one.
 */
public final class Oracle {
    private final Run run;
    private final Map<String, Double> defaults;
    private final AccurateEstimates accurate;
    private double stepSize;
    private long gradientRows;
    private long valueRows;

    Oracle(Run run, UpdateRule rule) {
        this.run = run;
        defaults = Map.copyOf(rule.settings());
        accurate = new AccurateEstimates(run, rule.usesPreconditioner());
    }

    void begin(double[] x) {
        accurate.begin(x);
    }

    /**
     * Returns the value of one of the rule's {@link UpdateRule#settings}.
     *
     * @throws BadInputException if the rule has no such key
     */
    public double setting(String key) {
        Double standard = defaults.get(key);
        if (standard == null) {
            throw new BadInputException("the update rule has not declared the key '" + key + "'");
        }
        String given = run.settings().given().get(key);
        return given == null ? standard : Double.parseDouble(given);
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
        size(sample);
        return own(run.gradient(copy(x), sample));
    }

    /**
     * Grows a batch until its gradient g errs by at most {@code relativeError}·‖g‖ with the given probability. The norm is that
     * of {@link #precondition}: ‖g‖² = gᵀM⁻¹g.
     */
    public Estimate accurateGradient(double[] x, double relativeError, double probability) {
        return own(accurate.gradient(
                copy(x), Checks.nonNegative("the relative error", relativeError), checked(probability)));
    }

    /** Grows a batch of fresh rows until its estimate of f(to) − f(from) errs by at most {@code error} with the given probability. */
    public Estimate accurateChange(double[] from, double[] to, double error, double probability) {
        Estimate change =
                accurate.change(copy(from), copy(to), Checks.nonNegative("the error", error), checked(probability));
        valueRows = change.count();
        describe();
        return change;
    }

    /**
     * Returns M⁻¹·vector, where M is the identity unless the rule {@linkplain UpdateRule#usesPreconditioner uses the
     * preconditioner}. That is of about the Hessian's size, so that a step of 1 is about right, and is fixed within an iteration.
     */
    public double[] precondition(double[] vector) {
        return accurate.solve(copy(vector));
    }

    private static double checked(double probability) {
        if (!(probability > 0 && probability < 1)) {
            throw new BadInputException("a probability must be in (0, 1), but is " + Text.number(probability));
        }
        return probability;
    }

    private Estimate own(Estimate shared) {
        gradientRows = shared.count();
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
