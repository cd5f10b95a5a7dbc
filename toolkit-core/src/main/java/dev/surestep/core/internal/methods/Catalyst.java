package dev.surestep.core.internal.methods;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Plan;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Settings;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.rowwise.Smoothness;
import dev.surestep.core.internal.rowwise.VarianceReduction;
import dev.surestep.core.internal.structure.Trait;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The acceleration of Lin, Mairal and Harchaoui around any method. One iteration roughly minimises F(x) + (c/2)·‖x − y‖²
 * in an inner run, which the stopping test never sees, and then extrapolates y.
 */
public final class Catalyst implements Iteration {
    private static final Setting PULL = Setting.quantity(
            "pull",
            "the strength of the inner problem's pull (c)",
            "Lmax/(n + 1) - mu, or L - 2 mu around a full-gradient solver",
            "[0, inf)");
    private static final Setting INNER_STOP = Setting.choice(
            "inner-stop", "end an inner run after one epoch, or at the theorem's accuracy", "epoch", "accuracy");

    private static final int MAX_INNER_ITERATIONS = 100;

    private final Run run;
    private final Method inner;
    private final double strongConvexity;
    private double[] x;
    private double[] y;
    private double[] lastY;
    /** Zero until the first iteration. */
    private double smoothness;

    private double alpha;
    private double lowestValue = Double.POSITIVE_INFINITY;
    private long rises;
    private double allowedError;
    private long sinceRestart;
    /** The inner method on the run itself, where it is as fast as acceleration could make it. */
    private @Nullable Iteration alone;

    private Catalyst(Run run, Method inner, double[] start) {
        this.run = run;
        this.inner = inner;
        strongConvexity = Smoothness.strongConvexity(run);
        x = start;
        y = start;
        lastY = start;
    }

    /** Returns {@code inner} with acceleration. It keeps its keys, and needs a smooth convex objective with all rows. */
    public static Method around(Method inner) {
        Map<String, Setting> settings = new LinkedHashMap<>();
        Stream.concat(
                        Stream.of(PULL, INNER_STOP, Smoothness.SMOOTHNESS, Smoothness.STRONG_CONVEXITY),
                        inner.settings().stream())
                .forEach(setting -> settings.putIfAbsent(setting.key(), setting));
        Set<Trait> takes = EnumSet.of(Trait.PROXIMAL, Trait.DISTRIBUTED);
        takes.retainAll(inner.takes());
        return new Method(
                "catalyst-" + inner.name(),
                "Badly conditioned convex problems. Accelerates " + inner.name() + " by a series of easier problems.",
                List.copyOf(settings.values()),
                takes,
                inner.defaultPasses(),
                (run, start) -> new Catalyst(run, inner, start));
    }

    @Override
    public void step() {
        if (smoothness == 0) {
            Estimate first = run.gradient(x);
            smoothness = Smoothness.of(run, x, isRowwise() ? 1 : run.rows());
            alpha = firstAlpha();
            allowedError = 2.0 / 9 * excessBound(x, first, strongConvexity > 0 ? strongConvexity : pull());
            alone = pull() > 0 ? null : startAlone();
        }
        if (alone != null) {
            alone.step();
            return;
        }
        double[] warm = run.feasible(warmStart());
        Estimate atWarm = run.trial(warm, Sample.all(run.rows()));
        if (sinceRestart == 0) {
            run.observe(warm, atWarm);
        } else if (Run.isFinite(atWarm)) {
            run.observeMix(warm, atWarm);
        } else {
            restart();
            return;
        }
        double value = atWarm.value() + run.proximal().value(warm);
        double[] previous = x;
        x = solve(new Subproblem(run.unmetered(), pull(), y), warm, atWarm);
        boolean rose = sinceRestart > 1 && value > lowestValue + Run.ROUNDING * Math.abs(lowestValue);
        lowestValue = rose ? lowestValue : value;
        rises = rose ? rises + 1 : 0;
        // Rough inner solutions can feed the momentum with errors. A row-wise method also jitters, so it gets as long
        // as the momentum remembers.
        if (rises > (isRowwise() && q() > 0 ? 1 / Math.sqrt(q()) : 0)) {
            restart();
        } else {
            extrapolate(previous);
        }
    }

