package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The label of each row. Whether they are classes or targets is decided when they are used.
 *
 * @param values each row's number or, if any label is a word, a code for its text; a table's missing label is NaN
 * @param spellings how each value was first spelt; it covers every value, unless they are numbers too many to be classes
 * @param firstWord null if all labels are numbers, and otherwise the first that is not, as {@code FILE, line 3: the
 *     label 'yes'}
 * @param firstMissing null if every row has a label, and otherwise the first place without, as {@code FILE, line 3}
 * @param oneHotColumns the number of columns that the labels were given in, if they were one-hot; otherwise 0
 */
public record Labels(
        double[] values,
        Map<Double, String> spellings,
        @Nullable String firstWord,
        @Nullable String firstMissing,
        int oneHotColumns) {
    public Labels(
            double[] values, Map<Double, String> spellings, @Nullable String firstWord, @Nullable String firstMissing) {
        this(values, spellings, firstWord, firstMissing, 0);
    }

    public static Labels ofNumbers(double[] numbers) {
        double[] values = new double[numbers.length];
        for (int row = 0; row < values.length; row++) {
            if (!Double.isFinite(numbers[row])) {
                throw new BadInputException("labels, row " + row + ": " + numbers[row] + " is not a finite number");
            }
            // Adding zero turns −0 into 0.
            values[row] = numbers[row] + 0.0;
        }
        return new Labels(values, Map.of(), null, null);
    }

    /** Returns labels from their texts; {@code place} names a row in errors. An empty text is a missing label. */
    public static Labels ofTexts(List<String> texts, IntFunction<String> place) {
        LabelColumn column = new LabelColumn(texts.size());
        for (int row = 0; row < texts.size(); row++) {
            int at = row;
            column.add(texts.get(row), number(texts.get(row)), () -> place.apply(at));
        }
        return column.finish();
    }

    /** Returns the finite decimal number that a label spells, or NaN. */
    public static double number(String label) {
        double value = Decimals.parse(label, '.');
        return Double.isFinite(value) ? value : Double.NaN;
    }

    /** Returns the labels as regression targets. */
    public double[] targets() {
        requirePresent();
        if (firstWord != null) {
            throw new BadInputException(firstWord + " is not a number, which regression needs");
        }
        if (oneHotColumns > 0) {
            throw new BadInputException("labels: they are " + oneHotColumns
                    + " one-hot columns, which stand for classes, but regression needs one column of numbers");
        }
        return values;
    }

    /** Returns the distinct labels as spelt: numbers in order of size, words in alphabetical order. */
    public List<String> classes(String source) {
        requirePresent();
        Stream<String> spelt = Arrays.stream(distinct(source)).mapToObj(this::spelling);
        List<String> classes = (firstWord == null ? spelt : spelt.sorted()).toList();
        for (int column = 0; column < oneHotColumns; column++) {
            if (column == classes.size() || number(classes.get(column)) != column) {
                throw new BadInputException(source + ": no row has class " + column + " of the " + oneHotColumns
                        + " one-hot columns, so the model's probabilities would not match them; remove that column");
            }
        }
        return classes;
    }

    /** Returns each row's label as spelt. */
    public String[] texts() {
        requirePresent();
        return Arrays.stream(values).mapToObj(this::spelling).toArray(String[]::new);
    }

    /** Some test files end each row with a full stop, which is then no part of the label. */
    private static int position(Map<Object, Integer> positions, String text) {
        int found = positions.getOrDefault(text, positions.getOrDefault(number(text), -1));
        found = found < 0 && Values.truth(text) >= 0 ? positions.getOrDefault(Values.truth(text) == 1, -1) : found;
        return found < 0 && text.endsWith(".")
                ? positions.getOrDefault(text.substring(0, text.length() - 1), -1)
                : found;
    }

    /** Returns each row's position in {@code classes}, or −1. Numbers, and true and false, match however they are spelt. */
    public double[] encode(List<String> classes, String source) {
        requirePresent();
        Map<Object, Integer> positions = new HashMap<>();
        for (int position = 0; position < classes.size(); position++) {
            positions.put(classes.get(position), position);
            positions.putIfAbsent(number(classes.get(position)), position);
        }
        positions.remove(Double.NaN);
        if (classes.size() == 2 && Values.truth(classes.get(0)) + Values.truth(classes.get(1)) == 1) {
            classes.forEach(name -> positions.put(Values.truth(name) == 1, classes.indexOf(name)));
        }
        double[] distinct = distinct(source);
        double[] found = Arrays.stream(distinct)
                .mapToObj(this::spelling)
                .mapToDouble(text -> position(positions, text))
                .toArray();
        double[] codes = new double[values.length];
        for (int row = 0; row < codes.length; row++) {
            codes[row] = found.length == 2
                    ? found[values[row] == distinct[0] ? 0 : 1]
                    : found[Arrays.binarySearch(distinct, values[row])];
        }
        return codes;
    }

    public String spelling(double value) {
        String spelt = spellings.get(value);
        return spelt != null ? spelt : Text.number(value);
    }

    public Labels select(int[] rows) {
        return new Labels(
                Arrays.stream(rows).mapToDouble(row -> values[row]).toArray(),
                spellings,
                firstWord,
                firstMissing,
                oneHotColumns);
    }

    private double[] distinct(String source) {
        double[] sorted = Arrays.copyOf(values, Math.min(1, values.length));
        for (double value : values) {
            // With two classes the first test always holds, so the processor predicts it.
            if (Math.min(Math.abs(value - sorted[0]), Math.abs(value - sorted[sorted.length - 1])) == 0
                    || Arrays.binarySearch(sorted, value) >= 0) {
                continue;
            }
            if (sorted.length == Limits.CLASSES) {
                throw new BadInputException(Text.format(
                        "%s: there are more than %,d classes, which is the limit. To predict a number, use the squared loss",
                        source, Limits.CLASSES));
            }
            int at = -1 - Arrays.binarySearch(sorted, value);
            sorted = Arrays.copyOf(sorted, sorted.length + 1);
            System.arraycopy(sorted, at, sorted, at + 1, sorted.length - 1 - at);
            sorted[at] = value;
        }
        return sorted;
    }

    private void requirePresent() {
        if (firstMissing != null) {
            throw new BadInputException(firstMissing + ": the row has no label");
        }
    }
}
