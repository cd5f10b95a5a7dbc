package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.storage.Spill;

/**
 * A column under a field. Each distinct text is encoded by the same call that encodes the cell of a single row: once, unless the
 * heap has no room for the results.
 */
final class EncodedColumn {
    private final Cells cells;
    private final Field field;
    private final NumberStyle style;
    private final int first;

    /** The features of the text with code c lie from {@code starts[c]} to {@code starts[c + 1]}, for as many codes as are kept. */
    private final int[] starts;

    private final FeatureValues encoded = new FeatureValues();
    private int kept;

    /** Encodes a column whose features are numbered from {@code first}. */
    EncodedColumn(Sheet sheet, TypedColumn column, Field learnt, int first) {
        this.first = first;
        cells = learnt.type() == ColumnType.NUMBER
                ? column.cells()
                : column.cells().asText();
        field = column.reading(learnt);
        style = sheet.style();
        long room = Spill.heap() / 256;
        int[] counts = cells.counts();
        starts = new int[(int) Math.min(room, counts.length) + 1];
        for (int code = 0; code < counts.length; code++) {
            boolean keeps = code < room && encoded.size() < room;
            try {
                if (counts[code] > 0) {
                    sheet.encode(field, cells.text(code), first, keeps ? encoded : new FeatureValues());
                }
            } catch (CellFault fault) {
                throw sheet.refusal(cells, code, fault);
            }
            if (keeps) {
                starts[++kept] = encoded.size();
            }
        }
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
        if (code < kept) {
            return encoded.copy(starts[code], starts[code + 1], features, values, count);
        }
        FeatureValues own = new FeatureValues();
        field.encode(cells.text(code), style, first, own);
        return own.copy(0, own.size(), features, values, count);
    }
}
