package dev.surestep.bench;

import dev.surestep.core.internal.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Times work that has been warmed up. */
final class Timing {
    private static final double PATIENCE_SECONDS = 2;
    private static final int MOST_RUNS = 101;

    private Timing() {}

    static double seconds(Runnable work) {
        long begun = System.nanoTime();
        work.run();
        return (System.nanoTime() - begun) / 1e9;
    }

    /** Repeats the work for about two seconds, and returns the median. Work that takes far longer runs once. */
    static double medianSeconds(Runnable work) {
        List<Double> times = new ArrayList<>();
        double total = 0;
        while (times.size() < MOST_RUNS && total < (times.size() < 3 ? 2 : 1) * PATIENCE_SECONDS) {
            times.add(seconds(work));
            total += times.get(times.size() - 1);
        }
        Collections.sort(times);
        return times.get((times.size() - 1) / 2);
    }

    static void print(String pattern, Object... values) {
        System.out.println(Text.format(pattern, values));
    }
}
