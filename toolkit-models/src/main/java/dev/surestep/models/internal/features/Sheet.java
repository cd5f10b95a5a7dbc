package dev.surestep.models.internal.features;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Seeds;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Origin;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.storage.Spill;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a table's feature columns, from which features are learnt and made.
 *
 * @param reading what holds for all cells
 * @param lines the line of each row
 * @param columns the columns that may become features
 * @param kept the columns that the user wants back as text
 *
 * @param known the model's schema if the rows were read for one, and otherwise a schema without fields
 */
public record Sheet(Reading reading, Cells lines, List<TypedColumn> columns, List<Cells> kept, Schema.Named known)
        implements Origin {
    /** Starting threads pays from about this many cells. */
    private static final long PARALLEL_CELLS = 100_000;

    public String source() {
        return reading.source();
    }

    public NumberStyle style() {
        return reading.style();
    }

    boolean fillsGaps() {
        return reading.fillsGaps();
    }

    @Override
    public @Nullable ColumnType labelType() {
        return reading.labelType();
    }

    @Override
    public Map<String, CellType> keptTypes() {
        return reading.keptTypes();
    }

    /** Settles the type of each column. */
    public Sheet settled() {
        return with(lines, inParallel(columns, j -> columns.get(j).settle(style())), kept);
    }

    /** Returns the cells as releases 1.0 and 1.1 took them. */
    Sheet early() {
        return new Sheet(
                reading,
                lines,
                columns.stream().map(column -> column.early(style())).toList(),
                kept,
                new Schema.Named(known.fields(), known.label(), known.table().withEarlyRules()));
    }

    /** Encodes one text, unless the options refuse it. */
    void encode(Field field, String text, int first, FeatureValues values) {
        if (!fillsGaps()
                && (field.type() == ColumnType.NUMBER || field.type() == ColumnType.DATE)
                && Missing.isValue(text)) {
            throw NumberField.refusalOfGap(text);
        }
        if (reading.refusesUnseen() && field.type() == ColumnType.CATEGORY && field.isUnseen(text, style())) {
            throw new CellFault(Faults.quote(text) + " was not seen in training");
        }
        field.encode(text, style(), first, values);
    }

    @Override
    public Sheet select(int[] rows) {
        UnaryOperator<Cells> selector = lines.selector(rows);
        return with(
                selector.apply(lines),
                columns.stream()
                        .map(column -> column.withCells(selector.apply(column.cells())))
                        .toList(),
                kept.stream().map(selector).toList());
    }

    @Override
    public Schema.Named learn() {
        return learn(remark -> {});
    }

    /** Learns the features, and passes on what a user should be told. */
    public Schema.Named learn(Consumer<String> remarks) {
        return known.fields().isEmpty() ? Learner.learn(this, remarks) : known;
    }

    @Override
    public Matrix encode(Schema.Named schema) {
        NameIndex names = new NameIndex(
                columns.stream().map(column -> column.cells().name()).toList());
        List<Field> fields = schema.fields();
        List<TypedColumn> used =
                fields.stream().map(field -> column(names, field.name())).toList();
        int[] firsts = new int[fields.size()];
        Arrays.setAll(
                firsts, j -> j == 0 ? 0 : firsts[j - 1] + fields.get(j - 1).width());
        EncodedColumn[] encoded = inParallel(used, j -> new EncodedColumn(this, used.get(j), fields.get(j), firsts[j]))
                .toArray(EncodedColumn[]::new);
        try (Workers workers = workers()) {
            Matrices.RowSource rows = (row, features, values) -> {
                int count = 0;
                for (EncodedColumn column : encoded) {
                    count = column.copy(row, features, values, count);
                }
                return count;
            };
            return reading.isReadOnce()
                    ? Matrices.compressed(lines.rows(), schema.columns(), workers, rows)
                    : Matrices.of(lines.rows(), schema.columns(), workers, rows);
        }
    }

    private TypedColumn column(NameIndex names, String name) {
        int found = names.find(name);
        if (found < 0) {
            throw new BadInputException(source() + ": the model's column " + Faults.quote(name) + " is missing");
        }
        return columns.get(found);
    }

    @Override
    public long[] hashes() {
        long[] hashes = new long[lines.rows()];
        for (TypedColumn column : columns) {
            Cells cells = column.cells();
            int[] ofCode = IntStream.range(0, cells.codes())
                    .map(code -> cells.text(code).hashCode())
                    .toArray();
            for (int row = 0; row < hashes.length; row++) {
                double cell = cells.cell(row);
                hashes[row] += Seeds.mix(
                        cells.name().hashCode(),
                        Cells.isText(cell) ? ofCode[Cells.code(cell)] : Double.doubleToLongBits(cell));
            }
        }
        return hashes;
    }

    /** Names a row in messages. */
    public String place(int row) {
        return reading.places().apply((long) lines.cell(row));
    }

    @Override
    public Map<String, List<String>> keptColumns() {
        Map<String, List<String>> texts = new LinkedHashMap<>();
        kept.forEach(cells -> texts.put(
                cells.name(),
                IntStream.range(0, cells.rows()).mapToObj(cells::spelling).toList()));
        return texts;
    }

    /** Places a fault at the first cell that has a code. */
    public BadInputException refusal(Cells cells, int code, CellFault fault) {
        return Faults.badRow(Faults.place(place(cells.firstRow(code)), cells.name()) + ": " + fault.getMessage());
    }

    /** Works on several columns at once. Of several refusals the first column's is thrown, whichever thread is first. */
    <T> List<T> inParallel(List<TypedColumn> chosen, IntFunction<T> work) {
        int count = chosen.size();
        // The columns with the most texts take longest, so they start first.
        List<Integer> order = IntStream.range(0, count)
                .boxed()
                .sorted(Comparator.comparingInt(j -> -chosen.get(j).cells().codes()))
                .toList();
        AtomicReferenceArray<T> results = new AtomicReferenceArray<>(count);
        Map<Integer, BadInputException> refusals = new ConcurrentHashMap<>();
        try (Workers workers = workers()) {
            workers.run(count, (task, worker) -> {
                int j = order.get(task);
                try {
                    results.set(j, work.apply(j));
                } catch (BadInputException e) {
                    refusals.put(j, e);
                }
            });
        }
        if (!refusals.isEmpty()) {
            throw Collections.min(refusals.entrySet(), Map.Entry.comparingByKey())
                    .getValue();
        }
        return IntStream.range(0, count).mapToObj(results::get).toList();
    }

    /** The work on a column takes a few numbers for each row. */
    private Workers workers() {
        long fitting = Spill.heap() / (96L * lines.rows() + 1);
        return new Workers(
                (long) lines.rows() * columns.size() < PARALLEL_CELLS
                        ? 1
                        : (int) Math.max(1, Math.min(reading.threads(), fitting)));
    }

    private Sheet with(Cells otherLines, List<TypedColumn> otherColumns, List<Cells> otherKept) {
        return new Sheet(reading, otherLines, otherColumns, otherKept, known);
    }
}
