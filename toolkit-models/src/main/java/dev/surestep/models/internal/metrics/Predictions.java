package dev.surestep.models.internal.metrics;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Loss;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Scores beside labels. A row counts with its weight.
 *
 * @param readout what the scores mean
 * @param scores each row's scores, with its offset, one row after the other
 * @param targets each row's number, or the position of its class; −1 for a class that the model does not know
 * @param weights the rows' weights; null when all are 1
 * @param offsets what the scores include for the rows' offsets and exposures; null for nothing
 */
public record Predictions(
        Readout readout, double[] scores, double[] targets, double @Nullable [] weights, double @Nullable [] offsets) {
    public int rows() {
        return targets.length;
    }

    public double weight(int row) {
        return weights == null ? 1 : weights[row];
    }

    /** Returns the weight of a row whose label the model knows, and otherwise 0. */
    double knownWeight(int row) {
        return readout.classes() > 0 && targets[row] < 0 ? 0 : weight(row);
    }

    boolean isPositive(int row) {
        return targets[row] == readout.positive();
    }

    int winner(int row) {
        return readout.winner(scores, row * readout.outputs());
    }

    /** Returns a regressor's prediction. */
    double mean(int row) {
        return readout.link().mean(scores[row]);
    }

    /** Returns the weighted mean of a term over the rows whose label the model knows. */
    double average(IntToDoubleFunction term) {
        double sum = 0;
        double total = 0;
        for (int row = 0; row < targets.length; row++) {
            double weight = knownWeight(row);
            sum += weight > 0 ? weight * term.applyAsDouble(row) : 0;
            total += weight;
        }
        return sum / total;
    }

    /** The terms are divided by the largest first, so that their squares neither overflow nor vanish. */
    double rootMeanSquare(IntToDoubleFunction term) {
        double[] terms = new double[targets.length];
        for (int row = 0; row < terms.length; row++) {
            terms[row] = weight(row) > 0 ? term.applyAsDouble(row) : 0;
        }
        double largest = Vectors.largest(terms, terms.length);
        return largest == 0 ? 0 : largest * Math.sqrt(average(row -> terms[row] / largest * (terms[row] / largest)));
    }

    double meanLoss(Loss loss) {
        double[] own = new double[loss.outputs()];
        return average(row -> {
            System.arraycopy(scores, row * own.length, own, 0, own.length);
            return loss.evaluate(own, 0, targets[row], own);
        });
    }

    public Predictions select(int[] rows) {
        int outputs = readout.outputs();
        double[] chosen = new double[scores.length == 0 ? 0 : rows.length * outputs];
        Arrays.setAll(chosen, at -> scores[rows[at / outputs] * outputs + at % outputs]);
        return new Predictions(
                readout,
                chosen,
                at(targets, rows),
                weights == null ? null : at(weights, rows),
                offsets == null ? null : at(offsets, rows));
    }

    public Predictions withScores(double[] others) {
        return new Predictions(readout, others, targets, weights, offsets);
    }

    public Predictions withWeights(double[] others) {
        return new Predictions(readout, scores, targets, others, offsets);
    }

    private static double[] at(double[] values, int[] rows) {
        double[] chosen = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            chosen[i] = values[rows[i]];
        }
        return chosen;
    }
}
