package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.Memo;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.storage.Doubles;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores beside labels. A row counts with its weight.
 *
 * @param readout what the scores mean
 * @param scores each row's scores, with its offset, one row after the other
 * @param targets each row's number, or the position of its class; −1 for a class that the model does not know
 * @param weights the rows' weights; null when all are 1
 * @param offsets what the scores include for the rows' offsets and exposures; null for nothing
 * @param ranking the rows in order, once a metric has needed that
 */
public record Predictions(
        Readout readout,
        Doubles scores,
        Doubles targets,
        @Nullable Doubles weights,
        @Nullable Doubles offsets,
        Memo<Ranked> ranking) {
    public Predictions(
            Readout readout, Doubles scores, Doubles targets, @Nullable Doubles weights, @Nullable Doubles offsets) {
        this(readout, scores, targets, weights, offsets, new Memo<>());
    }

    /** Returns the rows of two classes, from the surest positive down. */
    public Ranked ranked() {
        return ranking.get(() -> new Ranked(this));
    }

    /** Returns the same scores under another decision. */
    public Predictions with(Decision decision) {
        return new Predictions(readout.with(decision), scores, targets, weights, offsets);
    }

    /** Returns the probability of the positive one of two classes. */
    double probability(int row) {
        return Link.LOGIT.mean(readout.logOdds(scores.get(row)));
    }

    public static Predictions of(
            Readout readout,
            double[] scores,
            double[] targets,
            double @Nullable [] weights,
            double @Nullable [] offsets) {
        return new Predictions(
                readout,
                Doubles.of(scores),
                Doubles.of(targets),
                weights == null ? null : Doubles.of(weights),
                offsets == null ? null : Doubles.of(offsets));
    }

    public int rows() {
        return (int) targets.size();
    }

    public double target(int row) {
        return targets.get(row);
    }

    public double weight(int row) {
        return weights == null ? 1 : weights.get(row);
    }

    public double offset(int row) {
        return offsets == null ? 0 : offsets.get(row);
    }

    /** Returns the weight of a row whose label the model knows, and otherwise 0. */
    double knownWeight(int row) {
        return readout.classes() > 0 && target(row) < 0 ? 0 : weight(row);
    }

    boolean isPositive(int row) {
        return target(row) == readout.positive();
    }

    /** Fills an array with a row's scores, and returns it. */
    public double[] scoresOf(int row, double[] own) {
        return scores.copy((long) row * own.length, own);
    }

    /** Returns what gives the position of each row's predicted class, for one thread. */
    public IntUnaryOperator winners() {
        double[] own = new double[readout.outputs()];
        return row -> readout.winner(scoresOf(row, own));
    }

    /** Returns a regressor's prediction. */
    double mean(int row) {
        return readout.link().mean(scores.get(row));
    }

    /** Returns the weighted mean of a term over the rows whose label the model knows. */
    double average(IntToDoubleFunction term) {
        double sum = 0;
        double total = 0;
        for (int row = 0, rows = rows(); row < rows; row++) {
            double weight = knownWeight(row);
            sum += weight > 0 ? weight * term.applyAsDouble(row) : 0;
            total += weight;
        }
        return sum / total;
    }

    /** Where the squares would overflow or vanish, the terms are divided by the largest first. */
    double rootMeanSquare(IntToDoubleFunction term) {
        double plain = Math.sqrt(average(row -> square(term.applyAsDouble(row))));
        if (plain > 1e-100 && plain < 1e100) {
            return plain;
        }
        double largest = IntStream.range(0, rows())
                .filter(row -> weight(row) > 0)
                .mapToDouble(term)
                .map(Math::abs)
                .max()
                .orElse(0);
        return largest == 0 ? 0 : largest * Math.sqrt(average(row -> square(term.applyAsDouble(row) / largest)));
    }

    static double square(double value) {
        return value * value;
    }

    double meanLoss(Loss loss) {
        double[] own = new double[loss.outputs()];
        return average(row -> loss.evaluate(scoresOf(row, own), 0, target(row), own));
    }

    public Predictions select(int[] rows) {
        return new Predictions(
                readout,
                scores.size() == 0 ? scores : at(scores, rows, readout.outputs()),
                at(targets, rows, 1),
                weights == null ? null : at(weights, rows, 1),
                offsets == null ? null : at(offsets, rows, 1));
    }

    /** Returns these labels with the scores of a layer on their rows. */
    public Predictions withScores(double[] withoutOffsets) {
        for (int row = 0; offsets != null && row < rows(); row++) {
            withoutOffsets[row] += offsets.get(row);
        }
        return new Predictions(readout, Doubles.of(withoutOffsets), targets, weights, offsets);
    }

    public Predictions withWeights(double[] others) {
        return new Predictions(readout, scores, targets, Doubles.of(others), offsets);
    }

    private static Doubles at(Doubles values, int[] rows, int width) {
        Doubles chosen = Doubles.zeros((long) rows.length * width);
        for (int i = 0; i < rows.length; i++) {
            for (int c = 0; c < width; c++) {
                chosen.set((long) i * width + c, values.get((long) rows[i] * width + c));
            }
        }
        return chosen;
    }
}
