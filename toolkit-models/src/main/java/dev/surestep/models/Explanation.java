package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.model.Explainer;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Why one row has its scores. The base and the parts of the {@link Model#terms terms} add up to a score; an offset is the part {@code
 * (offset)}. Without an argument, a method speaks of the only score, or of that of the predicted class if there are more than two.
 */
public final class Explanation {
    private final Explainer explainer;
    private final double[][] parts;

    Explanation(Explainer explainer, double[][] parts) {
        this.explainer = explainer;
        this.parts = parts;
    }

    /** Returns the mean of the score on the training rows, without offsets. */
    public double base() {
        return base(leading());
    }

    /** Returns the base of one class's score. */
    public double base(int score) {
        return explainer.base()[score];
    }

    /** Returns each term's part under its name, in the order of their importance for the model. */
    public Map<String, Double> parts() {
        return parts(leading());
    }

    /** Returns the parts of one class's score. */
    public Map<String, Double> parts(int score) {
        return named(IntStream.range(0, parts[score].length), score);
    }

    /** Returns the few parts that move this row's score most, in either direction, the largest first. */
    public Map<String, Double> reasons(int count) {
        if (count < 0) {
            throw new BadInputException("the number of reasons must be 0 or more, but is " + count);
        }
        int score = leading();
        return named(
                Arrays.stream(Sorting.by(RowPicker.range(parts[score].length), place -> -Math.abs(parts[score][place])))
                        .filter(place -> parts[score][place] != 0)
                        .limit(count),
                score);
    }

    private Map<String, Double> named(IntStream places, int score) {
        Map<String, Double> named = new LinkedHashMap<>();
        places.forEachOrdered(place -> named.put(explainer.names().get(place), parts[score][place]));
        return Collections.unmodifiableMap(named);
    }

    private int leading() {
        return IntStream.range(0, parts.length)
                .boxed()
                .max(Comparator.comparingDouble(score -> base(score) + Vectors.sum(parts[score])))
                .orElseThrow();
    }

    /** Returns the base and the three largest reasons. */
    @Override
    public String toString() {
        return Text.format("base %.3g", base())
                + reasons(3).entrySet().stream()
                        .map(reason -> Text.format(", %s %+.3g", reason.getKey(), reason.getValue()))
                        .collect(Collectors.joining());
    }
}
