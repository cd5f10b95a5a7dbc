package dev.surestep.core.internal.driver;

import dev.surestep.core.Objective;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.Meter;

/** Counts the passes and seconds of a run, and ends it when either runs out. */
final class Budget implements Meter {
    /** The draws that count as one pass over a stream. */
    static final long STREAM_PASS = 100_000;

    private final double rowsInPass;
    private final double maxPasses;
    private final double maxSeconds;
    private double allowedRows;
    private double rows;
    private long origin = System.nanoTime();
    private boolean paused;
    private long pausedAt;

    Budget(long objectiveRows, double maxPasses, double maxSeconds) {
        this.rowsInPass = (double) rowsInPass(objectiveRows);
        this.maxPasses = maxPasses;
        this.maxSeconds = maxSeconds;
        // One pass is kept back to assess the result, unless that would take most of the budget.
        allowedRows = rowsInPass * (maxPasses >= 2 ? maxPasses - 1 : maxPasses);
    }

    static long rowsInPass(long objectiveRows) {
        return objectiveRows == Objective.ENDLESS ? STREAM_PASS : objectiveRows;
    }

    @Override
    public void charge(double moreRows) {
        if (rows + moreRows > allowedRows) {
            throw new Halt(Stop.MAX_PASSES, "the budget of " + Text.number(maxPasses) + " passes is spent");
        }
        rows += moreRows;
    }

    void checkTime() {
        if (seconds() >= maxSeconds) {
            throw new Halt(
                    Stop.MAX_SECONDS,
                    Text.format("%.3g seconds >= the budget of %s", seconds(), Text.number(maxSeconds)));
        }
    }

    /** Keeps counting, but no longer ends the run. */
    void lift() {
        allowedRows = Double.POSITIVE_INFINITY;
    }

    double passes() {
        return rows / rowsInPass;
    }

    double passesLeft() {
        return (allowedRows - rows) / rowsInPass;
    }

    double seconds() {
        return (now() - origin) / 1e9;
    }

    private long now() {
        return paused ? pausedAt : System.nanoTime();
    }

    void offTheClock(Runnable work) {
        pausedAt = System.nanoTime();
        paused = true;
        work.run();
        paused = false;
        origin += System.nanoTime() - pausedAt;
    }

    void exchange(State state) {
        rows = state.size("rows", rows);
        double seconds = state.size("seconds", seconds());
        origin = now() - (long) (seconds * 1e9);
    }
}
