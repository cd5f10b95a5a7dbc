package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.NamedRow;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.TextRows.Row;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Rows of text as batches. It finds the header, and passes over titles, comments and empty lines. */
public final class TextBatches implements Batches {
    private static final int SAMPLE_ROWS = 1000;
    private static final int SAMPLE_CELLS = 20_000;

    /** Enough rows to see past titles, however wide they are. */
    private static final int LEAST_SAMPLE = 12;

    private final TextRows rows;
    private final Header header;
    private final Headings headings;
    private final Consumer<CellBatch> plainRows;
    private final CellBatch[] batches;

    /** Rows that have been read but not yet given. */
    private final Deque<Row> waiting = new ArrayDeque<>();

    /** At prediction a record of empty cells keeps its place, unless only such records follow. */
    private final boolean keepsEmpty;

    private final boolean fillsEmpty;
    private final Deque<Row> empties = new ArrayDeque<>();

    private long given;
    private boolean sawStrayCell;

    public TextBatches(TextRows rows, ReadPlan plan) {
        this.rows = rows;
        List<Row> sample = sample(plan);
        headings = Headings.of(sample, rows, plan);
        header = new Header(
                rows.source(),
                rows.places(),
                headings,
                DecimalMarks.style(headings.data(), rows.separator(), rows.places(), plan),
                rows.declaredTypes(),
                column -> null,
                rows.separatorAdvice());
        Row first = headings.header() != null
                ? sample.get(sample.size() - headings.data().size() - 1)
                : headings.data().get(0);
        while (!first.equals(waiting.getFirst())) {
            waiting.removeFirst();
        }
        if (headings.header() != null) {
            waiting.removeFirst();
        }
        int width = headings.names().size();
        // Some programs put an empty line after every row.
        keepsEmpty = plan.schema != null
                && (width > 1
                        || waiting.size() < 2 * headings.data().size() - 1
                        || headings.data().size() < 3);
        fillsEmpty = plan.fillsGaps && plan.schema instanceof Schema.Named model && NamedRow.takesGapsAlone(model);
        plainRows = rows.plainRows(headings);
        batches = new CellBatch[] {new CellBatch(width), new CellBatch(width)};
    }

    private List<Row> sample(ReadPlan plan) {
        List<Row> sample = new ArrayList<>();
        for (long size = 0; sample.size() < LEAST_SAMPLE || (sample.size() < SAMPLE_ROWS && size < SAMPLE_CELLS); ) {
            Row row = rows.next();
            if (row == null) {
                break;
            }
            if (!row.fault().isEmpty() && !plan.skipsBadRows) {
                throw Faults.badRow(row.fault());
            }
            if (row.usedWidth() > 0) {
                sample.add(row);
                size += row.cells().length;
            }
            if (row.usedWidth() > 0 || plan.schema != null || !row.fault().isEmpty()) {
                waiting.add(row);
            }
        }
        if (sample.isEmpty()) {
            throw new BadInputException(rows.source() + ": there are no rows");
        }
        return sample;
    }

    @Override
    public Header header() {
        return header;
    }

    @Override
    public @Nullable Batch next() {
        CellBatch batch = batches[0];
        batches[0] = batches[1];
        batches[1] = batch;
        batch.clear();
        while (!batch.isFull()) {
            if (waiting.isEmpty() && empties.isEmpty()) {
                plainRows.accept(batch);
            }
            Row row = batch.isFull() ? null : waiting.isEmpty() ? rows.next() : waiting.removeFirst();
            if (row == null) {
                break;
            }
            add(row, batch);
        }
        given += batch.rows();
        return batch.rows() > 0 ? batch : null;
    }

    private void add(Row row, CellBatch batch) {
        int width = headings.names().size();
        boolean fits = row.cells().length >= width && row.usedWidth() <= width;
        if (row.usedWidth() == 0 && row.fault().isEmpty()) {
            if (keepsEmpty && fits) {
                empties.add(row);
            }
        } else if (!empties.isEmpty()) {
            waiting.addFirst(row);
            Row empty = empties.removeFirst();
            if (fillsEmpty) {
                batch.add(empty);
            } else {
                batch.addFaulty(empty.line(), "");
            }
        } else if (!row.fault().isEmpty()) {
            batch.addFaulty(row.line(), row.fault());
        } else if (!(row.cell(0).startsWith("# ") && !fits)
                && !(row.cell(0).startsWith("#") && row.filled() == 1 && width > 1)
                && !headings.isRepeatedHeader(row)) {
            addData(row, fits, batch);
        }
    }

    private void addData(Row row, boolean fits, CellBatch batch) {
        int width = headings.names().size();
        boolean isStray = headings.hasStrayCell(row);
        if (isStray && !sawStrayCell) {
            Faults.log().warn("{}: cells beyond the last heading are ignored", rows.place(row.line()));
        }
        sawStrayCell |= isStray;
        if (fits || isStray) {
            batch.add(row);
        } else {
            batch.addFaulty(
                    row.line(),
                    Text.format(
                            "%s: the number of cells is %d, but the %s has %d%s",
                            rows.place(row.line()),
                            row.cells().length < width ? row.cells().length : row.usedWidth(),
                            headings.header() != null ? "header" : "table",
                            width,
                            given + batch.rows() == 0 ? rows.separatorAdvice() : ""));
        }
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
