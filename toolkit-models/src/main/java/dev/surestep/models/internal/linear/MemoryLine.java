package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Loss;

/** The loss along a direction, from the rows' scores and their changes. It reads no features. */
final class MemoryLine implements Expansion.Line {
    private final RowTerms terms;
    private final double[] changes;

    /** Takes the change in each score for a step of size 1. */
    MemoryLine(RowTerms terms, double[] changes) {
        this.terms = terms;
        this.changes = changes;
    }

    @Override
    public Expansion expand(double stepSize, double scoreError) {
        return terms.source.expandFrom(terms.rows(), Vectors.plus(terms.scores(), stepSize, changes), scoreError);
    }

    @Override
    public double[] at(double stepSize) {
        int count = terms.rows().length;
        return terms.source.lanes.sum(count, 12.0 * terms.outputs, 3, 1.0 / count, (lane, begin, end, sum) -> {
            // Short runs keep the rounding of the sums small.
            for (int from = begin; from < end; from += lane.losses.length) {
                int to = Math.min(end, from + lane.losses.length);
                if (terms.outputs == 1) {
                    addOneOutput(stepSize, from, to, lane.scores, sum);
                } else {
                    addOutputs(stepSize, from, to, lane.scores, sum);
                }
            }
        });
    }

    private void addOneOutput(double stepSize, int begin, int end, double[] slopes, double[] sum) {
        Loss loss = terms.loss;
        double[] scores = terms.scores();
        double value = 0;
        double slope = 0;
        double curvature = 0;
        for (int i = begin; i < end; i++) {
            double score = scores[i] + stepSize * changes[i];
            double weight = terms.weight(i);
            if (weight == 0) {
                continue;
            }
            slopes[0] = score;
            value += weight * loss.evaluate(slopes, 0, terms.target(i), slopes);
            slope += weight * slopes[0] * changes[i];
            curvature += weight * changes[i] * changes[i] * loss.curvature(score, slopes[0], terms.target(i), 0);
        }
        sum[0] += value;
        sum[1] += slope;
        sum[2] += curvature;
    }

    private void addOutputs(double stepSize, int begin, int end, double[] slopes, double[] sum) {
        Loss loss = terms.loss;
        int outputs = terms.outputs;
        double[] scores = terms.scores();
        double value = 0;
        double slope = 0;
        double curvature = 0;
        for (int i = begin; i < end; i++) {
            int at = i * outputs;
            for (int c = 0; c < outputs; c++) {
                slopes[c] = scores[at + c] + stepSize * changes[at + c];
            }
            double target = terms.target(i);
            double weight = terms.weight(i);
            value += weight * loss.evaluate(slopes, 0, target, slopes);
            double origin = loss.isSoftmax() ? changes[at + (int) target] : 0;
            double rowSlope = 0;
            double rowCurvature = 0;
            for (int c = 0; c < outputs; c++) {
                double change = changes[at + c] - origin;
                rowSlope += slopes[c] * change;
                rowCurvature += change
                        * change
                        * (loss.isSoftmax()
                                ? slopes[c]
                                : loss.curvature(scores[at + c] + stepSize * change, slopes[c], target, c));
            }
            slope += weight * rowSlope;
            curvature += weight * (loss.isSoftmax() ? rowCurvature - rowSlope * rowSlope : rowCurvature);
        }
        sum[0] += value;
        sum[1] += slope;
        sum[2] += curvature;
    }
}
