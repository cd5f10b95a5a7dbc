package dev.surestep.core.internal.driver;

import dev.surestep.core.Objective;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.structure.Meter;

/** Counts the passes and seconds of a run, and ends it when either runs out. */
final class Budget implements Meter {
    /** The draws that count as one pass over a stream. */
    static final long STREAM_PASS = 100_000;

    /** The share of a stream's draws that assess the result, up to one pass. */
    private static final double CLOSING_SHARE = 0.04;

    /** What a tight certificate takes. A large budget keeps it back, so that a run that ends short says by how much. */
    private static final double PROOF_PASSES = 4;

    /** An iteration under way may run past the seconds by this share of them and LEAST_GRACE, and is then cut short. */
    private static final double GRACE = 0.1;

    private static final double LEAST_GRACE = 0.25;

    /** Reading the clock costs as much as a short row, so it is read once in this many. */
    private static final int ROWS_BETWEEN_CLOCKS = 64;

    private final double rowsInPass;
    private final double maxPasses;
    private final double maxSeconds;
    private double allowedRows;
    private double rows;
    private double clockedAt;
    private boolean cutShort;
    private long origin = System.nanoTime();
    private boolean paused;
    private long pausedAt;

    Budget(long objectiveRows, double maxPasses, double maxSeconds, boolean certified) {
        this.rowsInPass = (double) rowsInPass(objectiveRows);
        this.maxPasses = maxPasses;
        this.maxSeconds = maxSeconds;
        // One pass is kept back to assess the result, unless that would take most of the budget.
        double closing =
                objectiveRows == Objective.ENDLESS ? Math.min(1, CLOSING_SHARE * maxPasses) : maxPasses >= 2 ? 1 : 0;
        closing = certified && maxPasses >= 10 * PROOF_PASSES ? PROOF_PASSES : closing;
        allowedRows = rowsInPass * (maxPasses - closing);
    }

    static long rowsInPass(long objectiveRows) {
        return objectiveRows == Objective.ENDLESS ? STREAM_PASS : objectiveRows;
    }

    @Override
    public void charge(double moreRows) {
        if (rows + moreRows > allowedRows) {
            throw passesSpent();
        }
        // Long work that reads no rows charges none, so that it too can be ended by the clock.
        boolean isDue = moreRows == 0 || rows + moreRows - clockedAt >= Math.min(ROWS_BETWEEN_CLOCKS, rowsInPass);
        if (isDue && Double.isFinite(allowedRows)) {
            clockedAt = rows;
            if (isOverdue()) {
                cutShort = true;
                checkTime();
            }
        }
        rows += moreRows;
    }

    /** Charges work that a result can do without, and so refuses it beyond a budget even after {@link #lift}. */
    void chargeIfSpare(double moreRows) {
        if (moreRows > spareRows() || isOverdue()) {
            throw passesSpent();
        }
        charge(moreRows);
    }

    /** Returns the rows that the budgets still allow, with those kept back to assess the result. */
    double spareRows() {
        return isOverdue() ? 0 : maxPasses * rowsInPass - rows;
    }

    /** Returns the draws that assess the result on a stream: a small share of those so far, within the budget. */
    long closingDraws() {
        double wanted = Math.min(STREAM_PASS, Math.max(ROWS_BETWEEN_CLOCKS, CLOSING_SHARE * rows));
        return (long) Math.min(wanted, maxPasses * rowsInPass - rows);
    }

    boolean isOverdue() {
        return Double.isFinite(maxSeconds) && seconds() >= (1 + GRACE) * maxSeconds + LEAST_GRACE;
    }

    /** Returns whether the seconds ran out in the middle of an iteration, where the state of a run is not whole. */
    boolean wasCutShort() {
        return cutShort;
    }

    private Halt passesSpent() {
        return new Halt(Stop.MAX_PASSES, "the budget of " + Text.number(maxPasses) + " passes is spent");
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

    void saveOrRestore(State state) {
        rows = state.size("rows", rows);
        double seconds = state.size("seconds", seconds());
        origin = now() - (long) (seconds * 1e9);
    }
}
