package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Missing;
import org.jspecify.annotations.Nullable;

/** A column under a field. Each distinct text is encoded once, by the same call that encodes the cell of a single row. */
final class EncodedColumn {
    private final Cells cells;
    private final int first;

    /** The features of the text with code c lie from {@code starts[c]} to {@code starts[c + 1]}. */
    private final int[] starts;

    private final FeatureValues encoded = new FeatureValues();

    /** Encodes a column whose features are numbered from {@code first}. */
    EncodedColumn(Sheet sheet, TypedColumn column, Field learnt, int first) {
        this.first = first;
        cells = learnt.type() == ColumnType.NUMBER
                ? column.cells()
                : column.cells().asText();
        Field field = learnt instanceof DateField dates ? dates.withOrder(order(column, dates)) : learnt;
        boolean refusesGaps =
                !sheet.fillsGaps() && (field.type() == ColumnType.NUMBER || field.type() == ColumnType.DATE);
        int[] counts = cells.counts();
        starts = new int[counts.length + 1];
        for (int code = 0; code < counts.length; code++) {
            try {
                if (counts[code] > 0) {
                    String text = cells.text(code);
                    if (refusesGaps && Missing.isValue(text)) {
                        throw NumberField.refusalOfGap(text);
                    }
                    field.encode(text, sheet.style(), first, encoded);
                }
            } catch (CellFault fault) {
                throw sheet.refusal(cells, code, fault);
            }
            starts[code + 1] = encoded.size();
        }
    }

    private @Nullable DateOrder order(TypedColumn column, DateField learnt) {
        return column.order() != null
                ? column.order()
                : learnt.order() != null ? learnt.order() : DateField.shownOrder(cells);
    }

    /** Puts a row's features after the {@code count} that the arrays hold, and returns the new count. */
    int copy(int row, int[] features, double[] values, int count) {
        double cell = cells.cell(row);
        if (!Cells.isText(cell)) {
            features[count] = first;
            values[count] = cell;
            return cell == 0 ? count : count + 1;
        }
        int code = Cells.code(cell);
        int next = count;
        for (int at = starts[code]; at < starts[code + 1]; at++) {
            features[next] = encoded.feature(at);
            values[next++] = encoded.value(at);
        }
        return next;
    }
}
