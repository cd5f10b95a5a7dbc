package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Amount;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.TextRows.Row;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.LongFunction;

/** Works out a table's decimal mark from cells that can be read only one way, such as 0,5 or 1,234.5. */
final class DecimalMarks {
    private DecimalMarks() {}

    /** Where the sample does not show the mark, that of a model's training table holds. */
    static NumberStyle style(List<Row> sample, char separator, LongFunction<String> places, ReadPlan plan) {
        if (plan.decimalMark != null) {
            return new NumberStyle(plan.decimalMark, true);
        }
        int points = 0;
        int commas = 0;
        String ambiguous = null;
        for (Row row : sample) {
            for (String cell : row.cells()) {
                if (cell.indexOf('.') < 0 && cell.indexOf(',') < 0) {
                    continue;
                }
                double withPoint = new NumberStyle('.', true).parseAmount(cell);
                double withComma = new NumberStyle(',', true).parseAmount(cell);
                boolean english = !Double.isNaN(withPoint)
                        && Set.of("$", "\u00a3").contains(NumberStyle.unit(cell))
                        && separator != ';';
                points += english || (Double.isNaN(withComma) && !Double.isNaN(withPoint)) ? 1 : 0;
                commas += Double.isNaN(withPoint) && !Double.isNaN(withComma) ? 1 : 0;
                // Only where semicolons hint at a decimal comma is 1.234 in doubt.
                if (ambiguous == null
                        && Math.abs(withPoint - withComma) > 0
                        && (cell.contains(",") || separator == ';')) {
                    ambiguous = places.apply(row.line()) + ": " + Faults.quote(cell);
                }
            }
        }
        if (points + commas == 0 && ambiguous != null) {
            if (plan.schema instanceof Schema.Named model && model.table().decimalMark() != 0) {
                return new NumberStyle(model.table().decimalMark(), true);
            }
            throw new BadInputException(ambiguous
                    + " may have a decimal mark or group thousands; say"
                    + " which with " + Hint.DECIMAL_POINT + " or " + Hint.DECIMAL_COMMA);
        }
        return points + commas > 0 ? new NumberStyle(commas > points ? ',' : '.', true) : ofAmounts(sample, separator);
    }

    /** Numbers with a unit decide only where no others do. Among them 1,234 groups thousands, unless semicolons hint at a decimal comma. */
    private static NumberStyle ofAmounts(List<Row> sample, char separator) {
        int points = 0;
        int commas = 0;
        int either = 0;
        for (String cell : sample.stream()
                .flatMap(row -> Arrays.stream(row.cells()))
                .filter(cell -> cell.contains(",") || cell.contains("."))
                .limit(1000)
                .toList()) {
            Amount withPoint = Amount.of(cell, new NumberStyle('.', true));
            Amount withComma = Amount.of(cell, new NumberStyle(',', true));
            points += withPoint != null && withComma == null ? 1 : 0;
            commas += withPoint == null && withComma != null ? 1 : 0;
            either += withPoint != null && withComma != null && !withPoint.equals(withComma) ? 1 : 0;
        }
        return new NumberStyle(
                commas > points || (points == 0 && either > 0 && separator == ';') ? ',' : '.',
                points + commas + either > 0);
    }
}
