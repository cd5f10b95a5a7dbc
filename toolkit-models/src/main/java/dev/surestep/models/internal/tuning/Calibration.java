package dev.surestep.models.internal.tuning;

import dev.surestep.core.Objective;
import dev.surestep.core.Objectives;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.metrics.Decision;
import dev.surestep.models.internal.metrics.Predictions;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Platt's scaling (1999): a factor on the scores and a shift for each, of the least log loss on held-out predictions. It keeps the order of
 * the rows, so it keeps a model monotone. The labels are softened as if each class had one more row on either side, which keeps it finite.
 */
final class Calibration {
    private static final double LEAST_SLOPE = 1e-6;

    private Calibration() {}

    static Decision of(Predictions held) {
        int classes = held.readout().classes();
        int outputs = held.readout().outputs();
        double[] totals = new double[classes];
        IntStream.range(0, held.rows()).forEach(row -> totals[(int) held.target(row)] += held.weight(row));
        double total = Vectors.sum(totals);

        double size = Math.sqrt(IntStream.range(0, held.rows())
                .mapToDouble(row -> Vectors.squaredNorm(held.scoresOf(row, new double[outputs])))
                .average()
                .orElse(1));
        double unit = size > 0 ? size : 1;
        Objective objective = Objectives.of(1 + outputs, (x, gradient) -> {
            double loss = 0;
            double[] logits = new double[outputs];
            double[] scores = new double[outputs];
            for (int row = 0; row < held.rows(); row++) {
                held.scoresOf(row, scores);
                Arrays.setAll(logits, c -> x[0] * scores[c] / unit + x[1 + c]);
                double[] logs = Link.LOGISTIC.logProbabilities(logits);
                int target = (int) held.target(row);
                double doubt = 1 / (totals[target] / total * held.rows() + 2);
                for (int c = 0; c < classes; c++) {
                    double label = c == target ? 1 - doubt : doubt / (classes - 1);
                    double share = held.weight(row) / total;
                    loss -= share * label * logs[c];
                    int output = c - (classes - outputs);
                    if (output >= 0) {
                        gradient[0] += share * (Math.exp(logs[c]) - label) * scores[output] / unit;
                        gradient[1 + output] += share * (Math.exp(logs[c]) - label);
                    }
                }
            }
            return loss;
        });
        double[] best = Solver.auto()
                .withTolerance(1e-9)
                .withMaxPasses(500)
                .minimize(objective)
                .point();
        if (best[0] < LEAST_SLOPE) {
            // The scores tell nothing, so the classes get their shares.

            Arrays.setAll(
                    best,
                    at -> at == 0
                            ? LEAST_SLOPE
                            : Math.log((totals[at - 1 + classes - outputs] + total / held.rows())
                                    / (totals[0] + total / held.rows())));
        }
        Decision given = held.readout().decision();
        return new Decision(
                given.positive(), given.logOdds(), best[0] / unit, Arrays.copyOfRange(best, 1, best.length));
    }
}
