package dev.surestep.models.internal.read.input;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.features.DateStyle;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How to read a source. Null leaves a choice to the reader. A plan is filled in once and then only read. */
public final class ReadPlan implements Cloneable {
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
    public DateStyle dates = DateStyle.UNKNOWN;
    public @Nullable String sheet;
    public boolean skipsBadRows;
    public boolean refusesUnseen;

    /** Takes the rows so far, and the share of the source that they are, or NaN. */
    public ObjDoubleConsumer<Long> listener = (rows, share) -> {};

    public boolean fillsGaps = true;
    public List<String> missingMarks = List.of();
    /** The columns of the model that the rows are for; null when reading to train. */
    public @Nullable Schema schema;

    /** That model's classes. */
    public List<String> classes = List.of();

    /** Whether that model is linear. */
    public boolean isLinear;

    /** Whether each row is used once, as it is read. */
    public boolean streams;

    public ReadPlan copy() {
        try {
            return (ReadPlan) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    public boolean staysSparse() {
        return streams && isLinear;
    }

    public boolean hasEarlyRules() {
        return schema instanceof Schema.Named named && named.table().hasEarlyRules();
    }

    /** Tells the listener, and ends a read whose thread was interrupted. */
    public void report(long rows, double share) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the reading was interrupted");
        }
        listener.accept(rows, share);
    }

    /** Returns the user's marks for a missing value, with those that the model was trained with. */
    public List<String> allMissingMarks() {
        List<String> trained =
                schema instanceof Schema.Named named ? named.table().missingMarks() : List.of();
        return Stream.concat(trained.stream(), missingMarks.stream()).toList();
    }

    /** Refuses the choices of columns that LIBSVM text cannot honour, since ignoring them would give another result. */
    public void requireNoColumns(String source) {
        Map<Hint, Collection<String>> options = new TreeMap<>(Map.of(
                Hint.DROP,
                droppedColumns,
                Hint.FEATURES,
                featureColumns,
                Hint.KEEP,
                keptColumns,
                Hint.TYPES,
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