    /** The theorem's start carries the last inner run's error forward, which one epoch is too short to damp. */
    private double[] warmStart() {
        return isAccurate() ? Vectors.plus(x, pull() / (pull() + strongConvexity), Vectors.minus(y, lastY)) : y.clone();
    }

    private boolean isAccurate() {
        return run.settings().word(INNER_STOP).equals("accuracy");
    }

    private double[] solve(Subproblem problem, double[] warm, Estimate atWarm) {
        Settings settings = run.settings().overriding(Smoothness.STRONG_CONVEXITY, strongConvexity + pull());
        // A probed smoothness is not passed on to a row-wise method, which would trust it and drop its guard.
        if (Smoothness.isKnown(run) || !isRowwise()) {
            settings = settings.overriding(Smoothness.SMOOTHNESS, smoothness + pull());
        }
        Run innerRun = run.inner(problem, settings, warm, problem.pulled(warm, atWarm));
        Iteration iteration =
                Methods.resolve(new Plan(inner), problem).starter().start(innerRun, warm.clone());
        // Without strong convexity the theorem's errors fall like 1/j⁴.
        allowedError *= q() > 0 ? 1 - 0.9 * Math.sqrt(q()) : Math.pow((sinceRestart + 2.0) / (sinceRestart + 3), 4.1);
        double begun = run.passes();
        for (int i = 0; i < MAX_INNER_ITERATIONS && run.advance(iteration, innerRun); i++) {
            double[] reached = iteration.point();
            boolean done = isAccurate()
                    ? excessBound(reached, innerRun.gradient(reached), strongConvexity + pull()) <= allowedError
                    : run.passes() - begun >= 1 && !Arrays.equals(reached, warm);
            if (done) {
                break;
            }
        }
        return iteration.point();
    }

    /** Bounds F − F* by the squared gradient mapping over twice the strong convexity. */
    private double excessBound(double[] at, Estimate exact, double convexity) {
        return ProximalStep.from(at, exact.gradient(), 1 / smoothness, run.proximal())
                        .squaredMapping()
                / (2 * convexity);
    }

    private void extrapolate(double[] previous) {
        // The positive root of α'² = (1 − α')·α² + q·α'.
        double linear = alpha * alpha - q();
        double next = (Math.sqrt(linear * linear + 4 * alpha * alpha) - linear) / 2;
        lastY = y;
        y = Vectors.plus(x, alpha * (1 - alpha) / (alpha * alpha + next), Vectors.minus(x, previous));
        alpha = next;
        sinceRestart++;
    }

    private void restart() {
        y = x;
        lastY = x;
        alpha = firstAlpha();
        sinceRestart = 0;
    }

    private Iteration startAlone() {
        run.note("the problem is too well conditioned to accelerate, so " + inner.name() + " ran alone");
        return Methods.resolve(new Plan(inner), run.unmetered()).starter().start(run, x.clone());
    }

    private boolean isRowwise() {
        return VarianceReduction.isRowwise(inner);
    }

    private double pull() {
        double standard =
                isRowwise() ? smoothness / (run.rows() + 1) - strongConvexity : smoothness - 2 * strongConvexity;
        return run.settings().number(PULL, standard);
    }

    private double q() {
        return strongConvexity / (strongConvexity + pull());
    }

    private double firstAlpha() {
        return strongConvexity > 0 && pull() > 0 ? Math.sqrt(q()) : 1;
    }

    @Override
    public double[] point() {
        return alone == null ? x : alone.point();
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        y = state.vector("y", y);
        lastY = state.vector("last-y", lastY);
        smoothness = state.number("smoothness", smoothness);
        alpha = state.number("alpha", alpha);
        lowestValue = state.number("lowest-value", lowestValue);
        rises = state.count("rises", rises);
        allowedError = state.number("allowed-error", allowedError);
        sinceRestart = state.count("since-restart", sinceRestart);
        if (state.flag("alone", alone != null)) {
            alone = alone == null ? startAlone() : alone;
            alone.saveOrRestore(state.within("inner"));
        }
    }
}
