package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.LabelColumn;
import dev.surestep.models.internal.data.Schema;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One feature column of a table. Until its kind is known, a cell is kept as its number or as the code of its word. It
 * is a text column if most of the cells that are not missing are words.
 */
final class Column {
    private enum Kind {
        UNKNOWN,
        NUMBER,
        TEXT
    }

    final String name;
    /** Its place among the cells of a row. */
    final int position;

    private final NumberStyle style;
    private final Map<String, Integer> codes = new HashMap<>();
    private final List<Word> words = new ArrayList<>();
    private final BitSet isWord = new BitSet(0);
    private Kind kind;
    private Schema.@Nullable Field field;
    private int numbers;
    /** The indicator of each word's code, and of each number in a text column; −1 for none. */
    private int[] wordIndicators = {};

    private final Map<Double, Integer> numberIndicators = new HashMap<>();

    /** A cell that is not a number. */
    private static final class Word {
        final String text;
        final long firstLine;
        int count;

        Word(String text, long firstLine) {
            this.text = text;
            this.firstLine = firstLine;
        }
    }

    private Column(String name, int position, NumberStyle style, Kind kind) {
        this.name = name;
        this.position = position;
        this.style = style;
        this.kind = kind;
    }

    static Column toLearn(String name, int position, NumberStyle style, boolean text) {
        return new Column(name, position, style, text ? Kind.TEXT : Kind.UNKNOWN);
    }

    static Column asTrained(Schema.Field field, int position, NumberStyle style) {
        Column column =
                new Column(field.name(), position, style, field.categories().isEmpty() ? Kind.NUMBER : Kind.TEXT);
        column.field = field;
        return column;
    }

    /** Takes a cell and returns what to store for it. */
    double add(String cell, int row, long line) {
        Integer code = words.isEmpty() ? null : codes.get(cell);
        double value = code != null || kind == Kind.TEXT ? Double.NaN : style.parse(cell);
        if (Double.isFinite(value)) {
            numbers++;
            return value;
        }
        if (code == null) {
            code = words.size();
            codes.put(cell, code);
            words.add(new Word(cell, line));
        }
        words.get(code).count++;
        isWord.set(row);
        return code;
    }

    /** Tells whether every cell was empty, in a column that no model needs. */
    boolean isEmpty() {
        return field == null && numbers == 0 && words.stream().allMatch(word -> word.text.isEmpty());
    }

    /** Settles the kind and the categories once all rows are in; {@code stored} gives what {@link #add} returned. */
    Schema.Field settle(Rows rows, int rowCount, IntToDoubleFunction stored) {
        if (kind == Kind.UNKNOWN) {
            kind = 2 * countWords() > numbers + isWord.cardinality() - countMissing() ? Kind.TEXT : Kind.NUMBER;
        }
        if (kind == Kind.NUMBER) {
            if (!words.isEmpty()) {
                throw refusal(rows, words.get(0));
            }
            return new Schema.Field(name, List.of());
        }
        Map<Double, String> spelt = new HashMap<>();
        for (int row = isWord.nextClearBit(0); row < rowCount; row = isWord.nextClearBit(row + 1)) {
            spelt.computeIfAbsent(stored.applyAsDouble(row), Text::number);
        }
        Schema.Field settled = field != null ? field : learn(spelt.values(), rows.source(), rowCount);
        Map<String, Integer> indicators = Roles.positions(settled.categories());
        spelt.forEach((number, text) -> numberIndicators.put(number, Roles.find(indicators, text)));
        wordIndicators = words.stream()
                .mapToInt(word -> indicator(indicators, word.text))
                .toArray();
        return settled;
    }

    boolean isText() {
        return kind == Kind.TEXT;
    }

    /** Returns which indicator a stored cell of a text column sets, or −1. */
    int indicator(int row, double stored) {
        return isWord.get(row) ? wordIndicators[(int) stored] : numberIndicators.getOrDefault(stored, -1);
    }

    /** Describes the first cell whose category the model has not seen, if there is one. */
    Optional<String> firstUnseen(Rows rows) {
        return IntStream.range(0, wordIndicators.length)
                .filter(code ->
                        wordIndicators[code] < 0 && !words.get(code).text.isEmpty())
                .mapToObj(code -> place(rows, words.get(code)) + ": " + Faults.quote(words.get(code).text))
                .findFirst();
    }

    private Schema.Field learn(Collection<String> numberTexts, String source, int rowCount) {
        Set<String> categories = new TreeSet<>(numberTexts);
        categories.addAll(codes.keySet());
        categories.remove("");
        if (categories.size() > Math.max(20, rowCount / 2)) {
            Faults.log()
                    .warn(
                            "{}: column {} has {} different texts in {} rows; if it only names the rows, remove it",
                            source,
                            Faults.quote(name),
                            categories.size(),
                            rowCount);
        }
        return new Schema.Field(name, List.copyOf(categories));
    }

    private int indicator(Map<String, Integer> indicators, String text) {
        int found = text.isEmpty() ? -1 : Roles.find(indicators, text);
        double number = found < 0 ? style.parse(text) : Double.NaN;
        return Double.isFinite(number) ? Roles.find(indicators, Text.number(number)) : found;
    }

    private long countWords() {
        return words.stream()
                .filter(word -> !LabelColumn.marksMissing(word.text) && !NumberStyle.looksNumeric(word.text))
                .mapToLong(word -> word.count)
                .sum();
    }

    private long countMissing() {
        return words.stream()
                .filter(word -> LabelColumn.marksMissing(word.text))
                .mapToLong(word -> word.count)
                .sum();
    }

    private BadInputException refusal(Rows rows, Word word) {
        String cause = word.text.isEmpty()
                ? "the cell is empty"
                : Faults.quote(word.text) + " " + Numbers.whyNot(word.text, style.mark());
        String advice;
        if (LabelColumn.marksMissing(word.text)) {
            advice = ". Missing values are not filled in: give it a number or remove the row";
        } else {
            advice = field != null ? "" : ". If the column holds categories, name it with --text-columns";
        }
        return new BadInputException(place(rows, word) + ": " + cause + advice);
    }

    private String place(Rows rows, Word word) {
        return TableReader.place(rows, word.firstLine, name);
    }
}
