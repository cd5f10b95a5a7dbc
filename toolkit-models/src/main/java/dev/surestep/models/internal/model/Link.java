package dev.surestep.models.internal.model;

import java.util.Arrays;

/** How a model's scores become probabilities. The names are part of the model format. */
public enum Link {
    /** They do not: regression, and classifiers without a likelihood. */
    NONE,
    /** The sigmoid of one score, or the softmax of several. */
    LOGISTIC,
    /** The sigmoid of each score, divided by the sum of those, as in LIBLINEAR's models of several classes. */
    ONE_AGAINST_REST;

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
