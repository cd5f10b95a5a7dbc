package dev.surestep.models.internal.loss;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.util.Arrays;

/** How a model's scores become probabilities, or a predicted number. The names are part of the model format. */
public enum Link {
    /** They stay as they are: plain regression, and classifiers without a likelihood. */
    NONE,
    /** The sigmoid of one score, or the softmax of several. */
    LOGISTIC,
    /** The sigmoid of each score, divided by the sum of those, as in LIBLINEAR's models of several classes. */
    ONE_AGAINST_REST,
    /** The score is the logarithm of the predicted mean. */
    LOG,
    /** The score is the logarithm of the odds of a predicted share. */
    LOGIT;

    /** Returns the score that stands for a mean; not finite if none does. */
    public double score(double mean) {
        return this == LOG ? Math.log(mean) : this == LOGIT ? Math.log(mean / (1 - mean)) : mean;
    }

    /** Returns the number that a regressor's score stands for. */
    public double mean(double score) {
        if (this != LOG) {
            return this == LOGIT ? 1 / (1 + Math.exp(-score)) : score;
        }
        double mean = Math.exp(score);
        if (Double.isInfinite(mean)) {
            throw new BadInputException(
                    "the values are so large that the predicted mean, exp(" + Text.number(score) + "), overflows");
        }
        return mean;
    }

    /** Returns the logarithm of each class's probability, which stays finite where the probability underflows. */
    public double[] logProbabilities(double[] scores) {
        double[] logs = scores.length == 1 ? new double[] {0, scores[0]} : scores.clone();
        if (this == ONE_AGAINST_REST) {
            Arrays.setAll(logs, c -> Math.min(logs[c], 0) - Math.log1p(Math.exp(-Math.abs(logs[c]))));
        }
        double top = Arrays.stream(logs).max().orElseThrow();
        double logSum =
                Math.log(Arrays.stream(logs).map(score -> Math.exp(score - top)).sum());
        Arrays.setAll(logs, c -> logs[c] - top - logSum);
        return logs;
    }
}
