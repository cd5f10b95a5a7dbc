package dev.surestep.core.internal.methods;

import dev.surestep.core.Sample;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.Iteration;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.core.internal.structure.Stepper;
import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What {@code auto} runs on a network, in up to three stages. The {@link LineSearch} under the sequential rule does the
 * first passes, which it wins by its metric. Small batches along −g follow, each tested on its own rows and grown by a
 * smoothed norm test; the average of their iterates generalises better than the search's last steps on huge batches.
 *
 * <p>Few rows give few such steps, too few to leave a plateau. So a small network goes on with L-BFGS on all rows.
 */
final class NetworkSearch implements Iteration {
    static final Method METHOD =
            new Method("auto", "Networks.", List.of(), Set.of(Trait.NETWORK), Method.AMPLE_PASSES, NetworkSearch::new);

    /** A network needs many steps, so a batch is at most this share of the rows, and starts at a quarter of that. */
    private static final double LARGEST_SHARE = 1.0 / 128;

    private static final double LEAST_BATCH = 32;
    private static final double LARGEST_FIRST_BATCH = 128;
    private static final double BATCH_GROWTH = 1.01;
    /** The variance that a batch's gradient may have, over ‖∇f‖². The average cancels far more than one step could. */
    private static final double ALLOWED_NOISE = 10;
    /** The weight of the newest batch in the norm test. */
    private static final double SMOOTHING = 0.02;

    private static final double FIRST_STEP = 0.1;
    /** Where the loss is nearly 0 any step passes the test on its own batch, and may ruin the other rows. */
    private static final double MAX_STEP = 10;

    /** The share of the predicted decrease that a step must give (θ). */
    private static final double DECREASE = 0.3;

    private static final double GROWTH = 1.1;
    private static final double SHRINKAGE = 0.7;
    /** Single precision cannot show a loss falling by a smaller share. */
    private static final double RESOLUTION = 1e-7;

    /** The work on rows between two sweeps over all weights, in sweeps. */
    private static final double SWEEP_SPACING = 30;
    /** The most that the penalty may owe the weights, as a share of them. */
    private static final double MOST_DECAY = 0.01;

    /** The passes of batches, whose noise finds simple fits first, before a small network turns to L-BFGS. */
    private static final double PASSES_OF_BATCHES = 30;

    private static final double PASSES_OF_SEARCH = 4;
    /** The search sweeps all weights many times in each step. That loses on wide sparse rows, which touch few of them. */
    private static final double MOST_ROWS_PER_SWEEP = 100;

    private final Run run;
    private final Stepper stepper;
    private final double[] current;
    private RecentAverage average;
    private double stepSize = FIRST_STEP;
    private double batch;
    private double variance;
    private double signal;
    private long epoch;
    private long position;

    private long rowsSinceSweep;
    private double decayOwed;
    private @Nullable Iteration lineSearch;
    private boolean awaitsQuasiNewton;
    private @Nullable Iteration quasiNewton;

    private NetworkSearch(Run run, double[] start) {
        this.run = run;
        stepper = Objects.requireNonNull(run.structure().network()).stepper();
        stepper.set(start);
        batch = Math.max(LEAST_BATCH, Math.min(LARGEST_FIRST_BATCH, LARGEST_SHARE / 4 * run.rows()));
        current = start.clone();
        average = new RecentAverage(start);
        awaitsQuasiNewton = Objects.requireNonNull(run.structure().network()).isSmall();
        lineSearch = stepper.rowsPerSweep() <= MOST_ROWS_PER_SWEEP ? LineSearch.opening(run, start.clone()) : null;
    }

    @Override
    public void step() {
        if (lineSearch != null) {
            boolean goesOn = run.advance(lineSearch, run) && run.passes() < PASSES_OF_SEARCH;
            if (!goesOn) {
                takeOverFrom(lineSearch);
            }
            return;
        }
        if (awaitsQuasiNewton && run.passes() >= PASSES_OF_BATCHES) {
            awaitsQuasiNewton = false;
            quasiNewton = new QuasiNewtonSearch(run, average.point().clone());
        }
        if (quasiNewton == null) {
            stepOnBatch();
        } else {
            stepOnAllRows(quasiNewton);
        }
    }

    /** Where L-BFGS stalls, at a kink or at the limit of single precision, batches take over for good. */
    private void stepOnAllRows(Iteration search) {
        if (!run.advance(search, run)) {
            takeOverFrom(search);
        }
    }

