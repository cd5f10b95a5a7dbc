package dev.surestep.core.internal.rowwise;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.Setting;
import dev.surestep.core.internal.structure.LinearRows;
import dev.surestep.core.internal.structure.Trait;
import java.util.function.Consumer;

/** Gradients on small batches, each drawn by a seed and charged to the run. They are not shown to the stopping test. */
interface Batches {
    Setting BATCH = Setting.count("batch", "the rows in one step (b)", "worked out from the data", 1);

    /** A loop over all variables is vectorised, and so about this much cheaper for each entry than one over a row. */
    int DENSE_DISCOUNT = 16;

    /** Fewer rows leave the matrix products of a network idle. */
    int NETWORK_BATCH = 64;

    static Batches of(Run run, long size) {
        LinearRows rows = run.structure().linear().rows();
        // The objective's own pass over many rows is threaded and blocked.
        boolean isLarge = size > 1
                && size >= run.rows() / 4
                && (size == run.rows() || rows == null || rows.terms(run.rows()) == run.rows());
        return rows == null || isLarge ? new SampledBatches(run, size) : new LinearBatches(run, rows, (int) size);
    }

    /** Returns the smallest batch whose non-zeros pay for a step that touches every variable. */
    static long paying(Run run) {
        LinearRows rows = run.structure().linear().rows();
        if (rows == null) {
            return run.structure().traits().containsKey(Trait.NETWORK) ? NETWORK_BATCH : 1;
        }
        double rowLength = 1 + (double) rows.entries() / run.rows();
        return Math.max(1, (long) Math.ceil(rows.columns() / (DENSE_DISCOUNT * rowLength)));
    }

    /** Returns the batch that the user set, or else the given one, and never more than all rows. */
    static long size(Run run, long workedOut) {
        return Math.min(run.rows(), (long) run.settings().number(BATCH, (double) workedOut));
    }

    /**
     * Hands over the batches of one pass through a new random order. It is cut evenly, since a few rows left over would weigh as much
     * as a batch.
     */
    static void forOnePass(Run run, long size, Consumer<Sample> step) {
        long seed = run.nextSeed();
        long count = run.rowsInPass() / size;
        for (long i = 0; i < count; i++) {
            step.accept(new Sample(seed, run.rowsInPass() * i / count, run.rowsInPass() * (i + 1) / count));
        }
    }

    /** Sets {@code gradient} to ∇f_S(x); returns false if it is known not to be finite. */
    boolean gradient(long seed, double[] x, double[] gradient);

    /** Adds ∇f_S(to) − ∇f_S(from) to {@code sum}; returns false if it is known not to be finite. */
    boolean addChange(long seed, double[] from, double[] to, double[] sum);
}
