package dev.surestep.models.internal.metrics;

import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.loss.Loss;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a model's scores become its predictions.
 *
 * @param classes the number of classes; 0 for regression
 * @param link how scores become probabilities or a mean
 * @param loss what training minimised, if that is known
 * @param tieOrder the positions of the classes, each before those that it beats at equal scores
 * @param decision the positive class, the threshold and the calibration
 */
public record Readout(int classes, Link link, @Nullable Loss loss, List<Integer> tieOrder, Decision decision) {
    public static Readout of(Loss loss, int classes) {
        return new Readout(
                classes, loss.link(), loss, IntStream.range(0, classes).boxed().toList(), Decision.PLAIN);
    }

    public Readout with(Decision other) {
        return new Readout(classes, link, loss, tieOrder, other);
    }

    public int outputs() {
        return classes > 2 ? classes : 1;
    }

    public boolean hasProbabilities() {
        return classes > 0 && (link != Link.NONE || decision.isCalibrated());
    }

    /** Returns the position of the class that two-class metrics are about. */
    public int positive() {
        return decision.positive();
    }

    /** Returns the logarithm of each class's probability. */
    public double[] logProbabilities(double[] scores) {
        if (!decision.isCalibrated()) {
            return link.logProbabilities(scores);
        }
        return Link.LOGISTIC.logProbabilities(IntStream.range(0, scores.length)
                .mapToDouble(c -> decision.logit(scores[c], c))
                .toArray());
    }

    /** Returns the log odds of the positive one of two classes. */
    public double logOdds(double score) {
        return (2 * positive() - 1) * decision.logit(score, 0);
    }

    /** Returns the score above which the second of two classes is predicted. */
    public double cut() {
        double logit = decision.hasThreshold() ? (2 * positive() - 1) * decision.logOdds() : 0;
        return decision.isCalibrated() ? (logit - decision.shifts()[0]) / decision.slope() : logit;
    }

    /** Returns the classes, each before those that it beats in a tie. A row at the threshold is positive. */
    public List<Integer> ties() {
        return decision.hasThreshold() ? List.of(positive(), 1 - positive()) : tieOrder;
    }

    /** Returns the position of the one of two classes that a score predicts. */
    public int winner(double score) {
        double cut = cut();
        return score == cut ? ties().get(0) : score > cut ? 1 : 0;
    }

    /** Returns the position of the class that some scores predict. */
    public int winner(double[] scores) {
        if (classes == 2) {
            return winner(scores[0]);
        }
        int best = tieOrder.get(0);
        for (int i = 1; i < classes; i++) {
            int c = tieOrder.get(i);
            best = decision.logit(scores[c], c) > decision.logit(scores[best], best) ? c : best;
        }
        return best;
    }
}
