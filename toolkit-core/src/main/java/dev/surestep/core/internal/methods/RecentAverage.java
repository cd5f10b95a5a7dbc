package dev.surestep.core.internal.methods;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.State;

/** An average of iterates in which their noise cancels. It counts iterate t in proportion to t⁸, and so soon forgets the start. */
final class RecentAverage {
    private static final double RECENCY = 8;

    private double[] point;
    private long count;

    RecentAverage(double[] start) {
        point = start.clone();
    }

    void add(double[] x) {
        Vectors.moveTowards(point, (RECENCY + 1) / (RECENCY + ++count), x);
    }

    double[] point() {
        return point;
    }

    void saveOrRestore(State state) {
        point = state.vector("average", point);
        count = state.count("sweeps", count);
    }
}
