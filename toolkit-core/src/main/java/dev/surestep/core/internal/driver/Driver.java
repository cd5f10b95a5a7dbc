package dev.surestep.core.internal.driver;

import dev.surestep.core.Objective;
import dev.surestep.core.Progress;
import dev.surestep.core.Report;
import dev.surestep.core.Result;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.scaling.Rescaled;
import dev.surestep.core.internal.scaling.Variables;
import dev.surestep.core.internal.structure.NetworkStructure;
import dev.surestep.core.internal.structure.Structured;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs one method on one objective until its stopping test, a budget or an interrupt ends it. */
public final class Driver {
    /** A method that asks nothing new for this many iterations is at a fixed point, and no budget would end it. */
    private static final int IDLE_ITERATIONS = 100;

    /** The entry of a checkpoint whose solver works in centred and scaled variables. */
    static final String RESCALED = "rescaled";

    /** A search may need this many to find its first step size. */
    private static final int FEW_ITERATIONS = 8;

    private final Plan plan;
    private final double[] start;
    private final Objective objective;
    private final Budget budget;
    private final StoppingCriterion criterion;
    private final Run run;
    private final Iteration iteration;
    private final @Nullable Variables variables;
    private final @Nullable Checkpoint checkpoint;
    /** The pass from which each listener is called again. */
    private final double[] listenersDue;

    private long iterations;

    /** Prepares a run of {@code method}, which is the plan's own or the one that {@code auto} picked. */
    public Driver(Plan plan, Method method, Objective objective, double[] start) {
        this.plan = plan;
        this.objective = objective;
        listenersDue = new double[plan.listeners.size()];
        NetworkStructure network = Structured.of(objective).network();
        long rows = objective.rows() + (network == null ? 0 : network.rows());
        double passes = network == null ? method.defaultPasses() : HeldOutCriterion.defaultPasses(method, rows);
        budget = new Budget(
                rows,
                Objects.requireNonNullElse(plan.maxPasses, passes),
                plan.maxSeconds,
                Structured.of(objective).linear().certifier() != null);
        double[] feasible = Run.feasible(objective.proximal(), start.clone());
        this.start = feasible.clone();
        criterion = StoppingCriterion.of(objective, method, plan.tolerance, budget, feasible);
        Rescaled rescaled = Units.rescale(method, plan.settings, objective, Checkpoint.has(plan.checkpoint, RESCALED));
        variables = rescaled == null ? null : rescaled.variables();
        run = rescaled == null
                ? new Run(objective, plan, budget, criterion)
                : new Run(rescaled, plan, budget, new RescaledCriterion(criterion, rescaled.variables()));
        if (rescaled != null && !Rescaled.canScale(objective.proximal())) {
            run.note("the features were not scaled, which would distort the proximal term");
        }
        run.preconditioner = rescaled == null ? "none" : "scaling";
        String overruled = Units.overruling(method, plan.settings, objective);
        if (overruled != null) {
            LoggerFactory.getLogger(Driver.class).warn(overruled);
        }
        if (!method.name().equals(plan.method.name())) {
            run.note(plan.method.name() + " ran " + method.name());
        }
        iteration = method.starter().start(run, variables == null ? feasible : variables.fromData(feasible));
        checkpoint = plan.checkpoint == null
                ? null
                : new Checkpoint(plan.checkpoint, plan, objective, start, this::saveOrRestore);
    }

