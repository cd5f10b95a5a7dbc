package dev.surestep.models.internal.read;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.LabelColumn;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.features.Sheet;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the label column of a table, and tells a missing label from a class. */
final class TableLabels {
    /** Up to this many amounts such as 5% or $10 are classes, spelt as they are. */
    private static final int FEW_AMOUNTS = 20;

    private final Sheet sheet;
    private final ReadPlan plan;

    TableLabels(Sheet sheet, ReadPlan plan) {
        this.sheet = sheet;
        this.plan = plan;
    }

    /** Reads the column, which is null if the table has none. */
    Labels read(@Nullable Cells cells) {
        int rows = sheet.lines().rows();
        String[] texts = cells == null
                ? new String[0]
                : IntStream.range(0, cells.codes()).mapToObj(cells::text).toArray(String[]::new);
        boolean amounts = plan.schema != null
                ? plan.classes.isEmpty()
                : texts.length > FEW_AMOUNTS || sheet.labelType() == ColumnType.NUMBER;
        double[] values = Arrays.stream(texts)
                .mapToDouble(amounts ? sheet.style()::parseAmount : sheet.style()::parse)
                .toArray();
        blankMissing(texts, values);
        LabelColumn labels = new LabelColumn(rows);
        for (int row = 0; row < rows; row++) {
            int at = row;
            Supplier<String> place =
                    () -> Faults.place(sheet.place(at), sheet.known().label());
            if (cells == null) {
                labels.add("", Double.NaN, place);
            } else if (Cells.isText(cells.cell(row))) {
                labels.add(texts[Cells.code(cells.cell(row))], values[Cells.code(cells.cell(row))], place);
            } else if (labels.addNumber(cells.cell(row))) {
                labels.spell(cells.spelling(row));
            }
        }
        if (plan.schema == null && sheet.labelType() != ColumnType.CATEGORY) {
            labels.checkWords(sheet.source());
        }
        return labels.finish();
    }

    /** A mark such as NA is a class only where the user, the file or the model says so. */
    private void blankMissing(String[] texts, double[] values) {
        boolean numeric = Arrays.stream(values).filter(Double::isFinite).count() > 1
                && IntStream.range(0, texts.length)
                        .allMatch(code -> !Double.isNaN(values[code]) || Missing.isValue(texts[code]));
        for (int code = 0; code < texts.length && sheet.labelType() != ColumnType.CATEGORY; code++) {
            if ((numeric ? Missing.isValue(texts[code]) : Missing.isLabel(texts[code]))
                    && !plan.classes.contains(texts[code])) {
                texts[code] = "";
            }
        }
    }
}
