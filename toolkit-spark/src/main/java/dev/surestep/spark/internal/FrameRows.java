package dev.surestep.spark.internal;

import dev.surestep.models.internal.read.ValueBatch;
import dev.surestep.models.internal.read.ValueRows;
import java.sql.Timestamp;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Rows of a data frame as a source. */
record FrameRows(String source, List<String> names, Iterator<Row> rows, AtomicLong count) implements ValueRows {
    FrameRows(String source, List<String> names, Iterator<Row> rows) {
        this(source, names, rows, new AtomicLong());
    }

    /** Returns one of Spark's values as Java's. A timestamp is an instant, and so counts in UTC, as it does in a Parquet file. */
    static @Nullable Object value(@Nullable Object cell) {
        if (cell instanceof Timestamp moment) {
            return moment.toInstant();
        }
        return cell instanceof Row || cell instanceof Vector || cell instanceof scala.collection.Iterable
                ? ValueBatch.NESTED
                : cell;
    }

    @Override
    public void fill(ValueBatch batch) {
        while (batch.room() > 0 && rows.hasNext()) {
            Row cells = rows.next();
            int row = batch.addRow(count.incrementAndGet());
            for (int j = 0; j < names.size(); j++) {
                batch.set(row, j, value(cells.get(j)));
            }
        }
    }
}