    private void takeOverFrom(Iteration stage) {
        average = new RecentAverage(stage.point());
        stepper.set(stage.point());
        lineSearch = null;
        quasiNewton = null;
    }

    private void stepOnBatch() {
        Sample sample = nextSample();
        run.charge((double) sample.size());
        Stepper.Slope slope = stepper.measure(sample);
        if (!Double.isFinite(slope.value() + slope.squaredNorm())) {
            throw new Halt(Stop.DIVERGED, "the objective overflowed");
        }
        search(slope, sample.size());
        growBatch(slope, sample.size());
        rowsSinceSweep += sample.size();
        if (rowsSinceSweep >= Math.min((double) run.rows(), SWEEP_SPACING * stepper.rowsPerSweep())
                || decayOwed >= MOST_DECAY) {
            sweep();
        }
    }

    /** Walks through one random order after another. A remainder of under a batch joins the batch before it. */
    private Sample nextSample() {
        long size = (long) Math.min(batch, (double) run.rows());
        long end = position + 2 * size > run.rows() ? run.rows() : position + size;
        Sample sample = new Sample(run.seed(epoch), position, end);
        position = end % run.rows();
        epoch += position == 0 ? 1 : 0;
        return sample;
    }

    /** Backtracks until the batch's loss falls by enough. An overflow fails the comparison like any other bad step. */
    private void search(Stepper.Slope slope, long rows) {
        double trial = stepSize;
        double cut = SHRINKAGE;
        while (trial * slope.squaredNorm() > RESOLUTION * Math.max(slope.value(), Float.MIN_NORMAL)) {
            run.charge(rows / 2.0);
            if (stepper.tryStep(trial) <= slope.value() - DECREASE * trial * slope.squaredNorm()) {
                run.describe(trial, rows, rows);
                decayOwed += trial * stepper.l2();
                stepSize = trial == stepSize ? Math.min(MAX_STEP, GROWTH * trial) : trial;
                return;
            }
            trial *= cut;
            cut *= SHRINKAGE;
        }
        stepper.undo();
        run.describe(0, rows, rows);
        if (trial == stepSize) {
            // The step is too short to test. The penalty acts all the same.
            decayOwed += stepSize * stepper.l2();
            stepSize = Math.min(MAX_STEP, GROWTH * stepSize);
        }
    }

    /** The norm test: grows the batch while its noise V·(1/m − 1/n) outweighs ‖∇f‖², which is ‖g‖² less that noise. */
    private void growBatch(Stepper.Slope slope, long rows) {
        double noiseShare = 1.0 / rows - 1.0 / run.rows();
        variance += SMOOTHING * (slope.variance() - variance);
        signal += SMOOTHING * (slope.squaredNorm() - noiseShare * slope.variance() - signal);
        if (noiseShare * variance > ALLOWED_NOISE * signal && batch < LARGEST_SHARE * run.rows()) {
            batch *= BATCH_GROWTH;
        }
    }

    /** Does the work on all weights, which is too dear for every step: the penalty's proximal step, and the average. */
    private void sweep() {
        stepper.decay(1 / (1 + decayOwed));
        stepper.get(current);
        average.add(current);
        decayOwed = 0;
        rowsSinceSweep = 0;
    }

    @Override
    public double[] point() {
        return lineSearch != null ? lineSearch.point() : quasiNewton != null ? quasiNewton.point() : average.point();
    }

    @Override
    public void saveOrRestore(State state) {
        stepper.get(current);
        stepper.set(state.vector("x", current));
        average.saveOrRestore(state);
        stepSize = state.number("step", stepSize);
        batch = Math.max(LEAST_BATCH, state.number("batch", batch));
        variance = state.number("variance", variance);
        signal = state.number("signal", signal);
        epoch = state.count("epoch", epoch);
        position = state.count("position", position, 0, run.rows() - 1);

        rowsSinceSweep = state.count("rows-since-sweep", rowsSinceSweep);
        decayOwed = state.number("decay-owed", decayOwed);
        awaitsQuasiNewton = state.flag("awaits-quasi-newton", awaitsQuasiNewton);
        if (state.flag("in-quasi-newton", quasiNewton != null) && state.isRestoring()) {
            quasiNewton = new QuasiNewtonSearch(run, average.point().clone());
        }
        lineSearch = state.has("line-search.x") ? lineSearch : null;
        if (lineSearch != null) {
            lineSearch.saveOrRestore(state.within("line-search"));
        }
        if (quasiNewton != null) {
            quasiNewton.saveOrRestore(state.within("quasi-newton"));
        }
    }
}
