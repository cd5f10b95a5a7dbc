package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Loss;
import java.util.HashMap;
import java.util.Map;

/** Follows each row's loss far along a direction, to tell whether the objective falls along it for ever. */
final class FarLoss {
    /** A score whose change is below this share of its terms stays where it is: the direction is no more exact. */
    private static final double STILL = 1e-8;

    /** A loss counts as falling only if its score moves by this share, so that rounding along dependent columns is no separation. */
    private static final double CLEAR = 1e-6;

    /** A loss that is still positive this far on, in its score, never reaches its infimum. */
    private static final double FAR = 200;

    private static final double ENDLESS = 1e100;

    private final RowTerms terms;
    private final double[] direction;
    private final Shape shape;
    private final int[] columns;
    private final double[] values;
    private final double[] changes;
    private final double[] scratch;

    FarLoss(RowTerms terms, double[] direction) {
        this.terms = terms;
        this.direction = direction;
        shape = terms.source.shape();
        columns = new int[shape.columns()];
        values = new double[shape.columns()];
        changes = new double[shape.outputs()];
        scratch = new double[shape.outputs()];
    }

    /** Does the work of {@link Rows#farAlongEachWeight}. It stops once every weight has met rows that rise on both sides. */
    static double[][] alongEachWeight(Examples examples, Shape shape) {
        int outputs = shape.outputs();
        double[][] shares = new double[4][shape.weights()];
        int[] columns = new int[shape.columns()];
        double[] values = new double[shape.columns()];
        Map<Double, int[]> ofClasses = new HashMap<>();
        long open = 2L * shape.weights();
        for (int row = 0; row < shape.rows() && open > 0; row++) {
            double target = examples.targets()[row];
            int[] trends = shape.loss().classifies()
                    ? ofClasses.computeIfAbsent(target, own -> trends(shape.loss(), own))
                    : trends(shape.loss(), target);
            for (int e = examples.weight(row) > 0 ? examples.matrix().copyRow(row, columns, values) - 1 : -1;
                    e >= 0;
                    e--) {
                for (int at = 0; at < 2 * outputs && values[e] != 0; at++) {
                    int trend = trends[values[e] > 0 ? at : at ^ 1];
                    double[] counts = shares[(trend > 0 ? 0 : 2) + at % 2];
                    int weight = columns[e] * outputs + at / 2;
                    open -= trend > 0 && counts[weight] == 0 ? 1 : 0;
                    counts[weight] += trend == 0 ? 0 : 1.0 / shape.rows();
                }
            }
        }
        return shares;
    }

    /** Returns, for each output's score going up and going down, 1 if a row's loss rises, −1 if it falls for ever, and otherwise 0. */
    private static int[] trends(Loss loss, double target) {
        int[] trends = new int[2 * loss.outputs()];
        for (int at = 0; at < trends.length; at++) {
            double[] losses = {0, FAR, ENDLESS};
            for (int i = 0; i < losses.length; i++) {
                double[] scores = new double[loss.outputs()];
                scores[at / 2] = at % 2 == 0 ? losses[i] : -losses[i];
                losses[i] = loss.evaluate(scores, 0, target, scores);
            }
            trends[at] = !(losses[2] <= losses[0]) ? 1 : losses[1] > 0 && losses[1] < losses[0] ? -1 : 0;
        }
        return trends;
    }

    /** Counts the rows whose loss rises, and then those whose loss keeps falling. */
    void count(int begin, int end, double[] counts) {
        for (int i = begin; i < end; i++) {
            double moved = terms.weight(i) > 0 ? moved(i) : 0;
            if (moved > STILL) {
                double now = terms.lossAt(i, scratch);
                double far = lossAfter(i, FAR);
                if (!(lossAfter(i, ENDLESS) <= now * (1 + STILL))) {
                    counts[0]++;
                } else if (moved > CLEAR && far > 0 && far < now) {
                    counts[1]++;
                }
            }
        }
    }

    /**
     * Sets the changes to the sign of each score's move; in a softmax, that against the row's own class. Returns the largest move as a
     * share of its terms.
     */
    private double moved(int position) {
        int length = terms.examples.matrix().copyRow(terms.rows()[position], columns, values);
        double size = 0;
        for (int c = 0; c < changes.length; c++) {
            changes[c] = shape.intercept() ? direction[shape.weights() + c] : 0;
            size += Math.abs(changes[c]);
            for (int e = 0; e < length; e++) {
                double term = values[e] * direction[columns[e] * changes.length + c];
                changes[c] += term;
                size += Math.abs(term);
            }
        }
        double origin = terms.loss.isSoftmax() ? changes[(int) terms.target(position)] : 0;
        double largest = 0;
        for (int c = 0; c < changes.length; c++) {
            largest = Math.max(largest, Math.abs(changes[c] - origin));
            changes[c] = Math.abs(changes[c] - origin) > STILL * size ? Math.signum(changes[c] - origin) : 0;
        }
        return largest / size;
    }

    private double lossAfter(int position, double distance) {
        System.arraycopy(terms.scores(), position * changes.length, scratch, 0, changes.length);
        Vectors.add(scratch, distance, changes);
        return terms.loss.evaluate(scratch, 0, terms.target(position), scratch);
    }
}
