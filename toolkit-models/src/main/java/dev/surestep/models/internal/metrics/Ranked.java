package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;

/**
 * The rows of two classes from the surest positive down, with equal scores together. Each entry is what a threshold just below one
 * score would predict as positive.
 *
 * @param scores the distinct scores, falling, as those of the positive class
 * @param positives the weight of the positive rows down to each
 * @param negatives that of the others
 */
public record Ranked(double[] scores, double[] positives, double[] negatives) {
    public static Ranked of(Predictions predictions) {
        double sign = predictions.readout().positive() == 1 ? 1 : -1;
        double[] scores = new double[predictions.rows()];
        double[] positives = new double[scores.length];
        double[] negatives = new double[scores.length];
        int last = -1;
        for (int row : Sorting.by(
                RowPicker.range(scores.length), row -> 0.0 - sign * predictions.scores()[row])) {
            double weight = predictions.knownWeight(row);
            if (weight > 0 && (last < 0 || sign * predictions.scores()[row] != scores[last])) {
                scores[++last] = sign * predictions.scores()[row];
                positives[last] = last == 0 ? 0 : positives[last - 1];
                negatives[last] = last == 0 ? 0 : negatives[last - 1];
            }
            if (weight > 0) {
                (predictions.isPositive(row) ? positives : negatives)[last] += weight;
            }
        }
        return new Ranked(
                Arrays.copyOf(scores, last + 1),
                Arrays.copyOf(positives, last + 1),
                Arrays.copyOf(negatives, last + 1));
    }

    public int size() {
        return scores.length;
    }

    /** Returns the share of the positive rows down to an entry; 0 before the first. */
    public double recall(int entry) {
        return entry < 0 ? 0 : positives[entry] / positives[size() - 1];
    }

    public double falsePositiveRate(int entry) {
        return entry < 0 ? 0 : negatives[entry] / negatives[size() - 1];
    }

    public double precision(int entry) {
        return positives[entry] / (positives[entry] + negatives[entry]);
    }
}
