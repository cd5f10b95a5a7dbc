package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Proximal;
import dev.surestep.core.Sample;
import dev.surestep.core.StepControl;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Certifier;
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
    /** Values that differ by less than this share are equal within rounding. */
    public static final double ROUNDING = 1e-13;

    private final Objective objective;
    private final Plan plan;
    private final Budget budget;
    private final StoppingCriterion criterion;
    private final Auditor auditor;
    private final Set<String> notes = new LinkedHashSet<>();
    private long seedsDrawn;
    private double @Nullable [] exactPoint;
    private @Nullable Estimate exact;
    private double @Nullable [] shownPoint;
    private @Nullable Estimate shown;
    private double lastValue;
    private boolean lastWasNaN;

    double stepSize;
    long gradientBatch;
    long functionBatch;

    @Nullable
    StepControl searchStep;

    String preconditioner = "none";

    Run(Objective objective, Plan plan, Budget budget, StoppingCriterion criterion) {
        this.objective = objective;
        this.plan = plan;
        this.budget = budget;
        this.criterion = criterion;
        this.auditor = new Auditor(objective, budget, plan.audit);
    }

    public int dimension() {
        return objective.dimension();
    }

    public long rows() {
        return objective.rows();
    }

    /** Returns the rows that count as one pass, which is finite on a stream too. */
    public long rowsInPass() {
        return Budget.rowsInPass(rows());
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
        Estimate estimate = trial(x, sample);
        observe(x, estimate);
        return estimate;
    }

    /** Returns the value and gradient on all rows. */
    public Estimate gradient(double[] x) {
        return gradient(x, Sample.all(rows()));
    }

    /** Evaluates a trial point with its gradient, which may be infinite or NaN. {@link #observe} it once accepted. */
    public Estimate trial(double[] x, Sample sample) {
        Estimate estimate = known(x, sample);
        if (estimate == null) {
            charge((double) sample.size());
            estimate = objective.gradient(x, sample);
            if (sample.size() == rows()) {
                remember(x, estimate);
            }
        }
        return tried(estimate);
    }

    /** Takes note of a trial that the solver evaluated through {@link #structure}. */
    public Estimate tried(Estimate estimate) {
        lastValue = estimate.value();
        lastWasNaN = Double.isNaN(lastValue) || (Double.isFinite(lastValue) && !isFinite(estimate));
        return estimate;
    }

    /** Shows the stopping test an estimate at a point that the solver has accepted. */
    public void observe(double[] x, Estimate estimate) {
        requireFinite(x, estimate);
        if (estimate.count() == rows()) {
            if (Arrays.equals(x, shownPoint)) {
                return;
            }
            shownPoint = x.clone();
            shown = estimate;
        }
        criterion.observe(x, estimate);
    }

    /** Returns the estimate on all rows at x if that is the last point observed, as it is after a failed step. */
    public @Nullable Estimate observedAt(double[] x) {
        return Arrays.equals(x, shownPoint) ? shown : null;
    }

    /** Tells the stopping test how much a Newton step would gain from a point that it has seen on all rows. */
    public void predict(double[] x, double gain) {
        if (Arrays.equals(x, shownPoint)) {
            criterion.predict(x, gain);
        }
    }

    /**
     * Like {@link #observe} for an average or extrapolation. With a proximal term such a point may break a constraint
     * or blur a zero, so it must not become the answer; the stopping test then reviews the solver's own point.
     */
    public void observeMix(double[] x, Estimate estimate) {
        requireFinite(x, estimate);
        if (proximal() instanceof NoProximal) {
            observe(x, estimate);
        }
    }

    /** Shows the stopping test what a search knows about a point on all rows, and the relative gap that it expects. */
    public void submit(Certifier.Certificate certificate, double expectedGap) {
        criterion.take(certificate, expectedGap);
    }

    public double tolerance() {
        return plan.tolerance;
    }

    public static boolean isFinite(Estimate estimate) {
        return Double.isFinite(estimate.value()) && Vectors.isFinite(estimate.gradient());
    }

    public void requireFinite(double[] x, Estimate estimate) {
        if (!isFinite(estimate)) {
            tried(estimate);
            throw notFinite(x);
        }
    }

    /** Returns the halt for the last estimate, which was made at x and is not finite. */
    public Halt notFinite(double[] x) {
        // Overflow also yields NaN, but only at a huge point.
        return Double.isInfinite(lastValue) || !(Vectors.norm(x) < 1e100)
                ? new Halt(Stop.DIVERGED, "the objective overflowed")
                : new Halt(Stop.NOT_A_NUMBER, "the objective or its gradient is NaN or infinite");
    }

    /** Returns the norm that vanishes at the optimum: that of the gradient, or of its proximal mapping. */
    public double stationarity(double[] x, double[] gradient) {
        return GradientCriterion.stationarity(objective, x, gradient);
    }

    /** Moves x onto the constraint if it is outside, and returns it. */
    public double[] feasible(double[] x) {
        return feasible(proximal(), x);
    }

    static double[] feasible(Proximal proximal, double[] x) {
        if (proximal.value(x) == Double.POSITIVE_INFINITY) {
            proximal.apply(x, 1);
        }
        return x;
    }

    /** Returns a run on another objective that spends this run's budget, and already knows its gradient at a start. */
    public Run inner(Objective problem, Settings settings, double[] start, Estimate atStart) {
        Plan innerPlan = plan.copy();
        innerPlan.settings = settings;
        innerPlan.seed = nextSeed();
        Run inner = new Run(problem, innerPlan, budget, InnerCriterion.INSTANCE);
        inner.remember(start, atStart);
        return inner;
    }

    /** Steps an iteration on an {@link #inner} run, and returns false if it can do no more for its own objective. */
    public boolean advance(Iteration iteration, Run inner) {
        try {
            iteration.step();
            return true;
        } catch (Halt halt) {
            if (halt.stop == Stop.STALLED) {
                return false;
            }
            throw halt;
        } finally {
            describe(inner.stepSize, inner.gradientBatch, inner.functionBatch);
        }
    }

    /** Records what listeners are told about this iteration. */
    public void describe(double stepSize, long gradientBatch, long functionBatch) {
        this.stepSize = stepSize;
        this.gradientBatch = gradientBatch;
        this.functionBatch = functionBatch;
    }

    public void describe(StepControl step) {
        searchStep = step;
    }

    /** Returns the size of the latest step. */
    public double stepSize() {
        return stepSize;
    }

    /** Tells the stopping test that another method begins, whose first steps may not improve on the best point. */
    public void startOver() {
        criterion.startOver();
    }

    /** Tells listeners the kind of metric that the solver itself has put to use. */
    public void describePreconditioner(String kind) {
        preconditioner = kind;
    }

    /** Adds a remark to the report, once. */
    public void note(String remark) {
        notes.add(remark);
    }

    /** Returns the halt for a search that has run out of step sizes. */
    public Halt stalled() {
        return lastWasNaN
                ? new Halt(Stop.NOT_A_NUMBER, "the objective is NaN at every trial step")
                : new Halt(Stop.STALLED, "no step lowers the objective within rounding error");
    }

    Set<String> notes() {
        return notes;
    }

    private void remember(double[] x, Estimate estimate) {
        exactPoint = x.clone();
        exact = estimate;
    }

    private @Nullable Estimate known(double[] x, Sample sample) {
        return sample.size() == rows() && Arrays.equals(x, exactPoint) ? exact : null;
    }

    void saveOrRestore(State state) {
        seedsDrawn = state.count("seeds", seedsDrawn);
        exactPoint = state.optionalVector("exact.point", exactPoint, dimension());
        exact = state.estimate("exact", exact, dimension());
        shownPoint = state.optionalVector("shown.point", shownPoint, dimension());
        shown = state.estimate("shown", shown, dimension());
        auditor.saveOrRestore(state.within("audit"));
    }
}
