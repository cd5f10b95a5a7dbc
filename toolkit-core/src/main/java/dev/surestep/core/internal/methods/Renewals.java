package dev.surestep.core.internal.methods;

import dev.surestep.core.Sample;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** When a metric is estimated anew: once the steps have cost as much as it did, if there is something new to learn. */
final class Renewals {
    /** A metric also lasts for this share of the passes so far, which lets momentum build up in long runs. */
    static final double LASTING_SHARE = 0.25;

    private final Run run;
    private double @Nullable [] anchor;
    private long rows = 1;
    private long count;
    private double dueAt;

    Renewals(Run run) {
        this.run = run;
    }

    /** Returns whether the time has come, and either the point has moved or the sample has been outgrown. */
    boolean isDue(double[] x, long wantedRows) {
        boolean isOutgrown = wantedRows > rows && wantedRows >= Math.min(run.rows(), 2 * rows);
        return run.passes() >= dueAt && (isOutgrown || !Arrays.equals(x, anchor));
    }

    /** Runs an estimate at x, and learns its cost. */
    void perform(double[] x, long sampleRows, Runnable estimate) {
        double began = run.passes();
        count++;
        anchor = x;
        rows = sampleRows;
        estimate.run();
        dueAt = run.passes() + Math.max(run.passes() - began, LASTING_SHARE * began);
    }

    /** Returns the point of the last estimate, if there was one. */
    double @Nullable [] anchor() {
        return anchor;
    }

    /** Returns the rows of the last estimate. */
    Sample sample() {
        return new Sample(run.seed(-1 - count), 0, rows);
    }

    void saveOrRestore(State state) {
        anchor = state.optionalVector("anchor", anchor, run.dimension());
        rows = state.count("anchor-rows", rows, 1, run.rows());
        count = state.count("renewals", count);
        dueAt = state.size("due-at", dueAt);
    }
}
