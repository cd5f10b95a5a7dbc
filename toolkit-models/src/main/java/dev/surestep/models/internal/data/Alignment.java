package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Matches the columns of new data with those that a model was trained on. */
public final class Alignment {

    private Alignment() {}

    /** Returns the model's column for each column of the data, or −1 where the model has none. */
    public static int[] locate(Schema model, Schema data, String source) {
        if (model.equals(data)) {
            return IntStream.range(0, model.columns()).toArray();
        }
        if (data instanceof Schema.Named named && model instanceof Schema.Named known) {
            return byName(known, named, source);
        }
        if (data instanceof Schema.Indexed indexed) {
            if (model instanceof Schema.Named) {
                throw new BadInputException(
                        source + ": this is LIBSVM data, but the model was trained on a table with named columns");
            }
            Schema.Indexed known = indexed(model);
            if (known.first() == 1 && indexed.first() == 0) {
                Faults.log().warn("{}: index 0 is ignored, because the model's indices start at 1", source);
            }
            return byIndex(known, indexed.indices());
        }
        if (data.columns() != model.features()) {
            throw new BadInputException(
                    source + ": a row has " + data.columns() + " features, but the model has " + model.features());
        }
        if (model instanceof Schema.Indexed known) {
            return byIndex(
                    known,
                    IntStream.range(0, data.columns())
                            .map(j -> known.first() + j)
                            .toArray());
        }
        return IntStream.range(0, data.columns()).toArray();
    }

    /** Returns the indices of a schema; columns without indices count from 1. */
    public static Schema.Indexed indexed(Schema schema) {
        return schema instanceof Schema.Indexed indexed ? indexed : new Schema.Positional(schema.columns()).indexed();
    }

    public static int[] byIndex(Schema.Indexed model, int[] indices) {
        int[] found = new int[indices.length];
        for (int j = 0; j < found.length; j++) {
            found[j] = Math.max(-1, Arrays.binarySearch(model.indices(), indices[j]));
        }
        return found;
    }

    private static int[] byName(Schema.Named model, Schema.Named data, String source) {
        Map<String, Field> present = new HashMap<>();
        data.fields().forEach(field -> present.put(field.name(), field));
        for (Field field : model.fields()) {
            Field match = present.get(field.name());

            if (match == null) {
                throw new BadInputException(source + ": the model's column '" + field.name() + "' is missing");
            }
            if ((match.type() == ColumnType.NUMBER) != (field.type() == ColumnType.NUMBER)) {
                throw new BadInputException(source + ": column '" + field.name() + "' held "
                        + (field.type() == ColumnType.NUMBER ? "numbers" : "text")
                        + " in training, but not here; read the file with ReadOptions.forModel");
            }
        }
        Map<String, Integer> columns = new HashMap<>();
        List<String> names = model.names();
        for (int j = 0; j < names.size(); j++) {
            columns.put(names.get(j), j);
        }
        return data.names().stream()
                .mapToInt(name -> columns.getOrDefault(name, -1))
                .toArray();
    }
}
