package dev.surestep.models.internal.read.table;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Amount;
import dev.surestep.models.internal.data.BadRows;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.LabelColumn;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.features.Profile;
import dev.surestep.models.internal.features.Sheet;
import dev.surestep.models.internal.read.input.ReadPlan;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the label column of a table, and tells a missing label from a class. */
final class TableLabels {
    /** Up to this many amounts such as 5% or $10 are classes, spelt as they are. */
    private static final int FEW_AMOUNTS = 20;

    private final Sheet sheet;
    private final ReadPlan plan;
    private final @Nullable Cells cells;

    /** Each code's text, which is empty if it is missing or unused, and its number or NaN. */
    private final String[] texts;

    private final double[] values;

    /** Takes the column, which is null if the table has none. */
    TableLabels(Sheet sheet, ReadPlan plan, @Nullable Cells cells) {
        this.sheet = sheet;
        this.plan = plan;
        this.cells = cells;
        texts = cells == null
                ? new String[0]
                : IntStream.range(0, cells.codes())
                        .mapToObj(code -> cells.counts()[code] > 0 ? cells.text(code) : "")
                        .toArray(String[]::new);
        boolean amounts = plan.schema != null
                ? plan.classes.isEmpty()
                : texts.length > FEW_AMOUNTS || sheet.labelType() == ColumnType.NUMBER;
        String unit = amounts && cells != null ? unit(cells) : "";
        values = Arrays.stream(texts)
                .mapToDouble(text -> amounts
                        ? Amount.parse(text, sheet.style(), unit)
                        : sheet.style().parse(text))
                .toArray();
        blankMissing();
    }

    private String unit(Cells column) {
        Profile profile = new Profile(column, sheet.style());
        return sheet.labelType() != ColumnType.CATEGORY && profile.holdsAmounts() && !Amount.isSign(profile.unit())
                ? profile.unit()
                : "";
    }

    Labels read() {
        int rows = sheet.lines().rows();
        LabelColumn labels = new LabelColumn(rows);
        for (int row = 0; row < rows; row++) {
            int at = row;
            Supplier<String> place = () -> place(at);
            if (cells == null) {
                labels.add("", Double.NaN, place);
            } else if (Cells.isText(cells.cell(row))) {
                int code = Cells.code(cells.cell(row));
                // A row is predicted whatever its label.
                boolean isSkipped = plan.skipsBadRows
                        && plan.schema != null
                        && plan.classes.isEmpty()
                        && !Double.isFinite(values[code]);
                labels.add(isSkipped ? "" : texts[code], isSkipped ? Double.NaN : values[code], place);
            } else if (labels.addNumber(cells.cell(row))) {
                labels.spell(cells.spelling(row));
            }
        }
        if (plan.schema == null && sheet.labelType() != ColumnType.CATEGORY) {
            labels.checkWords(sheet.source());
            warnOfMarks();
        }
        return labels.finish();
    }

    private String place(int row) {
        return Faults.place(sheet.place(row), sheet.known().label());
    }

    /** Adds the rows of training whose label is a slip among numbers: a word that occurs once, or any among many numbers. */
    void addBadRows(BadRows bad) {
        if (cells == null || plan.schema != null || sheet.labelType() == ColumnType.CATEGORY) {
            return;
        }
        Cells column = cells;
        boolean areQuantities = Arrays.stream(values).filter(Double::isFinite).count() > FEW_AMOUNTS
                || Arrays.stream(column.counts()).sum() < column.rows() / 2;
        BitSet rows = new BitSet();
        column.mark(
                code -> !texts[code].isEmpty()
                        && !Double.isFinite(values[code])
                        && (areQuantities || column.counts()[code] == 1),
                rows);
        if (rows.cardinality() <= column.rows() / 10
                && (areQuantities || Arrays.stream(values).anyMatch(Double::isFinite))) {
            bad.add(
                    rows,
                    row -> place(row) + ": the label " + Faults.quote(column.spelling(row))
                            + " is not a finite number");
        }
    }

    /** A mark such as NA is a class only where the user, the file or the model says so. */
    private void blankMissing() {
        boolean numeric = (Arrays.stream(values).filter(Double::isFinite).count() > 1
                        || (cells != null && Arrays.stream(cells.counts()).sum() < cells.rows()))
                && IntStream.range(0, texts.length)
                        .allMatch(code -> !Double.isNaN(values[code]) || Missing.isValue(texts[code]));
        for (int code = 0; code < texts.length && sheet.labelType() != ColumnType.CATEGORY; code++) {
            if ((numeric ? Missing.isValue(texts[code]) : Missing.isLabel(texts[code]))
                    && !plan.classes.contains(texts[code])) {
                texts[code] = "";
            }
        }
    }

    /** Among words, NA may be North America. */
    private void warnOfMarks() {
        boolean areWords =
                IntStream.range(0, texts.length).anyMatch(code -> !texts[code].isEmpty() && Double.isNaN(values[code]));
        for (int code = 0; cells != null && areWords && code < texts.length; code++) {
            if (texts[code].isEmpty() && !cells.text(code).isEmpty() && cells.counts()[code] > cells.rows() / 50) {
                Faults.log()
                        .warn(
                                "{}: the label {}, in {}, is taken as missing; {} makes it a class",
                                sheet.source(),
                                Faults.quote(cells.text(code)),
                                Faults.rows(cells.counts()[code]),
                                Hint.type(cells.name(), ColumnType.CATEGORY));
            }
        }
    }
}
