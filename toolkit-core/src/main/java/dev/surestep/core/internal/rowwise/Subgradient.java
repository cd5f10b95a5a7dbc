package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Objective;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Trait;
import java.util.Arrays;
import java.util.Set;

/**
 * The stochastic projected subgradient method, x ← prox(x − aⱼ·g). One iteration takes the steps of one pass; on many
 * rows the first iterations are shorter, so that listeners see a rough answer emerge.
 */
public final class Subgradient implements Iteration {
    private static final long SMALL_BATCH = 16;
    private static final long FIRST_ROWS = 4096;

    public static final Method FULL = new Method(
            "subgradient",
            "Objectives with kinks, such as the hinge and absolute losses. Steps on all rows, to a modest accuracy.",
            Schedule.SETTINGS,
            Set.of(Trait.PROXIMAL, Trait.NONSMOOTH, Trait.STREAM, Trait.DISTRIBUTED),
            1000,
            (run, start) -> new Subgradient(run, start, run.rows() == Objective.ENDLESS ? 1 : run.rows()));
    public static final Method SGD = new Method(
            "sgd",
            "A rough answer in few passes over many rows, smooth or not. Minibatch steps with averaging.",
            Schedule.SETTINGS,
            Set.of(Trait.PROXIMAL, Trait.NONSMOOTH, Trait.STREAM, Trait.NETWORK),
            100,
            (run, start) -> new Subgradient(
                    run, start, Math.max(Batches.paying(run), Math.min(SMALL_BATCH, run.rows() / 1000))));

    private final Run run;
    private final long batch;
    private final Batches batches;
    private final Schedule schedule;
    private double[] x;
    private double[] average;
    /** Kept only under an L1 penalty. */
    private double[] averageGradient;

    private double longestStep;
    private long steps;

    private Subgradient(Run run, double[] start, long standardBatch) {
        this.run = run;
        batch = Batches.size(run, standardBatch);
        batches = Batches.of(run, batch);
        schedule = new Schedule(run, start, batch);
        x = start;
        average = start.clone();
        averageGradient = new double[run.proximal() instanceof Separable term && term.shrinks() ? start.length : 0];
    }

    @Override
    public void step() {
        if (steps == 0) {
            if (run.settings().has(Schedule.STEP) && run.rows() != Objective.ENDLESS && run.passesLeft() > 4) {
                // A step that the user chose may be too long, and then the start is the best point.
                run.gradient(x);
            }
            schedule.prepare();
        }
        long seed = run.nextSeed();
        double[] gradient = new double[x.length];
        long rows = Math.min(run.rowsInPass(), Math.max(FIRST_ROWS, steps * batch));
        for (long i = 0; i * batch < rows; i++) {
            if (!batches.gradient(Seeds.mix(seed, i), x, gradient)) {
                throw run.notFinite(x);
            }
            double stepSize = schedule.step(steps, x, gradient);
            double share = schedule.share(steps++);
            Vectors.moveTowards(average, share, x);
            Vectors.moveTowards(averageGradient, share, gradient);
            Vectors.add(x, -stepSize, gradient);
            run.proximal().apply(x, stepSize);
            longestStep = Math.max(longestStep, stepSize);
            run.describe(stepSize, batch, 0);
        }
    }

    @Override
    public double[] point() {
        double[] answer = (schedule.averages() ? average : x).clone();
        if (run.proximal() instanceof Separable l1 && l1.shrinks()) {
            // Noise and averaging blur the zeros. A proximal step along the average gradient tells where they are.
            double[] stepped = Vectors.plus(average, -longestStep, averageGradient);
            l1.apply(stepped, longestStep);
            Arrays.setAll(answer, j -> stepped[j] == 0 ? 0 : answer[j]);
        }
        return run.feasible(answer);
    }

    @Override
    public void saveOrRestore(State state) {
        x = state.vector("x", x);
        average = state.vector("average", average);
        averageGradient = state.vector("average-gradient", averageGradient);
        longestStep = state.number("longest-step", longestStep);
        steps = state.count("steps", steps);
        schedule.saveOrRestore(state.within("schedule"));
    }
}
