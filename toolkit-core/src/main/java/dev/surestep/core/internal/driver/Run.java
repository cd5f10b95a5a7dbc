package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.core.internal.structure.Structured;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A solver's view of its run: the objective behind a meter, the settings and the seeds. Each gradient on all rows is
 * shown to the stopping test, so a solver holds no stopping logic of its own.
 */
public final class Run implements Meter {
    private final Objective objective;
    private final Plan plan;
    private final Budget budget;
    private final Judge judge;
    private final Auditor auditor;
    private final Set<String> notes = new LinkedHashSet<>();
    private long seedsDrawn;
    private double @Nullable [] exactPoint;
    private @Nullable Estimate exact;
    private boolean lastValueWasNaN;

    double stepSize;
    long gradientBatch;
    long functionBatch;

    Run(Objective objective, Plan plan, Budget budget, Judge judge) {
        this.objective = objective;
        this.plan = plan;
        this.budget = budget;
        this.judge = judge;
        this.auditor = new Auditor(objective, budget, plan.audit);
    }

    public int dimension() {
        return objective.dimension();
    }

    public long rows() {
        return objective.rows();
    }

    public Proximal proximal() {
        return objective.proximal();
    }

    /** Returns the objective's optional parts. Work done through them must be charged to this run. */
    public Structured structure() {
        return Structured.of(objective);
    }

    /** Returns the objective itself. Work done on it must be charged to this run. */
    public Objective unmetered() {
        return objective;
    }

    public Settings settings() {
        return plan.settings;
    }

    public Auditor auditor() {
        return auditor;
    }

    public double passes() {
        return budget.passes();
    }

    /** Returns the passes that the solver may still spend. */
    public double passesLeft() {
        return budget.passesLeft();
    }

    /** Returns a seed that this run has not used yet. */
    public long nextSeed() {
        return seed(seedsDrawn++);
    }

    /** Returns the seed with a number; {@link #nextSeed} never uses negative ones. */
    public long seed(long number) {
        return Seeds.mix(plan.seed, number);
    }

    @Override
    public void charge(double rows) {
        budget.charge(rows);
    }

    /** Estimates a value. It may be infinite or NaN, which a search treats as a failed step. */
    public Estimate value(double[] x, Sample sample) {
        Estimate known = known(x, sample);
        if (known != null) {
            return Estimate.ofValue(known.count(), known.value(), known.valueVariance());
        }
        charge(sample.size() / 2.0);
        return tried(objective.value(x, sample));
    }

    /** Estimates f(to) − f(from) on shared rows. */
    public Estimate change(double[] from, double[] to, Sample sample) {
        charge((double) sample.size());
        return tried(objective.change(from, to, sample));
    }

    /** Estimates a gradient, and ends the run if it is not finite. Asking twice in a row for all rows costs once. */
    public Estimate gradient(double[] x, Sample sample) {
        Estimate estimate = known(x, sample);
        if (estimate == null) {
            charge((double) sample.size());
            estimate = objective.gradient(x, sample);
            observe(x, estimate);
            if (sample.size() == rows()) {
                exactPoint = x.clone();
                exact = estimate;
            }
        }
        return estimate;
    }

    /** Returns the value and gradient on all rows. */
    public Estimate gradient(double[] x) {
        return gradient(x, Sample.all(rows()));
    }

    /** Evaluates a trial point with its gradient, which may be infinite or NaN. {@link #observe} it once accepted. */
    public Estimate trial(double[] x, Sample sample) {
        charge((double) sample.size());
        return tried(objective.gradient(x, sample));
    }

    /** Takes note of a trial that the solver evaluated through {@link #structure}. */
    public Estimate tried(Estimate estimate) {
        lastValueWasNaN = Double.isNaN(estimate.value());
        return estimate;
    }

    /** Shows the stopping test an estimate at a point that the solver has accepted. */
    public void observe(double[] x, Estimate estimate) {
        if (!Double.isFinite(estimate.value()) || !Vectors.isFinite(estimate.gradient())) {
            // Overflow also yields NaN, but only at a huge point.
            boolean overflow = Double.isInfinite(estimate.value()) || !(Vectors.norm(x) < 1e100);
            throw overflow
                    ? new Halt(Stop.DIVERGED, "the objective overflowed")
                    : new Halt(Stop.NOT_A_NUMBER, "the objective or its gradient is NaN or infinite");
        }
        judge.observe(x, estimate);
    }

    /** Records what listeners are told about this iteration. */
    public void describe(double stepSize, long gradientBatch, long functionBatch) {
        this.stepSize = stepSize;
        this.gradientBatch = gradientBatch;
        this.functionBatch = functionBatch;
    }

    /** Adds a remark to the report, once. */
    public void note(String remark) {
        notes.add(remark);
    }

    /** Returns the halt for a search that has run out of step sizes. */
    public Halt stalled() {
        return lastValueWasNaN
                ? new Halt(Stop.NOT_A_NUMBER, "the objective is NaN at every trial step")
                : new Halt(Stop.STALLED, "no step lowers the objective within rounding error");
    }

    Set<String> notes() {
        return notes;
    }

    private @Nullable Estimate known(double[] x, Sample sample) {
        return sample.size() == rows() && Arrays.equals(x, exactPoint) ? exact : null;
    }

    void exchange(State state) {
        seedsDrawn = state.count("seeds", seedsDrawn);
        exactPoint = state.optionalVector("exact.point", exactPoint, dimension());
        exact = state.estimate("exact", exact, dimension());
        auditor.exchange(state.within("audit"));
    }
}
