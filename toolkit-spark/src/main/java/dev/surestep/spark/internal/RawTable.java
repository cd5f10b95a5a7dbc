package dev.surestep.spark.internal;

import dev.surestep.models.Internals;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.FieldEntries;
import dev.surestep.models.internal.features.Tallies;
import dev.surestep.models.internal.read.ReadPlan;
import dev.surestep.models.internal.read.Sources;
import dev.surestep.models.internal.task.Recipe;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/**
 * A data frame of text, dates, numbers and gaps. The driver learns its features by the code that one machine runs, from a sample if it is
 * large, and the executors encode their rows as they would for prediction.
 */
public final class RawTable {
    private static final long MOST_SAMPLED_CELLS = 10_000_000;

    private final JavaRDD<Row> rows;
    private final Encoding encoding;

    /** Takes the heading of each of the frame's columns. */
    public RawTable(Dataset<Row> data, List<String> headings, ReadOptions options, boolean classifies) {
        this(data, headings, options, classifies, MOST_SAMPLED_CELLS);
    }

    RawTable(Dataset<Row> data, List<String> headings, ReadOptions options, boolean classifies, long sampledCells) {
        ReadPlan plan = Internals.plan(options);
        rows = data.javaRDD();
        double share = (double) sampledCells / headings.size() / Math.max(1, data.count());
        Table sample = Sources.whole(Sources.values(
                        new FrameRows(
                                share < 1 ? "a sample of the data" : "the data",
                                headings,
                                (share < 1 ? data.sample(share, 1) : data).toLocalIterator()),
                        plan))
                .labelled();
        Schema.Named schema = (Schema.Named) sample.schema();
        Encoding first =
                new Encoding(headings, schema, classifies ? sample.labels().classes(sample.source()) : List.of());
        if (share >= 1) {
            encoding = first;
            return;
        }
        Tallies tallies = rows.mapPartitionsWithIndex(
                        (partition, own) -> first.parts(own, partition).map(Tallies::of).reduce(Tallies::add).stream()
                                .iterator(),
                        false)
                .treeReduce(Tallies::add);
        List<String> verbatim = Stream.concat(plan.textColumns.stream(), plan.columnTypes.keySet().stream())
                .toList();
        encoding =
                new Encoding(headings, tallies.complete(schema, verbatim), classifies ? allClasses(first) : List.of());
    }

    private List<String> allClasses(Encoding first) {
        List<String> texts = rows.mapPartitionsWithIndex(
                        (partition, own) -> first.parts(own, partition)
                                .flatMap(part -> part.labels().classes(part.source()).stream())
                                .distinct()
                                .iterator(),
                        false)
                .distinct()
                .take(Limits.CLASSES + 1);
        return Labels.ofTexts(texts, row -> "the labels").classes("the data");
    }

    public Schema.Named schema() {
        return encoding.schema();
    }

    public List<String> classes() {
        return encoding.classes;
    }

    /** Caches the encoded rows, whose labels are the positions of their {@link #classes}; in other partitions if a number is given. */
    public SparkFit open(Recipe recipe, @Nullable Integer partitions) {
        Encoding shipped = encoding;
        Map<SideColumn, String> sides = schema().table().sides();
        JavaRDD<Row> encoded = (partitions == null ? rows : rows.repartition(partitions))
                .mapPartitionsWithIndex((partition, own) -> shipped.encode(own, partition), false);
        return new SparkFit(
                encoded,
                new InputColumns(
                        List.of("features"),
                        schema().label(),
                        sides.get(SideColumn.WEIGHT),
                        sides.get(SideColumn.OFFSET),
                        sides.get(SideColumn.EXPOSURE)),
                recipe,
                false);
    }

    /** What an executor needs to read its rows. The schema travels as it is saved. */
    private static final class Encoding implements Serializable {
        private static final long serialVersionUID = 1;

        private final List<String> headings;
        private final List<String> classes;
        private final byte[] saved;

        Encoding(List<String> headings, Schema.Named schema, List<String> classes) {
            this.headings = List.copyOf(headings);
            this.classes = List.copyOf(classes);
            saved = FieldEntries.toBytes(schema);
        }

        Schema.Named schema() {
            return FieldEntries.fromBytes(saved);
        }

        /** Returns a partition's rows that have a label. */
        Stream<Table> parts(Iterator<Row> rows, int partition) {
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
            return Sources.inParts(Sources.values(new FrameRows("partition " + partition, headings, rows), plan))
                    .map(Table::informative)
                    .filter(part -> part.rows() > 0);
        }

        /** Returns rows as {@link InputColumns#select} gives them. */
        Iterator<Row> encode(Iterator<Row> rows, int partition) {
            return parts(rows, partition)
                    .flatMap(part -> {
                        double[] labels = classes.isEmpty()
                                ? part.labels().targets()
                                : part.labels().encode(classes, part.source());
                        int[] columns = new int[part.matrix().columns()];
                        double[] values = new double[columns.length];
                        return IntStream.range(0, part.rows()).mapToObj(row -> {
                            int count = part.matrix().copyRow(row, columns, values);
                            return RowFactory.create(
                                    labels[row],
                                    part.weight(row),
                                    part.offsets() == null ? 0 : part.offsets()[row],
                                    part.exposures() == null ? 1 : part.exposures()[row],
                                    new SparseVector(
                                            columns.length,
                                            Arrays.copyOf(columns, count),
                                            Arrays.copyOf(values, count)));
                        });
                    })
                    .iterator();
        }
    }
}
