package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.GroupedGradient;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.methods.MetricSource.Kind;
import dev.surestep.core.internal.structure.Geometry;
import dev.surestep.core.internal.structure.RunningMetric;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The metric M of a step search, or the plain norm while there is none to trust. It is fixed before an iteration's rows
 * are drawn, so the search is its paper's method in the variables √M·x.
 */
final class SearchMetric {
    static final Setting METRIC = Setting.choice(
            "metric",
            "search in the norm of an estimated Hessian, or in the plain norm as the paper does",
            "auto",
            "none");

    /** In a sound metric a step of 1 is about right. One that lets not even this pass is set aside. */
    private static final double HOPELESS_STEP = 1e-5;
    /** On a stream shorter steps ask for ever more draws, so there it is set aside once a failure costs half a pass. */
    private static final double DOUBTFUL_STEP = 0.1;

    /** What a renewal means for the search. */
    enum Change {
        NONE,
        /** The metric is a new estimate of the same matrix. */
        RENEWED,
        /** A metric has come into use or gone out of it, so step sizes have another unit. */
        REPLACED
    }

    private final Run run;
    private @Nullable MetricSource source;
    private boolean isInUse;
    /** A metric that failed is tried again from this pass on. */
    private double setAsideUntil;
    /** The last gradient that was solved for, since an iteration asks about it several times. */
    private double @Nullable [] solvedFor;

    private double[] solution = {};

    SearchMetric(Run run) {
        this(run, Units.areFree(run.settings()) ? sourceFor(run) : null);
    }

    private SearchMetric(Run run, @Nullable MetricSource source) {
        this.run = run;
        this.source = source;
        isInUse = source != null;
    }

    static SearchMetric none(Run run) {
        return new SearchMetric(run, null);
    }

    private static @Nullable MetricSource sourceFor(Run run) {
        Geometry geometry = run.structure().linear().geometry();
        if (!(run.proximal() instanceof NoProximal || (geometry != null && run.proximal() instanceof Separable))) {
            run.note("it ran without its preconditioner, which would distort the proximal term");
            return null;
        }
        RunningMetric running = run.structure().runningMetric();
        return running != null
                ? new NetworkMetric(run, running)
                : geometry != null ? new HessianMetric(run, geometry) : new ProbedMetric(run);
    }

    private @Nullable MetricSource inUse() {
        return isInUse ? source : null;
    }

    boolean isUsed() {
        return isInUse;
    }

    Kind kind() {
        MetricSource used = inUse();
        return used == null ? Kind.PLAIN : used.kind();
    }

    /** Picks a default by the kind of metric. */
    double choose(double plain, double hessian, double kronecker) {
        return switch (kind()) {
            case PLAIN -> plain;
            case HESSIAN -> hessian;
            case KRONECKER -> kronecker;
        };
    }

    boolean isComplete() {
        MetricSource used = inUse();
        return used != null && used.isComplete();
    }

    long leastBatch() {
        MetricSource used = inUse();
        return used == null ? 0 : used.leastBatch();
    }

    /** Begins an iteration at x, after one whose gradient needed {@code batch} rows. */
    Change renew(double[] x, long batch) {
        solvedFor = null;
        boolean wasInUse = isInUse;
        boolean isRenewed = false;
        isInUse = false;
        if (source != null && run.passes() >= setAsideUntil) {
            isRenewed = source.renew(x, batch);
            isInUse = source.isReady();
        }
        if (source != null) {
            run.describePreconditioner(isInUse ? kind().name().toLowerCase(Locale.ROOT) : "none");
        }
        return isInUse != wasInUse ? Change.REPLACED : isRenewed ? Change.RENEWED : Change.NONE;
    }

    /** Takes note of a step that failed, on a gradient of {@code batch} rows. */
    void failed(double stepSize, long batch) {
        MetricSource used = inUse();
        if (used == null) {
            return;
        }
        used.distrust();
        boolean isDear = run.rows() == Objective.ENDLESS && batch >= run.rowsInPass() / 2;
        if (stepSize < (isDear ? DOUBTFUL_STEP : HOPELESS_STEP)) {
            setAside("step after step failed in it");
        }
    }

    /** The plain norm gets as much work as the run has had, so a wrong choice costs a bounded factor. */
    private void setAside(String cause) {
        setAsideUntil = 2 * run.passes();
        run.note("it set its preconditioner aside for a while, because " + cause);
    }

    void refine() {
        MetricSource used = inUse();
        if (used != null) {
            used.refine();
        }
    }

    void learn(double[] x, Estimate at, ProximalStep step) {
        MetricSource used = inUse();
        if (used != null) {
            used.learn(x, at, step);
        }
    }

    /** Returns M⁻¹·gradient, which the caller must not change. If M is broken, the rest of the iteration does without. */
    @SuppressWarnings(
            "ReferenceEquality") // Gradients are never changed, and comparing entries would cost a pass over them.
    double[] solve(double[] gradient) {
        MetricSource used = inUse();
        if (used == null) {
            return gradient;
        }
        if (gradient != solvedFor) {
            solvedFor = gradient;
            solution = used.solve(gradient);
            double squaredNorm = Vectors.dot(gradient, solution);
            if (!(squaredNorm >= 0 && Double.isFinite(squaredNorm)) && Double.isFinite(Vectors.squaredNorm(gradient))) {
                setAside("it was not positive definite");
                solution = gradient;
            }
        }
        return solution;
    }

    /** Returns gᵀM⁻¹g. */
    double squaredNorm(double[] gradient) {
        return Math.max(0, Vectors.dot(gradient, solve(gradient)));
    }

    /** Starts a batch whose variance is measured in this metric. */
    GroupedGradient batchAt(double[] x) {
        // Among a network's many weights, two halves show the variance well.
        int groups = kind() == Kind.KRONECKER ? 2 : GroupedGradient.GROUPS;
        return new GroupedGradient(run, x, isInUse ? this::squaredNorm : null, groups);
    }

    /** Returns the step that minimises gᵀs + sᵀMs/(2α) plus the proximal term. */
    ProximalStep step(double[] x, double[] gradient, double stepSize) {
        MetricSource used = inUse();
        if (used == null) {
            return ProximalStep.from(x, gradient, stepSize, run.proximal());
        }
        ProximalStep proximal = used.proximalStep(x, gradient, stepSize);
        return proximal != null ? proximal : ProximalStep.against(x, solve(gradient), squaredNorm(gradient), stepSize);
    }

    /** Returns the norm of a step's gradient mapping, which is that of the gradient if there is no proximal term. */
    double mappingNorm(double[] x, double[] gradient, double stepSize) {
        return Math.sqrt(
                run.proximal() instanceof NoProximal
                        ? squaredNorm(gradient)
                        : step(x, gradient, stepSize).squaredMapping());
    }

    /** Returns whether the move from {@code from} to {@code to} goes against the step from y along a gradient. */
    boolean pointsUphill(double[] y, double[] gradient, double[] from, double[] to) {
        MetricSource used = inUse();
        return used == null
                ? Fista.pointsUphill(y, from, to)
                : Vectors.dot(used.mapping(y, gradient, to), Vectors.minus(to, from)) > 0;
    }

    void saveOrRestore(State state) {
        // A run that was saved without a metric goes on without one.
        source = state.has("used") ? source : null;
        if (source == null) {
            isInUse = false;
            return;
        }
        isInUse = state.flag("used", isInUse);
        setAsideUntil = state.size("set-aside-until", setAsideUntil);
        source.saveOrRestore(state);
    }
}
