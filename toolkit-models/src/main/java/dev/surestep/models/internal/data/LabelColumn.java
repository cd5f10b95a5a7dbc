package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects labels row by row. Numbers are compared by value and words by their text. */
public final class LabelColumn {
    private final Map<Double, String> spellings = new HashMap<>();
    private final Map<String, Integer> words = new LinkedHashMap<>();
    /** Marks the rows whose value is a position in {@link #words}. */
    private final BitSet isWord = new BitSet();

    private double[] values;
    private int rows;
    private double recent = Double.NaN;
    private double beforeRecent = Double.NaN;
    private @Nullable String firstWord;
    private @Nullable String firstMissing;

    public LabelColumn(int expectedRows) {
        values = new double[expectedRows];
    }

    /** Adds a number, and returns whether it is new, in which case {@link #spell} should follow. */
    public boolean addNumber(double value) {
        append(value);
        if (value == recent || value == beforeRecent || spellings.size() > Limits.CLASSES) {
            return false;
        }
        beforeRecent = recent;
        recent = value;
        return !spellings.containsKey(value);
    }

    /** Says how the last number was spelt. A spelling that only its file's conventions explain is not kept. */
    public void spell(String text) {
        double value = values[rows - 1];
        spellings.put(value, Labels.number(text) == value ? text : Text.number(value));
    }

    /** Adds a label with its value, which is NaN for a word. An empty one is missing. {@code place} names the row. */
    public void add(String text, double value, Supplier<String> place) {
        if (Double.isInfinite(value)) {
            throw new BadInputException(place.get() + ": the label " + Faults.quote(text) + " is not a finite number");
        }
        if (Double.isNaN(value)) {
            addWord(text, place);
        } else if (addNumber(value)) {
            spell(text);
        }
    }

    private void addWord(String word, Supplier<String> place) {
        if (word.isEmpty()) {
            firstMissing = firstMissing != null ? firstMissing : place.get();
            append(Double.NaN);
            return;
        }
        firstWord = firstWord != null ? firstWord : place.get() + ": the label " + Faults.quote(word);
        words.putIfAbsent(word, words.size());
        isWord.set(rows);
        append(Objects.requireNonNull(words.get(word)));
    }

    /**
     * Refuses words that are slips among numbers and not classes: NaN, infinity or marks for a missing value, or a few
     * words of which none occurs twice. Warns of words that differ only in case.
     */
    public void checkWords(String source) {
        if (firstWord == null) {
            return;
        }
        if (words.keySet().stream().allMatch(Decimals::isNonFinite)) {
            throw new BadInputException(firstWord + " is not a finite number");
        }
        int wordRows = isWord.cardinality();
        if (!spellings.isEmpty()
                && (words.keySet().stream().allMatch(word -> Missing.isValue(word) || Decimals.isNonFinite(word))
                        || (wordRows == words.size() && wordRows <= rows / 10))) {
            throw new BadInputException(firstWord + " is not a number, as the other labels are");
        }
        Map<String, String> folded = new HashMap<>();
        for (String word : words.keySet()) {
            String twin = folded.put(word.toLowerCase(Locale.ROOT), word);
            // Single letters, as in character recognition, are meant to differ.
            if (twin != null && word.length() > 1) {
                Faults.log()
                        .warn(
                                "{}: the labels {} and {} differ only in case, and count as two classes",
                                source,
                                Faults.quote(twin),
                                Faults.quote(word));
                return;
            }
        }
    }

    public Labels finish() {
        double[] all = rows == values.length ? values : Arrays.copyOf(values, rows);
        if (firstWord == null) {
            return new Labels(all, spellings, null, firstMissing);
        }
        Map<Double, String> texts = new HashMap<>();
        words.forEach((word, code) -> texts.put((double) code, word));
        Map<Double, Double> codes = new HashMap<>();
        for (int row = isWord.nextClearBit(0); row < rows; row = isWord.nextClearBit(row + 1)) {
            all[row] = Double.isNaN(all[row])
                    ? all[row]
                    : codes.computeIfAbsent(all[row], number -> {
                        double code = texts.size();
                        texts.put(code, spellings.getOrDefault(number, Text.number(number)));
                        return code;
                    });
        }
        return new Labels(all, texts, firstWord, firstMissing);
    }

    private void append(double value) {
        if (rows == values.length) {
            values = Arrays.copyOf(values, (int) Math.min(Limits.ARRAY, 2L * rows + 16));
        }
        values[rows++] = value;
    }
}
