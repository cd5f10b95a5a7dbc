package dev.surestep.models;

import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import java.util.List;
import java.util.Optional;

/** All that is measured of a model on some labelled rows, from one pass over them. */
public final class Assessment {
    private final List<String> classes;
    private final Predictions predictions;
    private final Evaluation evaluation;

    Assessment(List<String> classes, Predictions predictions) {
        this.classes = classes;
        this.predictions = predictions;
        evaluation = new Evaluation(predictions.rows(), Measures.all(predictions));
    }

    /** Returns the metrics. */
    public Evaluation evaluation() {
        return evaluation;
    }

    /** Returns which classes are taken for which; a regressor has none. */
    public Optional<Confusion> confusion() {
        return classes.isEmpty() ? Optional.empty() : Optional.of(new Confusion(classes).add(predictions));
    }

    @Override
    public String toString() {
        return evaluation.toString();
    }
}