    public Result run() {
        if (checkpoint != null) {
            budget.offTheClock(checkpoint::open);
        }
        Halt halt = criterion.explain(iterate());
        // The closing work may block or write files, which a pending interrupt would break.
        boolean interrupted = Thread.interrupted();
        try {
            return conclude(halt);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private Halt iterate() {
        try {
            int idle = 0;
            while (idle < IDLE_ITERATIONS) {
                tellListeners(this::point, false);
                saveCheckpoint();
                if (Thread.currentThread().isInterrupted()) {
                    return new Halt(Stop.INTERRUPTED, "the best point so far is kept");
                }
                budget.checkTime();
                double before = budget.passes();
                criterion.review(iteration.point(), run);
                iterations++;
                run.searchStep = null;
                iteration.step();
                idle = budget.passes() > before ? 0 : idle + 1;
            }
            return run.stalled();
        } catch (Halt halt) {
            return halt;
        }
    }

    /** Returns the solver's point in the units of the data. */
    private double[] point() {
        return variables == null ? iteration.point() : variables.toData(iteration.point());
    }

    private Result conclude(Halt halt) {
        // A checkpoint needs the whole state, which a run has only between iterations.
        if (checkpoint != null
                && (halt.stop == Stop.INTERRUPTED || halt.stop == Stop.MAX_SECONDS)
                && !budget.wasCutShort()) {
            budget.offTheClock(checkpoint::save);
        }
        budget.lift();
        // The last point of a run that broke down is no candidate, and the assessment is better spent on the best.
        double[] last = point();
        boolean broke = halt.stop == Stop.DIVERGED || halt.stop == Stop.NOT_A_NUMBER || !(Vectors.norm(last) < 1e100);
        StoppingCriterion.Verdict verdict = criterion.conclude(broke ? criterion.best() : last);
        Halt end = verdict.met() == null || halt.stop == Stop.NO_MINIMIZER ? halt : verdict.met();
        List<String> reason = new ArrayList<>(List.of(end.reason));
        if (!end.stop.isSuccess() && end.stop != Stop.NO_MINIMIZER && Double.isFinite(verdict.objective())) {
            reason.add(verdict.standing());
        }
        if (end.stop != Stop.CONVERGED && end.stop != Stop.SMALL_GRADIENT && Arrays.equals(verdict.point(), start)) {
            reason.add(noteStandstill(end.stop));
        }
        reason.addAll(run.notes());
        tellListeners(verdict::point, true);
        Report report = new Report(
                plan.method.name(),
                end.stop,
                String.join("; ", reason) + advice(end.stop),
                verdict.objective(),
                criterion.relativeGap(),
                budget.passes(),
                iterations,
                budget.seconds(),
                run.auditor().audit());
        return new Result(verdict.point(), report);
    }

    private String noteStandstill(Stop stop) {
        String cause;
        if (stop == Stop.NO_IMPROVEMENT) {
            cause =
                    "no later weights did better, as when the model that it started from was as good, or had seen the held-back rows";
        } else if (iterations <= FEW_ITERATIONS && stop != Stop.STALLED) {
            cause = "it was over before a step could succeed";
        } else {
            cause =
                    "no step was an improvement, as when the start is the optimum, the gradient is wrong, or noise hides the decrease";
        }
        String finding = "the run ended where it began: " + cause;
        if (stop.isSuccess()) {
            LoggerFactory.getLogger(Driver.class).warn(finding);
        }
        return finding;
    }

    private String advice(Stop stop) {
        String orAuto = plan.method.isAutomatic() ? "" : ", or use the solver auto";
        return switch (stop) {
            case MAX_PASSES -> ". Raise max-passes or the tolerance" + orAuto;
            case MAX_SECONDS -> ". Raise max-seconds or the tolerance" + orAuto;
            case STALLED -> ". Raise the tolerance or the penalty, or rescale the features" + orAuto;
            case DIVERGED -> ". Lower the step if you set one" + orAuto;
            case NOT_A_NUMBER -> ". Check the objective near the returned point";
            case BATCH_LIMIT -> ". Raise max-batch for a more accurate result";
            case NO_MINIMIZER -> ". Add an L2 penalty to make the answer unique";
            default -> "";
        };
    }

    private void saveCheckpoint() {
        if (checkpoint != null && checkpoint.isDue()) {
            budget.offTheClock(checkpoint::save);
        }
    }

    private void saveOrRestore(State state) {
        iterations = state.count("iterations", iterations);
        if (variables != null) {
            state.flag(RESCALED, true);
        }
        iteration.saveOrRestore(state.within("solver"));
        run.saveOrRestore(state.within("run"));
        criterion.saveOrRestore(state.within("judge"));
        budget.saveOrRestore(state.within("budget"));
    }

    private void tellListeners(Supplier<double[]> point, boolean isLast) {
        for (int i = 0; i < listenersDue.length; i++) {
            Plan.Listener listener = plan.listeners.get(i);
            if (isLast || budget.passes() >= listenersDue[i]) {
                double passes = budget.passes();
                listenersDue[i] =
                        listener.passes() == 0 ? 0 : (Math.floor(passes / listener.passes()) + 1) * listener.passes();
                Progress progress =
                        new Snapshot(iterations, passes, budget.seconds(), isLast, run, criterion, objective, point);
                budget.offTheClock(() -> listener.consumer().accept(progress));
            }
        }
    }
}
