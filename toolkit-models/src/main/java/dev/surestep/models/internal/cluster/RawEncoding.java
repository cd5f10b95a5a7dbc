package dev.surestep.models.internal.cluster;

import dev.surestep.models.Internals;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.FieldEntries;
import dev.surestep.models.internal.features.Tallies;
import dev.surestep.models.internal.read.Sources;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.ValueBatch;
import dev.surestep.models.internal.read.table.ValueRows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How the executors make examples of raw rows. It is learnt by the code that one machine runs, and its schema travels as it is saved. */
public final class RawEncoding implements Serializable {
    /** Stands for a cell that holds several values, which is refused if its column is used. */
    public static final Object NESTED = ValueBatch.NESTED;

    private static final long serialVersionUID = 1;

    private final List<String> headings;
    private final List<String> classes;
    private final byte[] saved;

    private RawEncoding(List<String> headings, Schema.Named schema, List<String> classes) {
        this.headings = List.copyOf(headings);
        this.classes = List.copyOf(classes);
        saved = FieldEntries.toBytes(schema);
    }

    /** Learns from all rows or from a sample; a row has a cell under each heading. */
    public static RawEncoding learn(
            String source,
            List<String> headings,
            Iterator<List<@Nullable Object>> rows,
            ReadOptions options,
            boolean classifies) {
        Table sample = Sources.whole(Sources.values(
                        new CellLists(source, headings, rows, new AtomicLong()), Internals.plan(options)))
                .labelled();
        return new RawEncoding(
                headings,
                (Schema.Named) sample.schema(),
                classifies ? sample.labels().classes(sample.source()) : List.of());
    }

    private record CellLists(String source, List<String> names, Iterator<List<@Nullable Object>> rows, AtomicLong count)
            implements ValueRows {
        @Override
        public void fill(ValueBatch batch) {
            while (batch.room() > 0 && rows.hasNext()) {
                List<@Nullable Object> cells = rows.next();
                int row = batch.addRow(count.incrementAndGet());
                for (int j = 0; j < names.size(); j++) {
                    batch.set(row, j, cells.get(j));
                }
            }
        }
    }

    /** What a sample may have missed: categories, gaps and classes. */
    public static final class Counts implements Serializable {
        private static final long serialVersionUID = 1;

        private final Tallies tallies;
        private final TreeSet<String> classes;

        private Counts(Tallies tallies, List<String> classes) {
            this.tallies = tallies;
            this.classes = new TreeSet<>(classes);
        }

        public Counts add(Counts more) {
            return new Counts(
                    tallies.add(more.tallies),
                    Stream.concat(classes.stream(), more.classes.stream())
                            .distinct()
                            .limit(Limits.CLASSES + 1)
                            .toList());
        }
    }

    public Optional<Counts> count(Iterator<List<@Nullable Object>> rows, int partition) {
        return parts(rows, partition)
                .map(part -> new Counts(
                        Tallies.of(part),
                        classes.isEmpty() ? List.of() : part.labels().classes(part.source())))
                .reduce(Counts::add);
    }

    /** Returns what was learnt from a sample, with the counts of all rows. */
    public RawEncoding completed(Counts all, ReadOptions options) {
        ReadPlan plan = Internals.plan(options);
        return new RawEncoding(
                headings,
                all.tallies.complete(
                        schema(),
                        Stream.concat(plan.textColumns.stream(), plan.columnTypes.keySet().stream())
                                .toList()),
                classes.isEmpty()
                        ? classes
                        : Labels.ofTexts(List.copyOf(all.classes), row -> "the labels")
                                .classes("the data"));
    }

    public Schema.Named schema() {
        return FieldEntries.fromBytes(saved);
    }

    public List<String> classes() {
        return classes;
    }

    public ColumnRoles roles() {
        Map<SideColumn, String> sides = schema().table().sides();
        return new ColumnRoles(
                "features",
                schema().label(),
                sides.get(SideColumn.WEIGHT),
                sides.get(SideColumn.OFFSET),
                sides.get(SideColumn.EXPOSURE));
    }

    /** Returns a partition's rows that have a label. */
    private Stream<Table> parts(Iterator<List<@Nullable Object>> rows, int partition) {
        if (!rows.hasNext()) {
            return Stream.empty();
        }
        Schema.Named schema = schema();
        ReadPlan plan = new ReadPlan();
        plan.schema = schema;
        plan.classes = classes;
        plan.sides = schema.table().sides();
        plan.decimalMark =
                schema.table().decimalMark() == 0 ? null : schema.table().decimalMark();
        plan.threads = 1;
        plan.isLinear = true;
        plan.streams = true;
        return Sources.inParts(
                        Sources.values(new CellLists("partition " + partition, headings, rows, new AtomicLong()), plan))
                .map(Table::informative)
                .filter(part -> part.rows() > 0);
    }

    /** Returns examples whose labels are numbers, or positions among the {@link #classes}. */
    public Iterator<Example> encode(Iterator<List<@Nullable Object>> rows, int partition) {
        ColumnRoles roles = roles();
        return parts(rows, partition)
                .flatMap(part -> {
                    double[] labels = classes.isEmpty()
                            ? part.labels().targets()
                            : part.labels().encode(classes, part.source());
                    int[] columns = new int[part.matrix().columns()];
                    double[] values = new double[columns.length];
                    return IntStream.range(0, part.rows()).mapToObj(row -> {
                        int count = part.matrix().copyRow(row, columns, values);
                        return Example.of(
                                roles,
                                new double[] {
                                    labels[row],
                                    part.weight(row),
                                    part.offsets() == null ? 0 : part.offsets()[row],
                                    part.exposures() == null ? 1 : part.exposures()[row]
                                },
                                columns.length,
                                Arrays.copyOf(columns, count),
                                Arrays.copyOf(values, count));
                    });
                })
                .iterator();
    }
}
