package dev.surestep.cli;

import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Regressor;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects what {@code predict} prints as JSON. A row that was skipped is null in every list. */
final class PredictionKeys {
    private final Model model;
    private final boolean withProbabilities;
    private final Map<String, JsonList> lists = new LinkedHashMap<>();
    private final Map<String, JsonList> kept = new LinkedHashMap<>();
    private long rows;

    PredictionKeys(Model model, boolean withProbabilities) {
        this.model = model;
        this.withProbabilities = withProbabilities;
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
        batch.keptColumns().forEach((name, cells) -> add(kept, name, batch, cells));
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
        if (withProbabilities) {
            keys.put("classes", ((Classifier) model).classes());
        }
        if (!kept.isEmpty()) {
            keys.put("kept", kept);
        }
        return keys;
    }
}
