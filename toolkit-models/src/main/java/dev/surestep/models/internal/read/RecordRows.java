package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Blanks;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.TableReader;
import dev.surestep.models.internal.read.table.TextBatches;
import dev.surestep.models.internal.read.table.TextRows;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.datavec.api.records.reader.RecordReader;
import org.datavec.api.transform.ColumnType;
import org.datavec.api.transform.metadata.ColumnMetaData;
import org.datavec.api.transform.metadata.NDArrayMetaData;
import org.datavec.api.transform.schema.Schema;
import org.datavec.api.writable.FloatWritable;
import org.datavec.api.writable.NDArrayWritable;
import org.datavec.api.writable.NullWritable;
import org.datavec.api.writable.Writable;
import org.jspecify.annotations.Nullable;

/** The records of a DataVec reader as a table. An array in a record gives one column for each of its values. */
public final class RecordRows implements TextRows {
    private final RecordReader reader;
    private long count;
    /** The names that a schema gave, until they have been read. */
    private @Nullable Row heading;

    private RecordRows(RecordReader reader) {
        this.reader = reader;
    }

    public static Table read(RecordReader reader, ReadPlan plan) {
        return Sources.whole(new TableReader(new TextBatches(new RecordRows(reader), plan), plan));
    }

    public static Table read(RecordReader reader, Schema columns, ReadPlan plan) {
        RecordRows rows = new RecordRows(reader);
        rows.heading = new Row(
                0,
                columns.getColumnMetaData().stream().flatMap(RecordRows::names).toArray(String[]::new));
        ReadPlan typed = plan.copy();
        typed.header = true;
        typed.textColumns = Stream.concat(
                        plan.textColumns.stream(),
                        columns.getColumnMetaData().stream()
                                .filter(column -> column.getColumnType() == ColumnType.Categorical)
                                .map(ColumnMetaData::getName))
                .toList();
        return Sources.whole(new TableReader(new TextBatches(rows, typed), typed));
    }

    private static Stream<String> names(ColumnMetaData column) {
        return column instanceof NDArrayMetaData array
                ? LongStream.range(0, LongStream.of(array.getShape()).reduce(1, Math::multiplyExact))
                        .mapToObj(i -> column.getName() + "[" + i + "]")
                : Stream.of(column.getName());
    }

    @Override
    public String source() {
        return reader.getClass().getSimpleName();
    }

    @Override
    public @Nullable Row next() {
        if (heading != null) {
            Row names = heading;
            heading = null;
            return names;
        }
        count++;
        List<Writable> record;
        try {
            if (!reader.hasNext()) {
                return null;
            }
            record = reader.next();
        } catch (RuntimeException e) {
            throw new BadInputException(place(count) + ": cannot read: " + e, e);
        }
        return new Row(count, record.stream().flatMap(RecordRows::cells).toArray(String[]::new));
    }

    @Override
    public LongFunction<String> places() {
        String start = source() + ", record ";
        return record -> start + record;
    }

    @Override
    public char separator() {
        return 0;
    }

    /** Java spells a double so that it reads back exactly. */
    private static Stream<String> cells(@Nullable Writable value) {
        if (value == null || value instanceof NullWritable) {
            return Stream.of("");
        }
        if (value instanceof NDArrayWritable array) {
            return Arrays.stream(array.get().dup('c').data().asDouble()).mapToObj(Double::toString);
        }
        return Stream.of(
                value instanceof FloatWritable ? Double.toString(value.toDouble()) : Blanks.trim(value.toString()));
    }
}
