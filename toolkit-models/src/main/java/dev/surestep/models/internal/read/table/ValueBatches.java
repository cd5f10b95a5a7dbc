package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.read.input.ReadPlan;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rows of values as batches. */
public final class ValueBatches implements Batches {
    private static final int SAMPLE_ROWS = 200;

    private final ValueRows rows;
    private final CellType[] types;
    private final LongFunction<String> places;
    private final Header header;
    private @Nullable ValueBatch first;

    /** Takes the rows over, and closes them also if it fails. */
    public ValueBatches(ValueRows rows, ReadPlan plan) {
        this.rows = rows;
        try {
            List<String> names = rows.names();
            if (names.isEmpty()) {
                throw new BadInputException(rows.source() + ": there are no columns");
            }
            if (names.size() > Limits.TABLE_COLUMNS) {
                throw Limits.exceeded(rows.source(), "columns", Limits.TABLE_COLUMNS);
            }
            String start = rows.source() + ", " + rows.rowName() + " ";
            CellType[] seen = Collections.nCopies(names.size(), CellType.NONE).toArray(CellType[]::new);
            places = line -> start + line;
            types = seen;
            first = new ValueBatch(types, places);
            rows.fill(first);
            header = new Header(
                    rows.source(),
                    places,
                    Headings.given(names, sample(first, true)),
                    DecimalMarks.style(sample(first, false), '\0', places, plan),
                    Map.of(),
                    column -> seen[column],
                    "");
        } catch (RuntimeException | Error e) {
            rows.close();
            throw e;
        }
    }

    private static List<TextRows.Row> sample(ValueBatch batch, boolean withNumbers) {
        return IntStream.range(0, Math.min(SAMPLE_ROWS, batch.rows()))
                .mapToObj(row -> batch.spelt(row, withNumbers))
                .toList();
    }

    @Override
    public Header header() {
        return header;
    }

    @Override
    public @Nullable Batch next() {
        ValueBatch batch = first;
        first = null;
        if (batch == null) {
            batch = new ValueBatch(types, places);
            rows.fill(batch);
        }
        return batch.rows() > 0 ? batch : null;
    }

    @Override
    public void narrowTo(BitSet columns) {
        rows.narrowTo(columns);
    }

    @Override
    public double progress() {
        return rows.progress();
    }

    @Override
    public void close() {
        rows.close();
    }
}
