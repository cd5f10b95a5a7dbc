package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.metrics.Deciles;
import dev.surestep.models.internal.metrics.Measures;
import dev.surestep.models.internal.metrics.Predictions;
import dev.surestep.models.internal.model.Segments;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** All that is measured of a model on some labelled rows, from one pass over them. */
public final class Assessment {
    private final List<String> classes;
    final Predictions predictions;
    private final Segments segments;
    private final Evaluation evaluation;

    Assessment(List<String> classes, Predictions predictions, Segments segments) {
        this.classes = classes;
        this.predictions = predictions;
        this.segments = segments;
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

    /**
     * Returns the rows in up to ten bins of about equal weight, from the lowest prediction up. Those of two classes compare the probability
     * of the positive one with its share. Those of counts and amounts go by the prediction for an exposure of 1. Other models have none.
     */
    public List<Bin> deciles() {
        return Deciles.of(predictions).stream().map(Bin::new).toList();
    }

    /**
     * Measures the rows of each value of a column by themselves.
     *
     * @throws BadInputException unless the rows were read with that column {@link ReadOptions#withKeptColumns kept}
     */
    public Map<String, Assessment> by(String column) {
        Map<String, Assessment> all = new LinkedHashMap<>();
        segments.of(column)
                .forEach((value, rows) ->
                        all.put(value, new Assessment(classes, predictions.select(rows), new Segments())));
        return Collections.unmodifiableMap(all);
    }

    /** Some rows whose predictions are alike. */
    public static final class Bin {
        private final Deciles.Bin bin;

        private Bin(Deciles.Bin bin) {
            this.bin = bin;
        }

        /** Returns the number of rows. */
        public int rows() {
            return bin.rows();
        }

        /** Returns their mean prediction, under their weights. */
        public double predicted() {
            return bin.predicted();
        }

        /** Returns their mean label, or the share of the positive class. Over {@link #predicted} it is the ratio of actual to expected. */
        public double observed() {
            return bin.observed();
        }

        @Override
        public String toString() {
            return Text.format("%.4g predicted, %.4g observed on %,d rows", predicted(), observed(), rows());
        }
    }

    @Override
    public String toString() {
        return evaluation.toString();
    }
}
