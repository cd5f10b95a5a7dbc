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
 */
public record Readout(int classes, Link link, @Nullable Loss loss, List<Integer> tieOrder) {
    public static Readout of(Loss loss, int classes) {
        return new Readout(
                classes, loss.link(), loss, IntStream.range(0, classes).boxed().toList());
    }

    public int outputs() {
        return classes > 2 ? classes : 1;
    }

    public boolean hasProbabilities() {
        return classes > 0 && link != Link.NONE;
    }

    /** Returns the position of the class that two-class metrics are about. */
    public int positive() {
        return 1;
    }

    /** Returns the position of the class that the scores from index {@code at} predict. */
    public int winner(double[] scores, int at) {
        if (classes == 2) {
            return scores[at] == 0 ? tieOrder.get(0) : scores[at] > 0 ? 1 : 0;
        }
        int best = tieOrder.get(0);
        for (int i = 1; i < classes; i++) {
            int c = tieOrder.get(i);
            best = scores[at + c] > scores[at + best] ? c : best;
        }
        return best;
    }
}
