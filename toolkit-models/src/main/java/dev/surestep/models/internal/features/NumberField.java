package dev.surestep.models.internal.features;

import dev.surestep.core.internal.Archive;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Amount;
import dev.surestep.models.internal.data.Carryover;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Numbers;
import dev.surestep.models.internal.data.Values;
import dev.surestep.models.internal.data.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A column of numbers.
 *
 * @param name the column's name
 * @param fill what stands in for a missing number; NaN if one is refused
 * @param marksGaps whether a second feature tells that the number was missing
 * @param unit the currency or unit that a cell may name; see {@link Amount}
 */
public record NumberField(String name, double fill, boolean marksGaps, String unit) implements Field {
    /** A column in which every cell must be a number. */
    public NumberField(String name) {
        this(name, Double.NaN, false, "");
    }

    /** Returns a cell's number, or NaN if it is missing. */
    public static double parse(String cell, NumberStyle style, String unit) {
        double value = Amount.parse(cell, style, unit);
        if (Double.isFinite(value) || Missing.isValue(cell)) {
            return value;
        }
        if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
            return Values.truth(cell);
        }
        boolean hasOtherUnit = !unit.isEmpty() && Amount.of(cell, style) != null;
        throw new CellFault(Faults.quote(cell) + " "
                + (hasOtherUnit
                        ? "is not in " + unit + ", as earlier amounts are"
                        : Numbers.whyNot(cell, style.mark())));
    }

    /** Returns the numbers that are not missing, in the order of the rows. */
    static double[] present(TypedColumn column, NumberStyle style) {
        Cells cells = column.cells();
        int[] counts = cells.counts();
        double[] ofCode = IntStream.range(0, cells.codes())
                .mapToDouble(code -> counts[code] == 0 ? Double.NaN : parse(cells.text(code), style, column.unit()))
                .toArray();
        double[] numbers = new double[cells.rows()];
        int count = 0;
        for (int row = 0; row < numbers.length; row++) {
            double cell = cells.cell(row);
            numbers[count] = Cells.isText(cell) ? ofCode[Cells.code(cell)] : cell;
            count += Double.isNaN(numbers[count]) ? 0 : 1;
        }
        return count == numbers.length ? numbers : Arrays.copyOf(numbers, count);
    }

    /** Learns from the numbers present in some rows, which it reorders. */
    static NumberField learn(String name, double[] present, int rows, String unit) {
        double upper = select(present, present.length / 2);
        double lower = present.length % 2 == 1
                ? upper
                : Arrays.stream(present, 0, present.length / 2).max().orElse(upper);
        return new NumberField(name, lower / 2 + upper / 2, present.length < rows, unit);
    }

    /** Hoare's selection: puts the value of some rank in its place, with none larger before it. */
    private static double select(double[] values, int rank) {
        SplittableRandom pivots = new SplittableRandom(0);
        for (int from = 0, to = values.length - 1; from < to; ) {
            double pivot = values[pivots.nextInt(from, to + 1)];
            int left = from;
            int right = to;
            while (left <= right) {
                while (values[left] < pivot) {
                    left++;
                }
                while (values[right] > pivot) {
                    right--;
                }
                if (left <= right) {
                    double moved = values[left];
                    values[left++] = values[right];
                    values[right--] = moved;
                }
            }
            from = right < rank ? left : from;
            to = rank < left ? right : to;
        }
        return values[rank];
    }

    static CellFault refusalOfGap(String cell) {
        return new CellFault((cell.isEmpty() ? "the cell is empty" : Faults.quote(cell) + " marks a missing value")
                + ", and missing values are not filled in: give it a value or remove the row");
    }

    @Override
    public ColumnType type() {
        return ColumnType.NUMBER;
    }

    @Override
    public int width() {
        return marksGaps ? 2 : 1;
    }

    @Override
    public List<String> names() {
        return marksGaps ? List.of(name, name + ":missing") : List.of(name);
    }

    @Override
    public String detail() {
        return Stream.of(
                        unit.isEmpty() || Amount.isSign(unit) ? "" : "in " + unit.replaceAll("[()]", ""),
                        marksGaps ? "gaps filled with " + spell(fill) : "")
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(", "));
    }

    @Override
    public void encode(String cell, NumberStyle style, int first, FeatureValues values) {
        double value = parse(cell, style, unit);
        if (Double.isNaN(value) && Double.isNaN(fill)) {
            throw refusalOfGap(cell);
        }
        values.add(first, Double.isNaN(value) ? fill : value);
        values.add(first + 1, marksGaps && Double.isNaN(value) ? 1 : 0);
    }

    @Override
    public void express(Field earlier, Carryover carryover) {
        Field.super.express(earlier, carryover);
        if (marksGaps && earlier instanceof NumberField old && !Double.isNaN(old.fill)) {
            carryover.add(0, 1, old.fill - fill);
        }
    }

    @Override
    public List<Variable> variables(int first) {
        return List.of(Variable.number(name, name, first, marksGaps ? first + 1 : -1));
    }

    @Override
    public boolean isPlain() {
        return !marksGaps;
    }

    @Override
    public Field withGaps() {
        return new NumberField(name, fill, true, unit);
    }

    @Override
    public void save(Archive archive, int suffix) {
        archive.putTexts("schema.categories" + suffix, List.of());
        if (!unit.isEmpty()) {
            archive.putText("schema.unit" + suffix, unit);
            archive.needVersion(Amount.isSign(unit) ? 1 : 3);
        }
        if (!Double.isNaN(fill)) {
            archive.putNumbers("schema.fill" + suffix, fill, marksGaps ? 1 : 0);
        }
    }

    @Override
    public <V> List<Language.Value<V>> formulas(Language<V> language) {
        return List.of(filled(language, language.number(name), fill, marksGaps));
    }

    /** Where gaps are refused, one leaves the row without a prediction. */
    static <V> Language.Value<V> filled(Language<V> language, V number, double fill, boolean marksGaps) {
        if (Double.isNaN(fill)) {
            language.addProduct(number, new double[0]);
        }
        return new Language.Value<>(
                language.filled(number, Double.isNaN(fill) ? 0 : fill), marksGaps ? language.isMissing(number) : null);
    }
}
