package dev.surestep.models.internal.metrics;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Intercept;
import dev.surestep.models.internal.loss.LogisticLoss;
import dev.surestep.models.internal.loss.Loss;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The share of the best constant's loss that the model removes, on the same rows and with their offsets. With probabilities, the
 * loss is the log loss.
 */
public record ExplainedDeviance() implements Measure {
    @Override
    public boolean rises() {
        return true;
    }

    @Override
    public boolean appliesTo(Readout readout) {
        return readout.hasProbabilities() || (readout.loss() != null && readout.outputs() == 1);
    }

    @Override
    public double of(Predictions predictions) {
        return pooling(predictions).applyAsDouble(ofFold(predictions));
    }

    @Override
    public double ofFold(Predictions fold) {
        return (fold.readout().hasProbabilities() ? new LogLoss() : new OwnLoss()).of(fold);
    }

    @Override
    public DoubleUnaryOperator pooling(Predictions all) {
        double constant = constantLoss(all);
        return mean -> constant > 0 ? 1 - mean / constant : Double.NaN;
    }

    /** Returns the mean loss of the best constant, which is 0 if all labels are equal. It needs no scores. */
    public static double constantLoss(Predictions rows) {
        Readout readout = rows.readout();
        if (readout.hasProbabilities() && rows.offsets() == null) {
            double[] weights = new double[readout.classes()];
            IntStream.range(0, rows.rows())
                    .filter(row -> rows.knownWeight(row) > 0)
                    .forEach(row -> weights[(int) rows.target(row)] += rows.weight(row));
            double total = Vectors.sum(weights);
            return Arrays.stream(weights)
                    .filter(weight -> weight > 0)
                    .map(weight -> weight / total * Math.log(total / weight))
                    .sum();
        }
        Loss loss = readout.hasProbabilities() ? new LogisticLoss() : Objects.requireNonNull(readout.loss());
        double first = rows.target(0);
        if (rows.offsets() == null && rows.average(row -> rows.target(row) == first ? 0 : 1) == 0) {
            return 0;
        }
        double intercept = Intercept.best(loss, rows.rows(), rows::target, rows::knownWeight, rows::offset);
        double[] score = new double[1];
        return rows.average(row -> {
            score[0] = intercept + rows.offset(row);
            return loss.evaluate(score, 0, rows.target(row), score);
        });
    }
}
