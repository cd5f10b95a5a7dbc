package dev.surestep.models.internal.experiment;

import java.util.HashMap;
import java.util.Map;

/** Estimates the time left: a run takes as long as its solver last took on its problem, or else as the mean run. */
final class Forecast {
    private final Map<String, Integer> waiting = new HashMap<>();
    private final Map<String, Double> lastSeconds = new HashMap<>();
    private String current = "";
    private long begun;

    void expect(Cell cell) {
        waiting.merge(kind(cell), 1, Integer::sum);
    }

    void begin(Cell cell) {
        current = kind(cell);
        waiting.merge(current, -1, Integer::sum);
        begun = System.nanoTime();
    }

    void end() {
        lastSeconds.put(current, elapsed());
    }

    /** Returns NaN until a run has ended. */
    double secondsLeft() {
        double mean = lastSeconds.values().stream()
                .mapToDouble(seconds -> seconds)
                .average()
                .orElse(Double.NaN);
        double left = Math.max(0, lastSeconds.getOrDefault(current, mean) - elapsed());
        for (Map.Entry<String, Integer> runs : waiting.entrySet()) {
            left += runs.getValue() * lastSeconds.getOrDefault(runs.getKey(), mean);
        }
        return left;
    }

    private double elapsed() {
        return (System.nanoTime() - begun) / 1e9;
    }

    private static String kind(Cell cell) {
        return cell.problem().name() + "\n" + cell.label();
    }
}
