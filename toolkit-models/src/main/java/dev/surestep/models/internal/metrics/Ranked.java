package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.storage.Doubles;

/**
 * The rows of two classes from the surest positive down, with equal scores together. Each entry is what a threshold just below one score
 * would predict as positive.
 */
public final class Ranked {
    private final Doubles scores = Doubles.of();
    private final Doubles positives = Doubles.of();
    private final Doubles negatives = Doubles.of();

    Ranked(Predictions predictions) {
        double sign = predictions.readout().positive() == 1 ? 1 : -1;
        for (int row : Sorting.by(
                RowPicker.range(predictions.rows()),
                row -> 0.0 - sign * predictions.scores().get(row))) {
            double weight = predictions.knownWeight(row);
            double score = sign * predictions.scores().get(row);
            if (weight > 0 && (size() == 0 || score != score(size() - 1))) {
                positives.add(positives(size() - 1));
                negatives.add(negatives(size() - 1));
                scores.add(score);
            }
            if (weight > 0) {
                Doubles side = predictions.isPositive(row) ? positives : negatives;
                side.set(size() - 1L, side.get(size() - 1L) + weight);
            }
        }
    }

    public int size() {
        return (int) scores.size();
    }

    /** Returns an entry's score, as that of the positive class. */
    public double score(int entry) {
        return scores.get(entry);
    }

    /** Returns the weight of the positive rows down to an entry; 0 before the first. */
    public double positives(int entry) {
        return entry < 0 ? 0 : positives.get(entry);
    }

    public double negatives(int entry) {
        return entry < 0 ? 0 : negatives.get(entry);
    }

    public double recall(int entry) {
        return positives(entry) / positives(size() - 1);
    }

    public double falsePositiveRate(int entry) {
        return negatives(entry) / negatives(size() - 1);
    }

    public double precision(int entry) {
        return positives(entry) / (positives(entry) + negatives(entry));
    }
}
