package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Values;
import dev.surestep.models.internal.read.arrays.ArrayTables;
import dev.surestep.models.internal.read.table.ValueBatch;
import dev.surestep.models.internal.read.table.ValueRows;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Rows that each name their own cells, as maps and JSON's objects do. A key that a row lacks is a gap. */
public final class KeyedRows implements ValueRows {
    /** So many rows of a stream, or so many cells, are looked at for the keys. */
    private static final int SCANNED_ROWS = 10_000;

    private static final int SCANNED_CELLS = 200_000;

    /**
     * One row.
     *
     * @param line its number
     * @param cells its cells
     * @param fault why it could not be read, or else empty
     */
    public record Entry(long line, Map<?, ?> cells, String fault) {}

    private final String source;
    private final String rowName;
    private final Supplier<@Nullable Entry> entries;
    private final DoubleSupplier progress;
    private final Deque<Entry> scanned = new ArrayDeque<>();
    private final Map<String, Integer> columns = new LinkedHashMap<>();
    private final Set<String> lateKeys = new HashSet<>();

    /** Takes what gives the next row, or null at the end. */
    public KeyedRows(String source, String rowName, Supplier<@Nullable Entry> entries, DoubleSupplier progress) {
        this.source = source;
        this.rowName = rowName;
        this.entries = entries;
        this.progress = progress;
        for (long cells = 0; scanned.size() < SCANNED_ROWS && cells < SCANNED_CELLS; ) {
            Entry entry = entries.get();
            if (entry == null) {
                break;
            }
            scanned.add(entry);
            addKeys(entry.cells);
            cells += entry.cells.size();
        }
        if (columns.isEmpty()) {
            throw new BadInputException(
                    scanned.isEmpty() || scanned.getFirst().fault.isEmpty()
                            ? source + ": there are no rows"
                            : place(scanned.getFirst()) + ": " + scanned.getFirst().fault);
        }
    }

    /** Returns the rows of Java's records or maps. */
    static KeyedRows of(Iterable<?> rows) {
        Iterator<?> each = rows.iterator();
        AtomicLong count = new AtomicLong();
        KeyedRows keyed = new KeyedRows(
                ArrayTables.SOURCE,
                "row",
                () -> each.hasNext() ? entry(count.getAndIncrement(), each.next()) : null,
                () -> rows instanceof Collection<?> all ? (double) count.get() / all.size() : Double.NaN);
        if (rows instanceof Collection) {
            rows.forEach(row -> keyed.addKeys(row instanceof Map<?, ?> map ? map : Map.of()));
        }
        return keyed;
    }

    private static Entry entry(long number, @Nullable Object row) {
        Map<?, ?> cells =
                row instanceof Record record ? Values.components(record) : row instanceof Map<?, ?> map ? map : null;
        return cells != null
                ? new Entry(number, cells, "")
                : new Entry(
                        number,
                        Map.of(),
                        "a row must be a record or a map, but is "
                                + (row == null ? "null" : "a " + row.getClass().getName()));
    }

    private void addKeys(Map<?, ?> cells) {
        cells.keySet().forEach(key -> columns.putIfAbsent(String.valueOf(key), columns.size()));
    }

    private String place(Entry entry) {
        return source + ", " + rowName + " " + entry.line;
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public String rowName() {
        return rowName;
    }

    @Override
    public List<String> names() {
        return List.copyOf(columns.keySet());
    }

    @Override
    public void fill(ValueBatch batch) {
        while (batch.room() > 0) {
            Entry entry = scanned.isEmpty() ? entries.get() : scanned.removeFirst();
            if (entry == null) {
                return;
            }
            if (entry.fault.isEmpty()) {
                add(entry, batch);
            } else {
                batch.addFaulty(entry.line, entry.fault);
            }
        }
    }

    private void add(Entry entry, ValueBatch batch) {
        int row = batch.addRow(entry.line);
        entry.cells.forEach((key, value) -> {
            Integer column = columns.get(String.valueOf(key));
            if (column != null) {
                batch.set(row, column, value);
            } else if (lateKeys.size() < 10 && lateKeys.add(String.valueOf(key))) {
                Faults.log()
                        .warn(
                                "{}: {} is ignored, since the first rows lack it; give it in the first row, as null if need be",
                                place(entry),
                                Faults.quote(String.valueOf(key)));
            }
        });
    }

    @Override
    public double progress() {
        return progress.getAsDouble();
    }
}
