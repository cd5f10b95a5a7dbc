package dev.surestep.spark.internal;

import dev.surestep.models.ReadOptions;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.cluster.RawEncoding;
import dev.surestep.models.internal.task.Recipe;
import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** A data frame of text, dates, numbers and gaps. The driver learns its features, from a sample if it is large. */
public final class RawTable {
    private static final long MOST_SAMPLED_CELLS = 10_000_000;

    private final JavaRDD<Row> rows;
    private final RawEncoding encoding;

    /** Takes the heading of each of the frame's columns. */
    public RawTable(Dataset<Row> data, List<String> headings, ReadOptions options, boolean classifies) {
        this(data, headings, options, classifies, MOST_SAMPLED_CELLS);
    }

    RawTable(Dataset<Row> data, List<String> headings, ReadOptions options, boolean classifies, long sampledCells) {
        rows = data.javaRDD();
        double share = (double) sampledCells / headings.size() / Math.max(1, data.count());
        RawEncoding first = RawEncoding.learn(
                share < 1 ? "a sample of the data" : "the data",
                headings,
                cells((share < 1 ? data.sample(share, 1) : data).toLocalIterator()),
                options,
                classifies);
        encoding = share >= 1
                ? first
                : first.completed(
                        rows.mapPartitionsWithIndex(
                                        (partition, own) ->
                                                first.count(cells(own), partition).map(Jobs.Sent::new).stream()
                                                        .iterator(),
                                        false)
                                .treeReduce((some, more) ->
                                        new Jobs.Sent<>(some.value().add(more.value())))
                                .value(),
                        options);
    }

    public RawEncoding encoding() {
        return encoding;
    }

    /** Caches the encoded rows; in other partitions if a number is given. */
    public ClusterFit open(Recipe recipe, @Nullable Integer partitions) {
        RawEncoding shipped = encoding;
        return new ClusterFit(
                new Jobs(
                        partitions == null ? rows : rows.repartition(partitions),
                        (own, partition) -> shipped.encode(cells(own), partition),
                        encoding.roles(),
                        recipe),
                encoding.roles(),
                recipe,
                false);
    }

    private static Iterator<List<@Nullable Object>> cells(Iterator<Row> rows) {
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false)
                .map(RawTable::cells)
                .iterator();
    }

    /** Returns Spark's values as Java's. A timestamp is an instant, and so counts in UTC, as it does in a Parquet file. */
    static List<@Nullable Object> cells(Row row) {
        List<@Nullable Object> cells = new ArrayList<>();
        for (int j = 0; j < row.size(); j++) {
            Object cell = row.get(j);
            cells.add(
                    cell instanceof Timestamp moment
                            ? moment.toInstant()
                            : cell instanceof Row || cell instanceof Vector || cell instanceof scala.collection.Iterable
                                    ? RawEncoding.NESTED
                                    : cell);
        }
        return cells;
    }
}
