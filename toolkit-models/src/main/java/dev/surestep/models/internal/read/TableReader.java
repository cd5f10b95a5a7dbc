package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.cells.CellsBuilder;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.read.TextRows.Row;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;

/**
 * Reads rows of cells into columns. One thread splits the next batch of rows while the others parse the last one, column
 * by column, so the result does not depend on their number.
 */
final class TableReader {
    private static final int SAMPLE_ROWS = 1000;
    private static final int SAMPLE_CELLS = 20_000;

    /** Enough rows to see past titles, however wide they are. */
    private static final int LEAST_SAMPLE = 12;

    /** The columns of a batch are shared out in at most this many parts. */
    private static final int PARTS = 32;

    private final TextRows rows;
    private final ReadPlan plan;
    private final Headings headings;
    private final NumberStyle style;
    private final Roles roles;
    private final Iterator<Row> sampled;
    private final List<CellsBuilder> builders = new ArrayList<>();
    private final CellsBuilder lines = new CellsBuilder("line", NumberStyle.PLAIN, 0, List.of());
    private long rowCount;
    private double storedBytes;
    private boolean ended;
    private boolean sawStrayCell;

    private TableReader(TextRows rows, ReadPlan plan) {
        this.rows = rows;
        this.plan = plan;
        List<Row> sample = sample(rows);
        headings = Headings.of(sample, rows, plan);
        style = DecimalMarks.style(headings.data(), rows, plan);
        if (headings.data().isEmpty()) {
            throw new BadInputException(rows.source() + ": there are no rows below the header");
        }
        roles = Roles.of(rows, headings, plan);
        sampled = headings.data().iterator();
        for (Roles.Role role : roles.all()) {
            List<String> marks = role.part() == Roles.Part.KEPT ? List.of() : plan.allMissingMarks();
            builders.add(new CellsBuilder(role.name(), style, role.verbatimTexts(), marks));
        }
    }

    /** Reads all rows; {@code progress} gives the share read so far, or NaN. */
    static Table read(TextRows rows, ReadPlan plan, DoubleSupplier progress) {
        TableReader reader = new TableReader(rows, plan);
        try (EarlyStart nd4j = new EarlyStart()) {
            reader.readCells(nd4j);
            List<Cells> columns =
                    reader.builders.stream().map(CellsBuilder::build).toList();
            return new TableAssembly(rows, plan, reader.style, reader.roles, columns).table(reader.lines.build());
        } catch (OutOfMemoryError e) {
            reader.builders.clear();
            // The features take about twice the room of the cells.
            throw Limits.outOfMemory(rows.source() + ": the data", 3 * reader.storedBytes, progress.getAsDouble());
        }
    }

    private static List<Row> sample(TextRows rows) {
        List<Row> sample = new ArrayList<>();
        for (long size = 0; sample.size() < LEAST_SAMPLE || (sample.size() < SAMPLE_ROWS && size < SAMPLE_CELLS); ) {
            Row row = rows.next();
            if (row == null) {
                break;
            }
            if (row.usedWidth() > 0) {
                sample.add(row);
                size += row.cells().length;
            }
        }
        if (sample.isEmpty()) {
            throw new BadInputException(rows.source() + ": there are no rows");
        }
        return sample;
    }

    private void readCells(EarlyStart nd4j) {
        Consumer<CellBatch> plainRows = rows.plainRows(headings);
        CellBatch[] batches = {
            new CellBatch(headings.names().size()),
            new CellBatch(headings.names().size())
        };
        fill(batches[0], plainRows);
        if (rowCount == 0) {
            throw new BadInputException(rows.source() + ": there are no rows below the header");
        }
        int parts = Math.min(PARTS, builders.size());
        double[] density = ended ? new double[2] : sampledDensity();
        try (Workers workers = new Workers(ended ? 1 : Math.min(plan.threads, Workers.available()))) {
            for (int turn = 0; batches[turn].rows() > 0; turn = 1 - turn) {
                CellBatch current = batches[turn];
                CellBatch next = batches[1 - turn];
                workers.run(1 + parts, (task, worker) -> {
                    if (task == 0) {
                        current.addLinesTo(lines);
                        fill(next, plainRows);
                        return;
                    }
                    for (int j = (task - 1) * builders.size() / parts; j < task * builders.size() / parts; j++) {
                        current.parse(roles.all().get(j).position(), builders.get(j));
                    }
                });
                nd4j.consider(rowCount, (long) density[0], (long) (density[1] * (double) rowCount));
                storedBytes = builders.stream().mapToLong(CellsBuilder::bytes).sum() + lines.bytes();
                if (storedBytes > 0.6 * Runtime.getRuntime().maxMemory()) {
                    // Better now than after the collector has fought for minutes.
                    throw new OutOfMemoryError();
                }
            }
        }
    }

    /** Estimates the number of features, and how many of them a row sets. */
    private double[] sampledDensity() {
        List<Row> sample =
                headings.data().subList(0, Math.min(100, headings.data().size()));
        double[] density = new double[2];
        for (Roles.Role role : roles.of(Roles.Part.FEATURE)) {
            List<String> cells =
                    sample.stream().map(row -> row.cell(role.position())).toList();
            density[0] += Math.max(
                    1,
                    cells.stream()
                            .filter(cell -> Double.isNaN(style.parse(cell)))
                            .distinct()
                            .count());
            density[1] += (double) cells.stream()
                            .filter(cell -> style.parse(cell) != 0)
                            .count()
                    / cells.size();
        }
        return density;
    }

    private void fill(CellBatch batch, Consumer<CellBatch> plainRows) {
        batch.clear();
        while (!ended && !batch.isFull()) {
            if (!sampled.hasNext()) {
                plainRows.accept(batch);
            }
            if (!batch.isFull()) {
                Row row = sampled.hasNext() ? sampled.next() : rows.next();
                ended = row == null;
                if (row != null && isData(row, rowCount + batch.rows() == 0)) {
                    batch.add(row);
                }
            }
        }
        rowCount += batch.rows();
        if (rowCount > Limits.ARRAY) {
            throw Limits.exceeded(rows.source(), "rows", Limits.ARRAY);
        }
    }

    private boolean isData(Row row, boolean first) {
        int width = headings.names().size();
        boolean fits = row.cells().length >= width && row.usedWidth() <= width;
        if (row.usedWidth() == 0
                || (row.cell(0).startsWith("# ") && !fits)
                || (row.cell(0).startsWith("#") && row.filled() == 1 && width > 1)
                || headings.isRepeatedHeader(row)) {
            return false;
        }
        if (headings.hasStrayCell(row)) {
            if (!sawStrayCell) {
                Faults.log().warn("{}: cells beyond the last heading are ignored", rows.place(row.line()));
            }
            sawStrayCell = true;
        } else if (!fits) {
            throw new BadInputException(Text.format(
                    "%s: the number of cells is %d, but the %s has %d%s",
                    rows.place(row.line()),
                    row.cells().length < width ? row.cells().length : row.usedWidth(),
                    headings.header() != null ? "header" : "table",
                    width,
                    first ? rows.separatorAdvice() : ""));
        }
        return true;
    }
}
