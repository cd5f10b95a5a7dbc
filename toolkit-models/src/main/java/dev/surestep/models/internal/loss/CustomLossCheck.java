package dev.surestep.models.internal.loss;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.CustomLoss;
import java.util.Arrays;

/**
 * Tries a user's loss at a few scores before training, since a wrong slope or a false promise would give a false
 * certificate. It finds slips, and proves nothing. The curvature only steers the steps, so it may be approximate.
 */
final class CustomLossCheck {
    private static final int LABELS_TRIED = 16;
    /** Scores in units of the labels' spread, ascending, and off the round numbers at which losses change formula. */
    private static final double[] REACHES = {-3.7, -1.9, -0.83, -0.21, 0.37, 0.91, 2.3, 4.1};
    /** Half the width of a difference quotient, in the same units. */
    private static final double STEP = 1e-4;
    /** The relative error allowed, which is generous so that a formula that loses digits passes. */
    private static final double SLACK = 1e-4;

    private final CustomLoss loss;
    private final double label;

    private CustomLossCheck(CustomLoss loss, double label) {
        this.loss = loss;
        this.label = label;
    }

    static void run(CustomLoss loss, double[] labels, double centre) {
        double distance = Arrays.stream(labels)
                .map(label -> Math.abs(label - centre))
                .average()
                .orElse(0);
        double spread = loss.link() == CustomLoss.Link.IDENTITY && distance > 0 ? distance : 1;
        double[] scores =
                Arrays.stream(REACHES).map(reach -> centre + reach * spread).toArray();
        for (int row = 0; row < labels.length; row += 1 + labels.length / LABELS_TRIED) {
            new CustomLossCheck(loss, labels[row]).tryAt(scores, STEP * spread);
        }
    }

    private void tryAt(double[] scores, double step) {
        double steepest = Arrays.stream(scores)
                .map(score -> Math.abs(slope(score)))
                .filter(Double::isFinite)
                .max()
                .orElse(0);
        for (int i = 0; i < scores.length; i++) {
            double score = scores[i];
            double below = score - step;
            double above = score + step;
            double rounding = 1e3 * Math.ulp(value(score)) / step;
            double quotient = (value(above) - value(below)) / (above - below);
            // The quotient is the slope somewhere between the two ends. Comparisons with NaN pass.
            if (Math.abs(quotient - slope(score))
                    > Math.abs(slope(above) - slope(below)) + SLACK * steepest + rounding) {
                throw fault(
                        score,
                        Text.format(
                                "its slope is %.6g, but its value changes at the rate %.6g", slope(score), quotient));
            }
            if (loss.isConvexAndNonNegative() && value(score) < -SLACK * steepest * step) {
                throw fault(score, Text.format("it promises never to be negative, but is %.6g", value(score)));
            }
            if (loss.isConvexAndNonNegative() && i > 0 && slope(score) < slope(scores[i - 1]) - SLACK * steepest) {
                throw fault(
                        score,
                        Text.format(
                                "it promises to be convex, but its slope is less than at the score %.6g",
                                scores[i - 1]));
            }
        }
    }

    private double value(double score) {
        return loss.value(score, label);
    }

    private double slope(double score) {
        return loss.slope(score, label);
    }

    private BadInputException fault(double score, String cause) {
        return new BadInputException(Text.format(
                "the loss '%s' at the score %.6g and the label %s: %s", loss.name(), score, Text.number(label), cause));
    }
}
