package dev.surestep.models.internal.features;

import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Amount;
import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Dimension;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.NumberStyle;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the cells of a column look like, in rows. It is all that {@link Guesses} go by. */
public final class Profile {
    /** Beyond this many distinct texts or rows, evenly spaced ones stand for the others. */
    private static final int SAMPLE = 1000;

    final Cells cells;
    final List<String> heading;

    /** The cells that are numbers in any style, and those that are anything else but gaps. */
    double numbers;

    double words;
    int distinctWords;

    /** Of the words: dates in a usual spelling, and in any. */
    double plainDates;

    double dates;

    /** Of the numbers: those with zeros in front. */
    double padded;

    boolean hasBrackets;

    /** The cells that are amounts in each unit, and that convert within each dimension. */
    final Map<String, Double> units = new TreeMap<>();

    private final Map<Dimension, Double> dimensions = new EnumMap<>(Dimension.class);

    private double @Nullable [] wholes;

    public Profile(Cells cells, NumberStyle style) {
        this.cells = cells;
        heading = NameIndex.words(cells.name());
        int[] counts = cells.counts();
        int step = counts.length / SAMPLE + 1;
        numbers = cells.rows() - Arrays.stream(counts).sum();
        for (int code = 0; code < counts.length; code++) {
            // A common text, such as the empty one, is always looked at, and stands for itself alone.
            boolean common = step == 1 || counts[code] > cells.rows() / SAMPLE;
            if (counts[code] > 0 && (common || code % step == 0)) {
                add(cells.text(code), style, counts[code], common ? 1 : step);
            }
        }
    }

    private void add(String text, NumberStyle style, int count, int texts) {
        double rows = Missing.isValue(text) ? 0 : (double) count * texts;
        boolean isDate = false;
        if (NumberStyle.looksNumeric(text) || Decimals.isNonFinite(text)) {
            numbers += rows;
            hasBrackets |= text.startsWith("(");
            padded += text.length() > 1 && text.startsWith("0") && text.chars().allMatch(Decimals::isDigit) ? rows : 0;
        } else if (rows > 0) {
            words += rows;
            distinctWords += texts;
            plainDates += new DateText(text, DateStyle.UNKNOWN).isValid() ? rows : 0;
            isDate = DateText.inAnySpelling(text, DateStyle.UNKNOWN).isValid();
            dates += isDate ? rows : 0;
        }
        if (rows > 0
                && !(isDate && text.length() > "00:00:00.000".length())
                && text.chars().anyMatch(Decimals::isDigit)
                && Double.isNaN(style.parse(text))) {
            Amount amount = Amount.of(text, style);
            if (amount != null && !amount.unit().isEmpty()) {
                units.merge(amount.unit(), rows, Double::sum);
            }
            for (Dimension dimension : Dimension.values()) {
                dimensions.merge(dimension, Double.isNaN(dimension.parse(text, style)) ? 0 : rows, Double::sum);
            }
        }
    }

    double filled() {
        return numbers + words;
    }

    /** Returns the unit that the most cells have or convert to. It is empty if there is none, or if a few cells are just not numbers. */
    public String unit() {
        String best = "";
        for (String unit : Stream.concat(
                        units.keySet().stream(),
                        Arrays.stream(Dimension.values()).map(Dimension::unit))
                .toList()) {
            best = rowsIn(unit) > rowsIn(best) ? unit : best;
        }
        return Amount.isSign(best) || rowsIn(best) >= (best.equals(Dimension.COUNT.unit()) ? 0.1 : 0.5) * filled()
                ? best
                : "";
    }

    double rowsIn(String unit) {
        return units.getOrDefault(unit, 0.0)
                + dimensions.entrySet().stream()
                        .filter(entry -> entry.getKey().unit().equals(unit))
                        .mapToDouble(Map.Entry::getValue)
                        .sum();
    }

    /** Tells whether nearly all words are numbers in that unit. */
    public boolean holdsAmounts() {
        return words > 0 && !unit().isEmpty() && words - rowsIn(unit()) <= 0.05 * filled();
    }

    /** Returns the distinct numbers of some rows, ascending, if all are whole and not negative; and otherwise none. */
    double[] wholes() {
        if (wholes == null) {
            double[] some = new double[Math.min(SAMPLE, cells.rows())];
            int count = 0;
            for (int i = 0; i < some.length && count >= 0; i++) {
                int row = (int) ((long) i * cells.rows() / some.length);
                some[count] = Cells.isText(cells.cell(row)) ? Labels.number(cells.spelling(row)) : cells.cell(row);
                count = Double.isNaN(some[count]) ? count : some[count] >= 0 && some[count] % 1 == 0 ? count + 1 : -1;
            }
            wholes = count <= 0
                    ? new double[0]
                    : Arrays.stream(some, 0, count).sorted().distinct().toArray();
        }
        return wholes;
    }

    /** Returns the share of those rows that bring a new number. */
    double variety() {
        return wholes().length / (Math.min(SAMPLE, cells.rows()) * filled() / cells.rows());
    }

    boolean isHeaded(Set<String> names) {
        return heading.stream().anyMatch(word -> names.contains(word) || names.contains(word.replaceFirst("s$", "")));
    }

    String lastWord() {
        return heading.isEmpty() ? "" : heading.get(heading.size() - 1);
    }
}
