package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.DateOrder;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NumberStyle;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A column with what its spelling shows: numbers, dates or text. Like the separator, that is settled on the whole file, so
 * that any part of a file that could be read can be trained on.
 *
 * @param cells the cells, which are all texts unless the type is {@code NUMBER}
 * @param type the type; null for text that may turn out to be categories, words or an identifier
 * @param wanted whether the user asked for the column, so that it is not left out as an identifier
 * @param order how its dates are written, where that matters and is known
 */
public record TypedColumn(
        Cells cells,
        @Nullable ColumnType type,
        boolean wanted,
        @Nullable DateOrder order) {
    /** Beyond this many distinct texts, evenly spaced ones stand for the others. */
    private static final int SAMPLE = 1000;

    /** Returns a column of the given type, or of the one that its cells show. */
    TypedColumn settle(Sheet sheet) {
        ColumnType settled = type != null ? type : guess();
        if (settled == ColumnType.NUMBER) {
            requireNumbers(sheet);
            return new TypedColumn(cells, settled, wanted, null);
        }
        Cells texts = cells.asText();
        DateOrder shown = settled != ColumnType.DATE ? null : order != null ? order : DateField.shownOrder(texts);
        return new TypedColumn(texts, settled, wanted, shown);
    }

    TypedColumn withCells(Cells other) {
        return new TypedColumn(other, type, wanted, order);
    }

    private @Nullable ColumnType guess() {
        int[] counts = cells.counts();
        int step = counts.length / SAMPLE + 1;
        double numbers = cells.rows() - Arrays.stream(counts).sum();
        double words = 0;
        double dates = 0;
        int distinctWords = 0;
        for (int code = 0; code < counts.length; code++) {
            // A common text, such as the empty one, is always looked at, and stands for itself alone.
            boolean common = step == 1 || counts[code] > cells.rows() / SAMPLE;
            if (!common && code % step != 0) {
                continue;
            }
            String text = cells.text(code);
            double rows = Missing.isValue(text) ? 0 : (double) counts[code] * (common ? 1 : step);
            if (NumberStyle.looksNumeric(text) || Decimals.isNonFinite(text)) {
                numbers += rows;
            } else if (rows > 0) {
                words += rows;
                distinctWords += common ? 1 : step;
                dates += new DateText(text).isValid() ? rows : 0;
            }
        }
        if (dates > 0.9 * (numbers + words)) {
            return ColumnType.DATE;
        }
        if (numbers + words == 0) {
            // Nothing but marks such as None and Unknown, which then are categories.
            return IntStream.range(0, counts.length).allMatch(code -> Missing.isLabel(cells.text(code)))
                    ? ColumnType.NUMBER
                    : null;
        }
        return words > numbers || holdsCodes(words / (numbers + words), words, distinctWords)
                ? null
                : ColumnType.NUMBER;
    }

    /**
     * Tells codes, many of them numbers and many not, from measurements with slips. The words must be many and various, as
     * with tickets and diagnoses, or be common in a column of few values, such as 0, 1, 2 and 3+.
     */
    private boolean holdsCodes(double share, double words, int distinctWords) {
        if (distinctWords >= 20 && share >= 0.005) {
            return true;
        }
        return share >= 0.05
                && words >= 5
                && (distinctWords >= 5
                        || IntStream.range(0, cells.rows())
                                        .mapToDouble(cells::cell)
                                        .distinct()
                                        .limit(20)
                                        .count()
                                < 20);
    }

    private void requireNumbers(Sheet sheet) {
        String unit = null;
        for (int code = 0; code < cells.codes(); code++) {
            String text = cells.text(code);
            try {
                NumberField.parse(text, sheet.style());
            } catch (CellFault fault) {
                throw sheet.refusal(
                        cells,
                        code,
                        new CellFault(fault.getMessage()
                                + (type != null
                                        ? ""
                                        : ". If the column holds categories, name it with ReadOptions.withTextColumns")
                                + (type != null ? ". If" : "; if")
                                + " this marks a missing value, name it with ReadOptions.withMissingMarks"));
            }
            String own = NumberStyle.unit(text);
            unit = unit == null && !own.isEmpty() ? own : unit;
            if (!own.isEmpty() && !own.equals(unit)) {
                throw sheet.refusal(
                        cells,
                        code,
                        new CellFault(Faults.quote(text) + " is not in " + unit + ", as earlier amounts are"));
            }
        }
    }
}
