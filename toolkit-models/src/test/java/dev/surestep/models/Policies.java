package dev.surestep.models;

import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.loss.Losses;
import java.util.Arrays;
import java.util.Random;

/** Generated insurance policies with two features, whose claims have the mean exposure·exp(0.5 + 0.4·x₁ − 0.002·x₂). */
record Policies(double[][] features, double[] exposures, double[] means, double[] counts) {
    static Policies of(int rows) {
        Random random = new Random(rows);
        Policies made = new Policies(new double[rows][], new double[rows], new double[rows], new double[rows]);
        for (int i = 0; i < rows; i++) {
            made.features[i] = new double[] {random.nextGaussian(), random.nextInt(500)};
            made.exposures[i] = Math.exp(random.nextDouble(-2, 2));
            made.means[i] = made.exposures[i] * Math.exp(0.5 + 0.4 * made.features[i][0] - 0.002 * made.features[i][1]);
            for (double time = random.nextExponential(); time < made.means[i]; time += random.nextExponential()) {
                made.counts[i]++;
            }
        }
        return made;
    }

    /** Returns labels that a loss takes: whether there was a claim, or the count, plus a little where 0 is not allowed. */
    Dataset dataFor(String name) {
        Loss loss = Losses.named(name);
        double least = loss.labelRule(0) == null ? 0 : 0.1;
        return Dataset.of(
                features,
                Arrays.stream(counts)
                        .map(count -> loss.classifies()
                                ? Math.signum(count)
                                : loss.labelRule(2) != null ? count / (1 + count) : count + least)
                        .toArray());
    }
}
