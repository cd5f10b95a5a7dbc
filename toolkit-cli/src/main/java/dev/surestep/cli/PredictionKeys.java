package dev.surestep.cli;

import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Explanation;
import dev.surestep.models.Model;
import dev.surestep.models.Regressor;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects what {@code predict} prints as JSON. A row that was skipped is null in every list. */
final class PredictionKeys {
    private final Model model;
    private final boolean withProbabilities;
    private final Map<String, JsonList> lists = new LinkedHashMap<>();
    private final Map<String, JsonList> kept = new LinkedHashMap<>();
    private final boolean withScores;
    private final boolean withExplanations;
    private long rows;
    private @Nullable Object base;

    PredictionKeys(Model model, boolean withProbabilities, boolean withScores, boolean withExplanations) {
        this.model = model;
        this.withProbabilities = withProbabilities;
        this.withScores = withScores;
        this.withExplanations = withExplanations;
    }

    void add(Dataset batch) {
        rows += batch.rows() + batch.badRows().length;
        if (model instanceof Classifier classifier) {
            add(lists, "predictions", batch, Arrays.asList(classifier.predict(batch)));
            if (withProbabilities) {
                add(lists, "probabilities", batch, Arrays.asList(classifier.probabilities(batch)));
            }
        } else {
            add(
                    lists,
                    "predictions",
                    batch,
                    Arrays.stream(((Regressor) model).predict(batch)).boxed().toList());
        }
        if (withScores) {
            add(
                    lists,
                    "scores",
                    batch,
                    Arrays.stream(model.scores(batch))
                            .map(own -> forEachScore(score -> own[score]))
                            .toList());
        }
        if (withExplanations) {
            List<Explanation> explanations = model.explain(batch);
            base = explanations.isEmpty() ? base : forEachScore(explanations.get(0)::base);
            add(
                    lists,
                    "contributions",
                    batch,
                    explanations.stream().map(this::parts).toList());
        }
        batch.keptColumns().forEach((name, cells) -> add(kept, name, batch, cells));
    }

    /** Returns one number, or a list of one for each class if there are more than two. */
    private Object forEachScore(IntToDoubleFunction number) {
        int scores = TermLines.scores(model);
        return scores == 1
                ? (Object) number.applyAsDouble(0)
                : IntStream.range(0, scores).mapToDouble(number).toArray();
    }

    private Map<String, Object> parts(Explanation explanation) {
        List<Map<String, Double>> ofScores = IntStream.range(0, TermLines.scores(model))
                .mapToObj(explanation::parts)
                .toList();
        Map<String, Object> parts = new LinkedHashMap<>();
        ofScores.get(0)
                .keySet()
                .forEach(name -> parts.put(
                        name, forEachScore(score -> ofScores.get(score).getOrDefault(name, 0.0))));
        return parts;
    }

    private static void add(Map<String, JsonList> lists, String key, Dataset batch, List<?> values) {
        JsonList list = lists.computeIfAbsent(key, absent -> new JsonList());
        int[] bad = batch.badRows();
        for (int at = 0, skipped = 0; at < values.size() + bad.length; at++) {
            boolean isBad = skipped < bad.length && bad[skipped] == at;
            list.add(isBad ? null : values.get(at - skipped));
            skipped += isBad ? 1 : 0;
        }
    }

    Map<String, Object> keys() {
        Map<String, Object> keys = Json.object("rows", rows);
        keys.putAll(lists);
        if (base != null) {
            keys.put("base", base);
        }
        if (model instanceof Classifier classifier && (withProbabilities || withScores || withExplanations)) {
            keys.put("classes", classifier.classes());
        }
        if (!kept.isEmpty()) {
            keys.put("kept", kept);
        }
        return keys;
    }
}
