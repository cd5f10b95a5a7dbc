package dev.surestep.models.internal.features;

import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tables of nothing but numbers and categories, without gaps. Their features are those of model format version 1. */
public final class PlainTables {
    private PlainTables() {}

    /** Tells whether a field is one number or plain categories. */
    public static boolean isPlain(Field field) {
        return field instanceof CategoryField categories
                ? !categories.pools()
                : field instanceof NumberField number && !number.marksGaps();
    }

    /**
     * Returns the schema under which some rows of a plain table keep its features, so that their model takes any of its
     * rows as an array, or null for other data. Only the values that would fill gaps are learnt again.
     */
    public static @Nullable Schema keptSchema(Table table, int[] rows) {
        if (table.origin() == null
                || !(table.schema() instanceof Schema.Named whole)
                || !whole.fields().stream().allMatch(PlainTables::isPlain)) {
            return null;
        }
        Map<String, Field> numbers = table.origin().select(rows).learn().fields().stream()
                .filter(NumberField.class::isInstance)
                .collect(Collectors.toMap(Field::name, field -> field));
        List<Field> fields = whole.fields().stream()
                .map(field -> numbers.getOrDefault(field.name(), field))
                .toList();
        return new Schema.Named(fields, whole.label(), whole.table());
    }
}
