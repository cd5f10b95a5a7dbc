package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.LabelColumn;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.read.Rows.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;

/** Turns rows of cells into features and labels. Each text column becomes one indicator for each of its categories. */
final class TableReader {
    private static final int SAMPLE_ROWS = 1000;
    private static final int SAMPLE_CELLS = 20_000;
    /** Enough rows to see past titles, however wide they are. */
    private static final int LEAST_SAMPLE = 12;

    /** What Java adds to each row's array, with the reference to it and the row's label. */
    private static final int ROW_OVERHEAD = 32;

    private static final int SHOWN_COLUMNS = 8;

    private final Rows rows;
    private final ReadPlan plan;
    private final DoubleSupplier progress;
    private final List<double[]> stored = new ArrayList<>();
    private final LabelColumn labels = new LabelColumn(0);
    private long cells;
    private long nonZeros;

    private TableReader(Rows rows, ReadPlan plan, DoubleSupplier progress) {
        this.rows = rows;
        this.plan = plan;
        this.progress = progress;
    }

    /** Reads all rows; {@code progress} gives the share read so far, or NaN. */
    static Table read(Rows rows, ReadPlan plan, DoubleSupplier progress) {
        TableReader reader = new TableReader(rows, plan, progress);
        try (EarlyStart nd4j = new EarlyStart()) {
            return reader.read(nd4j);
        } catch (OutOfMemoryError e) {
            throw reader.tooLarge();
        }
    }

    static String place(Rows rows, long line, String column) {
        return rows.place(line) + ", " + (column.matches("column \\d+") ? column : "column " + Faults.quote(column));
    }

    private Table read(EarlyStart nd4j) {
        List<Row> sample = sample();
        Layout layout = Layout.of(sample, rows, plan);
        NumberStyle style = NumberStyle.of(layout.data(), rows, plan.decimalMark);
        if (layout.data().isEmpty()) {
            throw new BadInputException(rows.source() + ": there are no rows below the header");
        }
        Roles roles = Roles.of(rows.source(), layout, style, plan);
        layout.data().forEach(row -> add(row, layout, roles, style));
        for (Row row = rows.next(); row != null; row = rows.next()) {
            add(row, layout, roles, style);
            nd4j.consider(stored.size(), roles.features().size(), nonZeros);
        }
        if (stored.isEmpty()) {
            throw new BadInputException(rows.source() + ": there are no rows below the header");
        }
        return finish(roles);
    }

    private List<Row> sample() {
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

    private void add(Row row, Layout layout, Roles roles, NumberStyle style) {
        int width = layout.names().size();
        boolean fits = row.cells().length >= width && row.usedWidth() <= width;
        if (row.usedWidth() == 0
                || (row.cell(0).startsWith("# ") && !fits)
                || (row.cell(0).startsWith("#") && row.filled() == 1 && width > 1)
                || layout.isRepeatedHeader(row)) {
            return;
        }
        if (!fits) {
            throw new BadInputException(Text.format(
                    "%s: the number of cells is %d, but the %s has %d%s",
                    rows.place(row.line()),
                    row.cells().length < width ? row.cells().length : row.usedWidth(),
                    layout.header() != null ? "header" : "table",
                    width,
                    stored.isEmpty() && rows.separator() != 0 ? separatorAdvice() : ""));
        }
        double[] values = new double[roles.features().size()];
        for (int j = 0; j < values.length; j++) {
            Column column = roles.features().get(j);
            values[j] = column.add(row.cell(column.position), stored.size(), row.line());
            nonZeros += values[j] != 0 ? 1 : 0;
        }
        String label = roles.label() < 0 ? "" : row.cell(roles.label());
        labels.add(label, style.parse(label), () -> place(rows, row.line(), roles.labelName()));
        stored.add(values);
        cells += values.length;
        if (storedBytes() > 0.9 * Runtime.getRuntime().maxMemory()) {
            throw tooLarge();
        }
    }

    private String separatorAdvice() {
        return ". The separator was taken to be " + (rows.separator() == '\t' ? "a tab" : "'" + rows.separator() + "'")
                + "; --separator sets another";
    }

    private Table finish(Roles roles) {
        List<Schema.Field> fields = new ArrayList<>();
        int[] offsets = new int[roles.features().size()];
        long width = 0;
        for (int j = 0; j < offsets.length; j++) {
            Column column = roles.features().get(j);
            int at = j;
            offsets[j] = column.isEmpty() ? -1 : (int) width;
            if (offsets[j] >= 0) {
                Schema.Field field = column.settle(rows, stored.size(), row -> stored.get(row)[at]);
                fields.add(field);
                width += Math.max(1, field.categories().size());
            } else if (!column.name.equals(Layout.unnamed(column.position))) {
                Faults.log()
                        .warn("{}: column {} is empty, so it is left out", rows.source(), Faults.quote(column.name));
            }
            if (width > Limits.FEATURES) {
                throw Limits.exceeded(rows.source(), "features", Limits.FEATURES);
            }
        }
        if (fields.isEmpty()) {
            throw new BadInputException(rows.source() + ": there is no column besides the label"
                    + (rows.separator() != 0 ? separatorAdvice() : ""));
        }
        if (plan.schema == null) {
            labels.checkWords(rows.source());
            announceTextColumns(fields);
        }
        roles.features().stream()
                .flatMap(column -> column.firstUnseen(rows).stream())
                .findFirst()
                .ifPresent(cell ->
                        Faults.log().warn("{} was not seen in training; such cells count as no category", cell));
        Matrix matrix = Matrices.of(
                rows.source(),
                stored.size(),
                (int) width,
                (row, columns, values) -> encode(roles, offsets, row, columns, values));
        return Table.of(
                rows.source(), matrix, new Schema.Named(List.copyOf(fields), roles.labelName()), labels.finish());
    }

    private void announceTextColumns(List<Schema.Field> fields) {
        List<String> texts = fields.stream()
                .filter(field -> !field.categories().isEmpty())
                .map(field ->
                        Faults.quote(field.name()) + " (" + field.categories().size() + ")")
                .toList();
        if (!texts.isEmpty()) {
            String shown = String.join(", ", texts.subList(0, Math.min(texts.size(), SHOWN_COLUMNS)));
            Faults.log()
                    .info(
                            "{}: text becomes one feature for each category in {}{}",
                            rows.source(),
                            shown,
                            texts.size() > SHOWN_COLUMNS ? " and " + (texts.size() - SHOWN_COLUMNS) + " more" : "");
        }
    }

    private int encode(Roles roles, int[] offsets, int row, int[] columns, double[] values) {
        double[] source = stored.get(row);
        int count = 0;
        for (int j = 0; j < offsets.length; j++) {
            Column column = roles.features().get(j);
            int within = offsets[j] < 0 ? -1 : column.isText() ? column.indicator(row, source[j]) : 0;
            double value = column.isText() ? 1 : source[j];
            if (within >= 0 && value != 0) {
                columns[count] = offsets[j] + within;
                values[count++] = value;
            }
        }
        return count;
    }

    private double storedBytes() {
        return (double) Double.BYTES * cells + (double) ROW_OVERHEAD * stored.size();
    }

    private BadInputException tooLarge() {
        double bytes = storedBytes() + (double) Double.BYTES * cells;
        stored.clear();
        return Limits.outOfMemory(rows.source() + ": the data", bytes, progress.getAsDouble());
    }
}
