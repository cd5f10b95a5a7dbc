package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.rowwise.Smoothness;
import java.util.List;

/** The step size of the full-gradient methods: fixed, or cut until f(p) ≤ f(y) + ∇f(y)ᵀ(p − y) + ‖p − y‖²/(2t). */
final class Backtracking {
    private static final Setting STEP = Setting.quantity(
            "step", "the step size (t); setting it makes fixed the default search", "1/L, or searched", "(0, inf)");
    private static final Setting SEARCH =
            Setting.choice("search", "whether the step size adapts", "backtracking", "fixed");
    static final List<Setting> SETTINGS = List.of(Units.METRIC, SEARCH, STEP, Units.STEP_SCALE, Smoothness.SMOOTHNESS);

    private static final int MAX_TRIALS = 60;
    private static final double FIRST_GROWTH = 4;

    private final Run run;
    private final boolean fixed;
    /** A fixed step from a probed smoothness is still checked, and cut where it fails. */
    private final boolean checked;

    private final boolean needsGradient;
    /** Zero until the first step. */
    private double stepSize;

    /** With {@code needsGradient} each trial includes the gradient, which the run keeps for the next iteration. */
    Backtracking(Run run, boolean needsGradient) {
        this.run = run;
        this.needsGradient = needsGradient;
        Settings settings = run.settings();
        fixed = settings.has(SEARCH) ? settings.word(SEARCH).equals("fixed") : settings.has(STEP);
        checked = !fixed || !(settings.has(STEP) || Smoothness.isKnown(run));
    }

    /** Returns the proximal gradient step from y, where the objective is {@code at}. */
    double[] from(double[] y, Estimate at) {
        if (stepSize == 0) {
            stepSize = run.settings().number(Units.STEP_SCALE) * firstStepSize(y, at);
        }
        for (int trials = 0; trials < MAX_TRIALS; trials++) {
            ProximalStep trial = ProximalStep.from(y, at.gradient(), stepSize, run.proximal());
            run.describe(stepSize, run.rows(), checked ? run.rows() : 0);
            double excess = !checked || trial.squaredMapping() == 0 ? 0 : excess(y, at, trial, needsGradient);
            if (excess <= 1) {
                return trial.to();
            }
            // The curvature along the step is excess / stepSize, which is at most L.
            stepSize /= excess < 10 ? Math.max(2, excess) : 10;
        }
        throw run.stalled();
    }

    private double firstStepSize(double[] y, Estimate at) {
        if (run.settings().has(STEP)) {
            return run.settings().number(STEP);
        }
        if (fixed || run.settings().has(Smoothness.SMOOTHNESS)) {
            return 1 / Smoothness.of(run, y, run.rows());
        }
        double size = 1;
        for (int trials = 0; trials < MAX_TRIALS / 4; trials++) {
            ProximalStep trial = ProximalStep.from(y, at.gradient(), size, run.proximal());
            if (trial.squaredMapping() == 0 || !(excess(y, at, trial, false) <= 1 / FIRST_GROWTH)) {
                break;
            }
            size *= FIRST_GROWTH;
        }
        return size;
    }

    /** Returns the rise of f above its tangent, over the rise that the test allows. */
    private double excess(double[] y, Estimate at, ProximalStep trial, boolean withGradient) {
        Sample all = Sample.all(run.rows());
        double allowed = trial.stepSize() * trial.squaredMapping() / 2;
        // Where values cannot resolve the rise, slopes still do: by the trapezoid rule it is (∇f(p) − ∇f(y))ᵀ(p − y)/2.
        boolean flat = allowed <= Run.ROUNDING * Math.abs(at.value());
        Estimate after = withGradient || flat ? run.trial(trial.to(), all) : run.value(trial.to(), all);
        if (!Run.isFinite(after)) {
            return Double.POSITIVE_INFINITY;
        }
        double rise = flat
                ? Vectors.dot(Vectors.minus(after.gradient(), at.gradient()), Vectors.minus(trial.to(), y)) / 2
                : after.value() - at.value() - trial.slope();
        return rise / allowed;
    }

    /** Lets the next search start from a longer step, since curvature may have fallen. */
    void lengthen(double factor) {
        stepSize *= fixed ? 1 : factor;
    }

    void saveOrRestore(State state) {
        stepSize = state.number("step", stepSize);
    }
}
