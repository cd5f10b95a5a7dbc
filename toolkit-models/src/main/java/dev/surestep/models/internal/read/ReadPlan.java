package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How to read a source. Null leaves a choice to the reader. A plan is filled in once and then only read. */
public final class ReadPlan {
    public int threads = Workers.available();
    /** True for a delimited table, false for LIBSVM text. */
    public @Nullable Boolean table;

    public @Nullable Charset encoding;
    public @Nullable Character separator;
    public @Nullable Character decimalMark;
    public @Nullable Boolean header;
    public @Nullable String label;
    public List<String> textColumns = List.of();
    public List<String> droppedColumns = List.of();
    public List<String> featureColumns = List.of();
    public List<String> keptColumns = List.of();
    public Map<String, ColumnType> columnTypes = Map.of();
    public Map<SideColumn, String> sides = Map.of();
    public @Nullable DateOrder dateOrder;
    public boolean fillsGaps = true;
    public List<String> missingMarks = List.of();
    /** The columns of the model that the rows are for; null when reading to train. */
    public @Nullable Schema schema;

    /** That model's classes. */
    public List<String> classes = List.of();

    public ReadPlan copy() {
        ReadPlan copy = new ReadPlan();
        copy.threads = threads;
        copy.table = table;
        copy.encoding = encoding;
        copy.separator = separator;
        copy.decimalMark = decimalMark;
        copy.header = header;
        copy.label = label;
        copy.textColumns = textColumns;
        copy.droppedColumns = droppedColumns;
        copy.featureColumns = featureColumns;
        copy.keptColumns = keptColumns;
        copy.columnTypes = columnTypes;
        copy.sides = sides;
        copy.dateOrder = dateOrder;
        copy.fillsGaps = fillsGaps;
        copy.missingMarks = missingMarks;
        copy.schema = schema;
        copy.classes = classes;
        return copy;
    }

    /** Returns the user's marks for a missing value, with those that the model was trained with. */
    List<String> allMissingMarks() {
        List<String> trained =
                schema instanceof Schema.Named named ? named.table().missingMarks() : List.of();
        return Stream.concat(trained.stream(), missingMarks.stream()).toList();
    }

    /** Refuses the choices of columns that LIBSVM text cannot honour, since ignoring them would give another result. */
    void requireNoColumns(String source) {
        Map<String, Collection<String>> options = new TreeMap<>(Map.of(
                "ReadOptions.withDroppedColumns",
                droppedColumns,
                "ReadOptions.withFeatureColumns",
                featureColumns,
                "ReadOptions.withKeptColumns",
                keptColumns,
                "ReadOptions.withColumnType",
                columnTypes.keySet()));
        sides.forEach((side, name) -> options.put(side.option(), List.of(name)));
        options.forEach((option, columns) -> {
            if (!columns.isEmpty()) {
                throw new BadInputException(
                        source + ": " + option + " needs the columns of a table, but this is LIBSVM text");
            }
        });
    }
}
