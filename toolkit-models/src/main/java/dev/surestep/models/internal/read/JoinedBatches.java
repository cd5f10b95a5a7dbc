package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.CellsBuilder;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.read.input.DataFiles;
import dev.surestep.models.internal.read.input.FileLines;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Batches;
import dev.surestep.models.internal.read.table.Header;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Several files as one table. Their columns are matched by name, and those that their folders stand for come first. */
final class JoinedBatches implements Batches {
    private final DataFiles files;
    private final ReadPlan plan;
    private final Header first;
    private final Header header;

    /** The columns that come from the folders. */
    private final List<String> leading;

    private final FileLines sources = new FileLines();
    private final @Nullable CellType[] types;

    private Batches current;
    private int[] positions = {};
    private Map<String, String> partitions = Map.of();
    private @Nullable BitSet wanted;

    JoinedBatches(DataFiles files, Batches opened, ReadPlan given) {
        this.files = files;
        current = opened;
        first = opened.header();
        plan = given.copy();
        plan.header = first.headings().header() != null;
        leading = files.partitions().keySet().stream()
                .filter(name -> !first.names().contains(name))
                .toList();
        Map<Integer, ColumnType> declared = new HashMap<>();
        first.declared().forEach((column, type) -> declared.put(leading.size() + column, type));
        @Nullable CellType[] seen = new CellType[leading.size() + first.names().size()];
        types = seen;
        header = new Header(
                files.name(),
                sources::place,
                first.headings()
                        .after(
                                leading,
                                leading.stream().map(files.partitions()::get).toList()),
                first.style(),
                declared,
                column -> seen[column],
                first.advice());
        match();
    }

    /** Finds the table's columns in the current file. */
    private void match() {
        Header own = current.header();
        partitions = files.partitions();
        NameIndex names = new NameIndex(own.names());
        positions = header.names().stream().mapToInt(names::find).toArray();
        List<String> lacking = IntStream.range(0, positions.length)
                .filter(j -> positions[j] < 0
                        && !partitions.containsKey(header.names().get(j)))
                .mapToObj(header.names()::get)
                .toList();
        NameIndex all = new NameIndex(header.names());
        List<String> extra = Stream.concat(own.names().stream(), partitions.keySet().stream())
                .filter(name -> all.find(name) < 0)
                .toList();
        if (!lacking.isEmpty() || !extra.isEmpty()) {
            throw new BadInputException(own.source() + ": its columns disagree with those of " + first.source() + ": "
                    + Stream.of(listed("it lacks ", lacking), listed("it also has ", extra))
                            .filter(part -> !part.isEmpty())
                            .collect(Collectors.joining(", and ")));
        }
        if (own.style().certain() && own.style().mark() != first.style().mark()) {
            throw new BadInputException(own.source() + ": its decimal mark is '"
                    + own.style().mark() + "', unlike that of " + first.source() + "; if that one has no decimals, use "
                    + (own.style().mark() == ',' ? Hint.DECIMAL_COMMA : Hint.DECIMAL_POINT));
        }
        sources.add(own.places());
        if (wanted != null) {
            narrowTo(wanted);
        }
    }

    private static String listed(String start, List<String> names) {
        return names.isEmpty()
                ? ""
                : start
                        + names.stream().limit(5).map(Faults::quote).collect(Collectors.joining(", "))
                        + (names.size() > 5 ? " and " + (names.size() - 5) + " more" : "");
    }

    @Override
    public Header header() {
        return header;
    }

    @Override
    public @Nullable Batch next() {
        Batch batch = current.next();
        while (batch == null) {
            Input input = files.get();
            if (input == null) {
                return null;
            }
            Batches opened = Sources.requireTable(input, plan, first.source());
            current.close();
            current = opened;
            match();
            batch = current.next();
        }
        for (int j = 0; j < types.length; j++) {
            CellType own = positions[j] < 0 ? null : current.header().types().apply(positions[j]);
            CellType before = types[j];
            types[j] = own == null ? null : before == null ? own : before.and(own);
        }
        return new Matched(batch, positions, header.names(), partitions, sources.base());
    }

    private record Matched(Batch batch, int[] positions, List<String> names, Map<String, String> partitions, long base)
            implements Batch {
        @Override
        public int rows() {
            return batch.rows();
        }

        @Override
        public long line(int row) {
            return base + batch.line(row);
        }

        @Override
        public void copy(int column, CellsBuilder builder) {
            if (positions[column] >= 0) {
                batch.copy(positions[column], builder);
            }
            for (int row = 0; positions[column] < 0 && row < rows(); row++) {
                builder.add(partitions.getOrDefault(names.get(column), ""));
            }
        }

        @Override
        public SortedMap<Integer, String> faults() {
            return batch.faults();
        }

        @Override
        public double weight(int row) {
            return batch.weight(row);
        }
    }

    @Override
    public void narrowTo(BitSet columns) {
        wanted = columns;
        BitSet own = new BitSet();
        columns.stream()
                .map(column -> positions[column])
                .filter(position -> position >= 0)
                .forEach(own::set);
        current.narrowTo(own);
    }

    @Override
    public double progress() {
        return files.progress(current.progress());
    }

    @Override
    public void close() {
        current.close();
    }
}
