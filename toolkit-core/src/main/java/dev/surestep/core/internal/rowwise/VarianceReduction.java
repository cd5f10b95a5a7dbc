package dev.surestep.core.internal.rowwise;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.driver.Units;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Trait;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongUnaryOperator;

/** The variance-reduced methods: each is an {@link Estimator} and a few defaults for the loop in {@link Epochs}. */
public final class VarianceReduction {
    private static final Setting THIRD_STEP = Setting.quantity("step", "the step size (eta)", "1/(3L)", "(0, inf)");
    private static final Setting HALF_STEP = Setting.quantity("step", "the step size (eta)", "1/(2L)", "(0, inf)");
    private static final Setting KATYUSHA_STEP =
            Setting.quantity("step", "the step size of y (eta times tau_1)", "1/(3L)", "(0, inf)");
    private static final Setting EPOCH = Setting.count("epoch", "the steps in an epoch (m)", "rows / batch", 1);
    private static final Setting DOUBLE_EPOCH =
            Setting.count("epoch", "the steps in an epoch (m)", "2 rows / batch", 1);
    private static final Setting SNAPSHOT = Setting.choice(
            "snapshot", "which iterate of an epoch is the next snapshot (option I or II)", "last", "random");
    private static final Setting PROBABILITY = Setting.number(
            "probability", "the chance of a fresh gradient after each step (p)", "about batch / rows", "(0, 1]");

    private static final Set<Trait> CONVEX = Set.of(Trait.PROXIMAL);
    private static final Set<Trait> ANY_SUM = Set.of(Trait.PROXIMAL, Trait.NETWORK);
    private static final Set<Trait> ANY_MEAN = Set.of(Trait.PROXIMAL, Trait.NETWORK, Trait.STREAM);

    public static final Method SVRG = method(
            "svrg",
            "Many rows and a moderate condition number. Corrects each row's gradient by a snapshot.",
            ANY_SUM,
            VarianceReduction::svrg,
            THIRD_STEP,
            EPOCH,
            SNAPSHOT);
    public static final Method LOOPLESS_SVRG = method(
            "l-svrg",
            "As svrg, with a snapshot that moves at random times.",
            ANY_SUM,
            (run, start) -> corrected(run, start, false, usual -> untilRefresh(run, 1.0 / usual)),
            THIRD_STEP,
            PROBABILITY);
    public static final Method SAGA = method(
            "saga",
            "Many sparse rows, with or without L1. Remembers each row's last slope in place of a snapshot.",
            CONVEX,
            (run, start) -> corrected(run, start, true, usual -> usual),
            THIRD_STEP);
    public static final Method SARAH = method(
            "sarah",
            "Many rows, convex or not. Updates its gradient estimate from step to step.",
            ANY_SUM,
            (run, start) -> recursive(run, start, false, rows -> 1, usual -> epoch(run, usual)),
            HALF_STEP,
            EPOCH,
            RecursiveEstimator.EARLY_END);
    public static final Method SPIDER = method(
            "spider",
            "Sums and streams that are not convex. As sarah, with larger batches and steps of limited length.",
            ANY_MEAN,
            (run, start) -> recursive(run, start, true, VarianceReduction::root, usual -> epoch(run, usual)),
            HALF_STEP,
            EPOCH,
            RecursiveEstimator.ACCURACY,
            Epochs.LARGE_BATCH);
    public static final Method PAGE = method(
            "page",
            "Sums and streams that are not convex. As sarah, with a fresh gradient at random times.",
            ANY_MEAN,
            VarianceReduction::page,
            HALF_STEP,
            PROBABILITY,
            Epochs.LARGE_BATCH);
    public static final Method KATYUSHA = method(
            "katyusha",
            "Many rows and a weak penalty. Accelerates svrg with momentum.",
            CONVEX,
            VarianceReduction::katyusha,
            KATYUSHA_STEP,
            DOUBLE_EPOCH,
            Smoothness.STRONG_CONVEXITY);

    private VarianceReduction() {}

    private static Method method(String name, String suits, Set<Trait> takes, Method.Starter starter, Setting... own) {
        List<Setting> settings = new ArrayList<>(List.of(own));
        settings.addAll(List.of(Units.STEP_SCALE, Batches.BATCH, Smoothness.SMOOTHNESS, Units.ROW_METRIC));
        return new Method(name, suits, List.copyOf(settings), takes, Method.AMPLE_PASSES, starter);
    }

    /** Returns whether a method steps on a few rows at a time. */
    public static boolean isRowwise(Method method) {
        return method.settings().contains(Batches.BATCH);
    }

    /** Option II needs no steps past the iterate that it picks, so it only shortens the epoch. */
    private static Iteration svrg(Run run, double[] start) {
        boolean random = run.settings().word(SNAPSHOT).equals("random");
        return corrected(run, start, false, usual -> {
            long steps = epoch(run, usual);
            return random && steps > 1 ? Long.remainderUnsigned(run.nextSeed(), steps) : steps;
        });
    }

    private static Iteration corrected(Run run, double[] start, boolean keepsTable, LongUnaryOperator length) {
        LinearRows rows = SlopeEstimator.rowsFor(run, THIRD_STEP);
        long standard = rows != null && SlopeEstimator.isLazy(run) ? 1 : Batches.paying(run);
        long batch = Batches.size(run, rows == null && keepsTable ? TableEstimator.standardBatch(run) : standard);
        Estimator estimator = rows != null
                ? new SlopeEstimator(run, rows, (int) batch, keepsTable)
                : keepsTable ? new TableEstimator(run, batch) : new SnapshotEstimator(run, batch);
        return new Epochs(run, start, estimator, new Epochs.Recipe(THIRD_STEP, 1.0 / 3, all -> batch, length));
    }

    /** The theory without convexity asks for √B rows. Linear objectives are convex, and gain from more steps. */
    private static Iteration page(Run run, double[] start) {
        boolean isLinear = run.structure().linear().rows() != null;
        return recursive(
                run, start, false, rows -> isLinear ? 1 : root(rows), usual -> untilRefresh(run, 1.0 / (usual + 1)));
    }

    private static Iteration recursive(
            Run run, double[] start, boolean limitsLength, LongUnaryOperator batch, LongUnaryOperator length) {
        LongUnaryOperator paying = rows -> Math.max(Batches.paying(run), batch.applyAsLong(rows));
        return new Epochs(
                run,
                start,
                new RecursiveEstimator(run, limitsLength),
                new Epochs.Recipe(HALF_STEP, 0.5, paying, length));
    }

    private static Iteration katyusha(Run run, double[] start) {
        long batch = Batches.size(run, Batches.paying(run));
        long steps = epoch(run, 2 * run.rows() / batch);
        return new Epochs(
                run,
                start,
                new Katyusha(run, batch, steps),
                new Epochs.Recipe(KATYUSHA_STEP, 1.0 / 3, all -> batch, usual -> steps));
    }

    private static long root(long rows) {
        return (long) Math.sqrt((double) rows);
    }

    private static long epoch(Run run, long usual) {
        return (long) run.settings().number(EPOCH, (double) usual);
    }

    /** Draws the number of steps until a coin that is tossed after each one first asks for a fresh gradient. */
    private static long untilRefresh(Run run, double standardChance) {
        double chance = run.settings().number(PROBABILITY, standardChance);
        double steps = Math.log1p(-Seeds.uniform(run.nextSeed(), 0)) / Math.log1p(-chance);
        return (long) Math.floor(steps + 1);
    }
}
