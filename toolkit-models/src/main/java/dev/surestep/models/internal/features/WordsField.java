package dev.surestep.models.internal.features;

import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Variable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A column of free text, with one indicator for each word.
 *
 * @param name the column's name
 * @param positions the words, sorted, each with its position
 */
record WordsField(String name, Map<String, Integer> positions) implements Field {
    /** The commonest words are kept. Beyond this many, the rest only make the model larger. */
    private static final int MOST_WORDS = 100_000;

    /** A word that occurs once would only help to memorise its row. */
    private static final int LEAST_ROWS = 2;

    /** The rows that a word occurs in, and the last text that counted. */
    private static final class Tally {
        int rows;
        int lastCode = -1;
    }

    WordsField(String name, List<String> words) {
        this(name, new LinkedHashMap<>());
        words.forEach(word -> positions.put(word, positions.size()));
    }

    static WordsField learn(Cells cells, NumberStyle style) {
        int[] counts = cells.counts();
        Map<String, Tally> tallies = new HashMap<>();
        for (int code = 0; code < counts.length; code++) {
            for (String word : counts[code] == 0 ? List.<String>of() : split(cells.text(code), style)) {
                Tally tally = tallies.computeIfAbsent(word, unseen -> new Tally());
                tally.rows += tally.lastCode == code ? 0 : counts[code];
                tally.lastCode = code;
            }
        }
        Comparator<Map.Entry<String, Tally>> commonest = Comparator.comparingInt(word -> -word.getValue().rows);
        return new WordsField(
                cells.name(),
                tallies.entrySet().stream()
                        .filter(word -> word.getValue().rows >= LEAST_ROWS)
                        .sorted(commonest.thenComparing(Map.Entry.comparingByKey()))
                        .limit(MOST_WORDS)
                        .map(Map.Entry::getKey)
                        .sorted()
                        .toList());
    }

    /**
     * Splits a text into runs of letters and digits, in lower case. A currency sign or an emoji is a word, and so is each
     * character of a script that is written without spaces. Saved models rely on this rule, so it must not change.
     */
    static List<String> split(String cell, NumberStyle style) {
        // A cell that is one number may have been stored without its spelling.
        double number = style.parse(cell);
        String text = Normalizer.normalize(Double.isFinite(number) ? Text.number(number) : cell, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT);
        List<String> words = new ArrayList<>();
        int start = 0;
        for (int at = 0, next; at < text.length(); at = next) {
            int character = text.codePointAt(at);
            next = at + Character.charCount(character);
            if ((character >= 'a' && character <= 'z') || (character >= '0' && character <= '9')) {
                continue;
            }
            int type = character == ' ' ? Character.SPACE_SEPARATOR : Character.getType(character);
            boolean alone =
                    type == Character.CURRENCY_SYMBOL || type == Character.OTHER_SYMBOL || isUnspaced(character);
            boolean accent =
                    at > start && (type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK);
            if (alone || character == ' ' || !(accent || Character.isLetterOrDigit(character))) {
                if (at > start) {
                    words.add(text.substring(start, at));
                }
                if (alone) {
                    words.add(text.substring(at, next));
                }
                start = next;
            }
        }
        if (start < text.length()) {
            words.add(text.substring(start));
        }
        return words;
    }

    static boolean isUnspaced(int character) {
        return character >= 0xe00
                && switch (Character.UnicodeScript.of(character)) {
                    case HAN, HIRAGANA, KATAKANA, THAI, LAO, KHMER, MYANMAR -> true;
                    default -> false;
                };
    }

    @Override
    public ColumnType type() {
        return ColumnType.WORDS;
    }

    @Override
    public int width() {
        return positions.size();
    }

    @Override
    public List<String> names() {
        return positions.keySet().stream().map(word -> name + ":word=" + word).toList();
    }

    @Override
    public String detail() {
        return "";
    }

    @Override
    public void encode(String cell, NumberStyle style, int first, FeatureValues values) {
        List<String> words = split(cell, style);
        int[] found = new int[words.size()];
        for (int i = 0; i < found.length; i++) {
            found[i] = positions.getOrDefault(words.get(i), -1);
        }
        Arrays.sort(found);
        for (int i = 0; i < found.length; i++) {
            if (found[i] >= 0 && (i == 0 || found[i] > found[i - 1])) {
                values.add(first + found[i], 1);
            }
        }
    }

    @Override
    public List<Variable> variables(int first) {
        return List.of();
    }

    @Override
    public void save(Archive archive, int suffix) {
        archive.putTexts("schema.words" + suffix, List.copyOf(positions.keySet()));
    }

    @Override
    public <V> List<Language.Value<V>> formulas(Language<V> language) {
        throw new CellFault("free text");
    }
}
