package dev.surestep.models.internal.data;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a text in a list of headings or categories: as it is spelt or, failing that, in any case and Unicode form. */
public final class NameIndex {
    private final List<String> names;

    /** Made on first use, since training makes many lists that are never searched. */
    private volatile @Nullable Map<String, Integer> positions;

    public NameIndex(List<String> names) {
        this.names = List.copyOf(names);
    }

    /** Returns the form in which names are compared when none matches exactly. */
    public static String fold(String name) {
        String composed = Normalizer.normalize(name, Normalizer.Form.NFKC);
        return composed.toLowerCase(Locale.ROOT)
                .replace('_', ' ')
                .replace('-', ' ')
                .strip();
    }

    /** Splits a heading such as {@code customerID} or {@code sale_price} into its words, in lower case. */
    public static List<String> words(String heading) {
        return Arrays.stream(heading.split("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})"))
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }

    public List<String> names() {
        return names;
    }

    /** Returns the position of a text, or −1 if there is none or its folded form fits several. */
    public int find(String text) {
        Integer exact = positions().get(text);
        return exact != null ? exact : positions().getOrDefault(fold(text), -1);
    }

    private Map<String, Integer> positions() {
        Map<String, Integer> known = positions;
        if (known == null) {
            known = new HashMap<>();
            for (int j = 0; j < names.size(); j++) {
                known.merge(fold(names.get(j)), j, (one, other) -> -1);
            }
            for (int j = 0; j < names.size(); j++) {
                known.put(names.get(j), j);
            }
            positions = known;
        }
        return known;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NameIndex index && names.equals(index.names);
    }

    @Override
    public int hashCode() {
        return names.hashCode();
    }

    @Override
    public String toString() {
        return names.toString();
    }
}
