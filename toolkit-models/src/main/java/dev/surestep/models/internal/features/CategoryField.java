package dev.surestep.models.internal.features;

import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Carryover;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Language;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Values;
import dev.surestep.models.internal.data.Variable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column of categories, with one indicator for each.
 *
 * @param name the column's name
 * @param categories the categories, sorted
 * @param pools whether a further indicator stands for all other texts
 * @param marksGaps whether a last indicator stands for an empty cell, which otherwise sets none
 * @param synonyms the category of each {@link #meaning}, through which another spelling finds it
 */
public record CategoryField(
        String name, NameIndex categories, boolean pools, boolean marksGaps, Map<String, Integer> synonyms)
        implements Field {
    /** From this many categories on, the rare ones are pooled. Fewer cost little, and the penalty keeps them in check. */
    private static final int MANY = 200;

    /** In such a column, a category needs this many rows for a weight of its own. */
    private static final int LEAST_ROWS = 3;

    /** Codes up to this length, such as the genotypes AA and Aa, may be meant to differ in case. */
    private static final int SHORT_CODE = 2;

    private static final String GAP = "";

    public CategoryField(String name, List<String> categories) {
        this(name, categories, false, false, false);
    }

    /** Under the early rules a category has no synonyms. */
    CategoryField(String name, List<String> categories, boolean pools, boolean marksGaps, boolean early) {
        this(
                name,
                new NameIndex(categories),
                pools,
                marksGaps,
                early ? Map.of() : synonyms(categories, marksGaps ? categories.size() + (pools ? 1 : 0) : -1));
    }

    private static Map<String, Integer> synonyms(List<String> categories, int gap) {
        Map<String, Integer> synonyms = new HashMap<>(gap < 0 ? Map.of() : Map.of(GAP, gap));
        boolean areTruths = categories.stream().allMatch(text -> Missing.isLabel(text) || Values.truth(text) >= 0);
        for (int j = 0; j < categories.size(); j++) {
            String meaning = meaning(categories.get(j), NumberStyle.PLAIN, areTruths);
            if (meaning != null) {
                synonyms.merge(meaning, j, (first, second) -> meaning.equals(GAP) ? first : -1);
            }
        }
        return synonyms;
    }

    /** Returns what all spellings of a gap, a truth value or a number share, or null for other text. */
    private static @Nullable String meaning(String text, NumberStyle style, boolean mayBeTruth) {
        if (Missing.isLabel(text)) {
            return GAP;
        }
        if (mayBeTruth && Values.truth(text) >= 0) {
            return Boolean.toString(Values.truth(text) == 1);
        }
        double number = style.parse(text);
        // Longer codes would differ only beyond a double's digits.
        return Math.abs(number) < 1e15 ? Text.number(number) : null;
    }

    /** Takes every text as it is spelt. */
    static CategoryField verbatim(String name, Map<String, Integer> counts, boolean early) {
        List<String> categories = counts.keySet().stream()
                .filter(text -> !text.isEmpty())
                .sorted()
                .toList();
        return new CategoryField(
                name, categories, false, !early && !categories.isEmpty() && counts.containsKey(GAP), early);
    }

    /** Merges the spellings of one category and pools rare ones, given the rows that each text has. */
    static CategoryField learn(String name, Map<String, Integer> counts, boolean early, Consumer<String> remarks) {
        Map<String, Integer> merged = merged(name, counts, remarks);
        merged.remove(GAP);
        int least = merged.size() < MANY ? 1 : LEAST_ROWS;
        List<String> kept = merged.entrySet().stream()
                .filter(category -> category.getValue() >= least)
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
        return new CategoryField(name, kept, kept.size() < merged.size(), !early && counts.containsKey(GAP), early);
    }

    /** The commonest spelling stands for the others, which {@link NameIndex} then finds through their folded form. */
    private static Map<String, Integer> merged(String name, Map<String, Integer> counts, Consumer<String> remarks) {
        List<List<String>> alike = counts.keySet().stream()
                .filter(text -> !text.isEmpty())
                .collect(Collectors.groupingBy(NameIndex::fold, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(group -> group.size() > 1)
                .toList();
        boolean careless =
                alike.stream().anyMatch(group -> group.get(0).length() > SHORT_CODE && forms(group, true) == 1);
        Map<String, Integer> merged = new LinkedHashMap<>(counts);
        Map<String, String> examples = new LinkedHashMap<>();
        for (List<String> group : alike) {
            String pair = Faults.quote(group.get(0)) + " and " + Faults.quote(group.get(1));
            if (forms(group, careless) == 1) {
                group.forEach(merged::remove);
                merged.put(
                        Collections.max(group, Comparator.comparing(text -> counts.getOrDefault(text, 0))),
                        group.stream()
                                .mapToInt(text -> counts.getOrDefault(text, 0))
                                .sum());
                examples.putIfAbsent("count as one category", pair);
            } else if (forms(group, true) < group.size()) {
                examples.putIfAbsent("count as different categories", pair);
            }
        }
        examples.forEach((outcome, pair) -> remarks.accept("in column " + Faults.quote(name)
                + ", texts that differ only in case or Unicode form, such as " + pair + ", " + outcome));
        return merged;
    }

    private static long forms(List<String> texts, boolean anyCase) {
        return texts.stream()
                .map(text -> Normalizer.normalize(text, Normalizer.Form.NFKC))
                .map(text -> anyCase ? text.toLowerCase(Locale.ROOT) : text)
                .distinct()
                .count();
    }

    /** Returns which indicator a cell sets, or −1. */
    public int indicator(String cell, NumberStyle style) {
        if (cell.isEmpty()) {
            return synonyms.getOrDefault(GAP, -1);
        }
        int found = categories.find(cell);
        double number = found < 0 ? style.parse(cell) : Double.NaN;
        found = Double.isFinite(number) ? categories.find(Text.number(number)) : found;
        String meaning =
                found < 0 ? meaning(cell, style, synonyms.containsKey("true") || synonyms.containsKey("false")) : null;
        found = meaning != null ? synonyms.getOrDefault(meaning, -1) : found;
        return found < 0 && pools ? categories.names().size() : found;
    }

    @Override
    public boolean isUnseen(String cell, NumberStyle style) {
        return indicator(cell, style) < 0 && !Missing.isLabel(cell);
    }

    @Override
    public ColumnType type() {
        return ColumnType.CATEGORY;
    }

    @Override
    public int width() {
        return categories.names().size() + (pools ? 1 : 0) + (marksGaps ? 1 : 0);
    }

    @Override
    public List<String> names() {
        List<String> names = new ArrayList<>(width());
        categories.names().forEach(category -> names.add(name + "=" + category));
        if (pools) {
            names.add(name + ":other");
        }
        if (marksGaps) {
            names.add(name + ":missing");
        }
        return names;
    }

    @Override
    public String detail() {
        return pools ? "rare ones pooled" : "";
    }

    @Override
    public void encode(String cell, NumberStyle style, int first, FeatureValues values) {
        int indicator = indicator(cell, style);
        values.add(first + indicator, indicator < 0 ? 0 : 1);
    }

    /** A category gets what the earlier field made of its text, which may be another spelling or the pool. */
    @Override
    public void express(Field earlier, Carryover carryover) {
        if (!(earlier instanceof CategoryField old)) {
            return;
        }
        List<String> texts = categories.names();
        for (int j = 0; j < width(); j++) {
            int indicator = j < texts.size()
                    ? old.indicator(texts.get(j), NumberStyle.PLAIN)
                    : marksGaps && j == width() - 1
                            ? old.indicator(GAP, NumberStyle.PLAIN)
                            : old.pools ? old.categories.names().size() : -1;
            if (indicator >= 0) {
                carryover.add(indicator, j, 1);
            }
        }
    }

    @Override
    public List<Variable> variables(int first) {
        return List.of(new Variable(name, name, Variable.Kind.CATEGORY, first, width(), -1));
    }

    @Override
    public boolean isPlain() {
        return !pools && !marksGaps;
    }

    @Override
    public void save(Archive archive, int suffix) {
        archive.putTexts("schema.categories" + suffix, categories.names());
        if (pools) {
            archive.putNumbers("schema.pooled" + suffix);
        }
        if (marksGaps) {
            archive.putNumbers("schema.blank" + suffix);
            archive.needVersion(3);
        }
    }

    /** Lists the spellings that other programs are likely to meet, each with the indicator that it sets here. */
    @Override
    public <V> List<Language.Value<V>> formulas(Language<V> language) {
        Set<String> spellings = new LinkedHashSet<>(categories.names());
        for (String category : categories.names()) {
            String lower = category.toLowerCase(Locale.ROOT);
            spellings.addAll(List.of(
                    lower,
                    NameIndex.fold(category),
                    category.toUpperCase(Locale.ROOT),
                    category.substring(0, 1).toUpperCase(Locale.ROOT) + lower.substring(1)));
            double number = NumberStyle.PLAIN.parse(category);
            if (Math.abs(number) < 1e15) {
                spellings.addAll(List.of(Text.number(number), Double.toString(number)));
            }
        }
        Stream.concat(Missing.labels().stream(), Stream.of("true", "false", "0", "1", "0.0", "1.0", "t", "f"))
                .forEach(text -> spellings.addAll(List.of(text, text.toUpperCase(Locale.ROOT))));
        spellings.addAll(List.of("True", "False", "NaN"));
        int other = pools ? categories.names().size() : width();
        Map<String, Integer> codes = new LinkedHashMap<>();
        for (String spelling : spellings) {
            int indicator = indicator(spelling, NumberStyle.PLAIN);
            int code = indicator < 0 ? width() : indicator;
            if (code != other || spelling.isEmpty()) {
                codes.put(spelling, code);
            }
        }
        return List.of(new Language.Value<>(language.code(name, codes, other), null));
    }
}
