package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tables of nothing but numbers and categories, without gaps. Their features are those of model format version 1. */
public final class PlainTables {
    private PlainTables() {}

    /** Returns a table with the features that release 1.1 learnt. */
    public static Table early(Table table) {
        if (!(table.origin() instanceof Sheet sheet)) {
            return table;
        }
        Sheet early = sheet.early();
        Schema.Named schema = early.learn();
        return table.withOrigin(early).withColumns(early.encode(schema), schema);
    }

    /** Returns an {@link #early} table with the features of release 1.0: one for each column of numbers, and one for each other text. */
    public static Table verbatim(Table table) {
        if (!(table.origin() instanceof Sheet sheet && table.schema() instanceof Schema.Named learnt)) {
            return table;
        }
        List<Field> fields = new ArrayList<>();
        for (TypedColumn column : sheet.columns()) {
            Cells cells = column.cells();
            if (column.type() != ColumnType.NUMBER) {
                fields.add(CategoryField.verbatim(cells.name(), Learner.counts(cells), true));
            } else if (NumberField.present(column, sheet.style()).length == cells.rows()) {
                fields.add(new NumberField(cells.name()));
            } else {
                return table;
            }
        }
        return table.encodedFor(new Schema.Named(
                List.copyOf(fields), learnt.label(), learnt.table().withUnused(Map.of())));
    }

    /**
     * Returns the schema under which some rows of a plain table keep its features, so that their model takes any of its
     * rows as an array, or null for other data. Only the values that would fill gaps are learnt again.
     */
    public static @Nullable Schema keptSchema(Table table, int[] rows) {
        if (table.origin() == null
                || !(table.schema() instanceof Schema.Named whole)
                || !whole.fields().stream().allMatch(Field::isPlain)) {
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
