package dev.surestep.models.internal.features;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Seeds;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Origin;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The values of an array in which NaN is a gap. Its columns stand for a model's in order.
 *
 * @param values the values, with their NaNs
 * @param names the name of each column
 */
public record ArrayCells(Matrix values, List<String> names) implements Origin {
    /** Returns a table whose gaps are filled and marked, given one that still has them. */
    public static Table filled(Table withGaps) {
        ArrayCells cells = new ArrayCells(withGaps.matrix(), withGaps.schema().names());
        Schema.Named schema = cells.learn();
        return withGaps.withColumns(cells.encode(schema), schema).withOrigin(cells);
    }

    /** Returns a table of these cells as it was before its gaps were filled. */
    public Table withGaps(Table table) {
        return table.withColumns(values, new Schema.Positional(names.size())).withOrigin(null);
    }

    /** Tells whether a model takes rows of so many values, each for one of its columns. */
    public static boolean suit(Schema model, int columns) {
        return model instanceof Schema.Named named
                && named.fields().size() == columns
                && named.fields().stream().allMatch(NumberField.class::isInstance);
    }

    /** Returns rows that came from arrays with a model's features, and any others as they are. */
    public static Table forModel(Table table, Schema model) {
        if (table.origin() instanceof ArrayCells cells && !suit(model, cells.names.size())) {
            throw new BadInputException(table.source() + ": NaN is a gap only for a model whose " + cells.names.size()
                    + " columns were trained with gaps or read from a table");
        }
        boolean lacksMarks = table.schema() instanceof Schema.Positional
                && table.matrix().columns() != model.columns()
                && suit(model, table.matrix().columns());
        return lacksMarks
                ? table.withOrigin(new ArrayCells(table.matrix(), table.schema().names()))
                : table;
    }

    /** Returns one row's features, for a model that it {@link #suit suits}. */
    public static double[] features(Schema.Named model, double[] row) {
        double[] features = new double[model.columns()];
        for (int j = 0, at = 0; j < row.length; at += model.fields().get(j++).width()) {
            NumberField field = (NumberField) model.fields().get(j);
            features[at] = Double.isNaN(row[j]) ? field.fill() : row[j];
            if (field.marksGaps()) {
                features[at + 1] = Double.isNaN(row[j]) ? 1 : 0;
            }
        }
        return features;
    }

    @Override
    public Origin select(int[] rows) {
        return new ArrayCells(values.select(rows), names);
    }

    @Override
    public Schema.Named learn() {
        List<Field> fields = new ArrayList<>();
        for (String name : names) {
            int column = fields.size();
            double[] present = IntStream.range(0, values.rows())
                    .mapToDouble(row -> values.get(row, column))
                    .filter(value -> !Double.isNaN(value))
                    .toArray();
            fields.add(
                    present.length == 0
                            ? new NumberField(name, 0, true, "")
                            : NumberField.learn(name, present, values.rows(), ""));
        }
        return new Schema.Named(fields, names.contains("label") ? "label_" : "label");
    }

    @Override
    public Matrix encode(Schema.Named schema) {
        return Matrices.of(values.rows(), schema.columns(), (row, columns, cells) -> {
            double[] features = features(schema, row(row, columns, cells));
            int count = 0;
            for (int j = 0; j < features.length; j++) {
                if (Double.isNaN(features[j])) {
                    throw new BadInputException("data, row " + row + ": the model has no value to fill a gap with");
                }
                columns[count] = j;
                cells[count] = features[j];
                count += features[j] != 0 ? 1 : 0;
            }
            return count;
        });
    }

    private double[] row(int row, int[] columns, double[] cells) {
        double[] all = new double[names.size()];
        for (int e = values.copyRow(row, columns, cells) - 1; e >= 0; e--) {
            all[columns[e]] = cells[e];
        }
        return all;
    }

    @Override
    public long[] hashes() {
        int[] columns = new int[names.size()];
        double[] cells = new double[columns.length];
        return IntStream.range(0, values.rows())
                .mapToLong(row -> Arrays.stream(row(row, columns, cells))
                        .mapToLong(Double::doubleToLongBits)
                        .reduce(0, Seeds::mix))
                .toArray();
    }

    @Override
    public Map<String, List<String>> keptColumns() {
        return Map.of();
    }

    @Override
    public Map<String, CellType> keptTypes() {
        return Map.of();
    }

    @Override
    public @Nullable ColumnType labelType() {
        return null;
    }
}
