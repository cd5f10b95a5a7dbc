package dev.surestep.models;

import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What became of one column of a table. */
public final class ColumnSummary {
    private final String name;
    private final String use;
    private final int features;
    private final String detail;

    private ColumnSummary(String name, String use, int features, String detail) {
        this.name = name;
        this.use = use;
        this.features = features;
        this.detail = detail;
    }

    /** Lists the columns in the order of the table; data that is no table has none. */
    static List<ColumnSummary> of(Schema schema) {
        if (!(schema instanceof Schema.Named named)) {
            return List.of();
        }
        Map<String, ColumnSummary> columns = new LinkedHashMap<>();
        named.table().headings().forEach(name -> columns.put(name, new ColumnSummary(name, "unused", 0, "")));
        named.table().unused().forEach((name, why) -> columns.put(name, new ColumnSummary(name, "unused", 0, why)));
        named.table()
                .sides()
                .forEach((side, name) -> columns.put(name, new ColumnSummary(name, side.toString(), 0, "")));
        columns.put(named.label(), new ColumnSummary(named.label(), "label", 0, ""));
        for (Field field : named.fields()) {
            String use = field.type().name().toLowerCase(Locale.ROOT);
            columns.put(field.name(), new ColumnSummary(field.name(), use, field.width(), field.detail()));
        }
        return List.copyOf(columns.values());
    }

    /** Returns the column's heading, or a name such as {@code column 3} if it has none. */
    public String name() {
        return name;
    }

    /**
     * Returns {@code number}, {@code category}, {@code date} or {@code words} for a column that gives features, and
     * otherwise {@code label}, {@code weight}, {@code offset}, {@code exposure} or {@code unused}.
     */
    public String use() {
        return use;
    }

    /** Returns how many features the column gives. */
    public int features() {
        return features;
    }

    /** Returns a remark for people, such as what fills the gaps or why the column is unused. It may be empty. */
    public String detail() {
        return detail;
    }

    @Override
    public String toString() {
        return name + ": " + use + (detail.isEmpty() ? "" : " (" + detail + ")");
    }
}
