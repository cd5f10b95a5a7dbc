package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.read.input.DataFiles;
import dev.surestep.models.internal.read.input.Formats;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.input.TableParts;
import dev.surestep.models.internal.read.input.UnreadFormats;
import dev.surestep.models.internal.read.libsvm.LibsvmReader;
import dev.surestep.models.internal.read.table.Batches;
import dev.surestep.models.internal.read.table.Header;
import dev.surestep.models.internal.read.table.Headings;
import dev.surestep.models.internal.read.table.TableReader;
import dev.surestep.models.internal.read.table.TextBatches;
import dev.surestep.models.internal.read.table.TextRows;
import dev.surestep.models.internal.read.table.ValueBatches;
import dev.surestep.models.internal.read.table.ValueRows;
import dev.surestep.models.internal.storage.Spill;
import java.io.InputStream;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Opens each kind of source. For a file or stream it tells the format, and hands it to that format's reader. */
public final class Sources {
    private Sources() {}

    /** Reads all rows, and closes the source. */
    public static Table whole(TableParts opened) {
        try (opened) {
            Table table = Objects.requireNonNull(opened.next(Long.MAX_VALUE));
            // Its end says what was skipped.
            opened.next(Long.MAX_VALUE);
            return table;
        }
    }

    /** Returns the rows in parts that are small beside the heap. Closing the stream closes the source. */
    public static Stream<Table> inParts(TableParts opened) {
        long bytes = Math.min(16 << 20, Spill.heap() / 64);
        Iterator<Table> parts = Stream.<@Nullable Table>generate(() -> opened.next(bytes))
                .takeWhile(Objects::nonNull)
                .iterator();
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(parts, Spliterator.ORDERED), false)
                .onClose(opened::close);
    }

    public static TableParts files(List<Path> paths, ReadPlan plan) {
        DataFiles files = new DataFiles(paths, plan);
        Input first = Objects.requireNonNull(files.get());
        Batches table = table(first, plan);
        if (table == null) {
            return new LibsvmReader(
                    files.areSeveral() ? files.name() : first.name,
                    first,
                    () -> requireLibsvm(files.get(), plan, first.name),
                    files::progress,
                    plan);
        }
        try {
            return new TableReader(files.areSeveral() ? new JoinedBatches(files, table, plan) : table, plan);
        } catch (RuntimeException e) {
            table.close();
            throw e;
        }
    }

    /** Leaves the stream open. */
    public static TableParts stream(InputStream stream, String name, ReadPlan plan) {
        Input input = new Input(stream, name, null, plan.encoding);
        Batches table = table(input, plan);
        return table == null
                ? new LibsvmReader(name, input, () -> null, share -> share, plan)
                : new TableReader(table, plan);
    }

    public static TableParts records(Iterable<?> rows, ReadPlan plan) {
        return values(KeyedRows.of(rows), plan);
    }

    public static TableParts columns(Map<String, ?> columns, ReadPlan plan) {
        return values(new NamedColumns(columns), plan);
    }

    public static TableParts result(ResultSet result, ReadPlan plan) {
        return values(new ResultRows(result), plan);
    }

    public static TableParts query(String address, String sql, Properties properties, ReadPlan plan) {
        return values(ResultRows.query(address, sql, properties), plan);
    }

    public static TableParts values(ValueRows rows, ReadPlan plan) {
        return new TableReader(new ValueBatches(rows, plan), plan);
    }

    /**
     * How a table is written.
     *
     * @param separator what parts its cells
     * @param headings its header's cells, or as many empty texts if it has none
     * @param isHeaded whether it has a header
     * @param spansLines whether a cell among the first has a line break
     */
    public record Dialect(char separator, List<String> headings, boolean isHeaded, boolean spansLines) {}

    /** Returns how a delimited table is written, for another program that is to read it; null for LIBSVM text. */
    public static @Nullable Dialect dialect(InputStream stream, String name, ReadPlan plan) {
        try (Input input = new Input(stream, name, null, plan.encoding)) {
            if (UnreadFormats.describe(input, false) != null || ArffRows.isArff(input.head())) {
                throw new BadInputException("it is not Parquet, CSV, JSON lines or LIBSVM text");
            }
            if (!Formats.isTable(name, input.head(), plan)) {
                return null;
            }
            CsvRows rows = new CsvRows(input, plan);
            Headings headings = new TextBatches(rows, plan).header().headings();
            TextRows.Row header = headings.header();
            if ((header == null ? headings.data().get(0) : header).line() > 1) {
                throw new BadInputException("the table must start on the first line");
            }
            return new Dialect(
                    rows.separator(),
                    header == null ? Collections.nCopies(headings.names().size(), "") : List.of(header.cells()),
                    header != null,
                    headings.data().stream()
                            .flatMap(row -> Arrays.stream(row.cells()))
                            .anyMatch(cell -> cell.contains("\n")));
        }
    }

    /** Opens one table, without making anything of its cells. */
    public static Batches batches(Path file, ReadPlan plan) {
        return requireTable(Objects.requireNonNull(new DataFiles(List.of(file), plan).get()), plan, "what is wanted");
    }

    static Batches requireTable(Input input, ReadPlan plan, String first) {
        Batches table = table(input, plan);
        if (table == null) {
            input.close();
            throw new BadInputException(input.name + ": it is LIBSVM text, but " + first + " is a table");
        }
        return table;
    }

    private static @Nullable Input requireLibsvm(@Nullable Input input, ReadPlan plan, String first) {
        Batches table = input == null ? null : table(input, plan);
        if (table != null) {
            table.close();
            throw new BadInputException(table.header().source() + ": it is a table, but " + first + " is LIBSVM text");
        }
        return input;
    }

    /** Opens a table, which then owns the input, or returns null for LIBSVM text. */
    private static @Nullable Batches table(Input input, ReadPlan plan) {
        try {
            Batches table = open(input, plan);
            return table == null ? null : new Owning(table, input);
        } catch (RuntimeException | Error e) {
            input.close();
            if (e instanceof OutOfMemoryError) {
                throw Limits.outOfMemory(input.name + ": the data", 0, Double.NaN);
            }
            throw e;
        }
    }

    private static @Nullable Batches open(Input input, ReadPlan plan) {
        byte[] head = input.head();
        if (head.length == 0) {
            throw new BadInputException(input.name + ": it is empty");
        }
        String unread = UnreadFormats.describe(input, plan.table != null);
        if (unread != null) {
            return ServiceLoader.load(Format.class, Format.class.getClassLoader()).stream()
                    .map(ServiceLoader.Provider::get)
                    .filter(format -> format.reads(input))
                    .findFirst()
                    .orElseThrow(() -> new BadInputException(input.name + ": it is " + unread))
                    .open(input, plan);
        }
        if (ArffRows.isArff(head)) {
            return ArffRows.open(input, plan);
        }
        if (Formats.isTable(input.name, head, plan)) {
            return new TextBatches(new CsvRows(input, plan), plan);
        }
        plan.requireNoColumns(input.name);
        if (plan.label != null || !plan.textColumns.isEmpty()) {
            Faults.log()
                    .warn(
                            "{}: this is LIBSVM text, so {} and {} do not apply",
                            input.name,
                            Hint.LABEL,
                            Hint.TEXT_COLUMNS);
        }
        return null;
    }

    private record Owning(Batches table, Input input) implements Batches {
        @Override
        public Header header() {
            return table.header();
        }

        @Override
        public @Nullable Batch next() {
            return table.next();
        }

        @Override
        public void narrowTo(BitSet columns) {
            table.narrowTo(columns);
        }

        @Override
        public double progress() {
            return table.progress();
        }

        @Override
        public void close() {
            try (input) {
                table.close();
            }
        }
    }
}
