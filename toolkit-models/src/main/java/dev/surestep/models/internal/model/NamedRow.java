package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import java.util.Map;

/** Turns a map from column names to cells into a model's features. */
public final class NamedRow {
    private NamedRow() {}

    public static double[] features(Schema schema, Map<String, ?> row) {
        if (!(schema instanceof Schema.Named named)) {
            throw new BadInputException(
                    "the model's features have no names; train it on a table, or name them with Dataset.withFeatureNames");
        }
        double[] features = new double[named.columns()];
        int at = 0;
        for (Schema.Field field : named.fields()) {
            if (!row.containsKey(field.name())) {
                throw new BadInputException("the model's column '" + field.name() + "' is missing from the row");
            }
            Object cell = row.get(field.name());
            if (field.categories().isEmpty()) {
                features[at] =
                        cell instanceof Number number ? number.doubleValue() : Labels.number(String.valueOf(cell));
                if (!Double.isFinite(features[at++])) {
                    throw new BadInputException("column '" + field.name() + "': '" + cell + "' is not a finite number");
                }
            } else {
                for (String category : field.categories()) {
                    features[at++] = category.equals(String.valueOf(cell)) ? 1 : 0;
                }
            }
        }
        return features;
    }
}
