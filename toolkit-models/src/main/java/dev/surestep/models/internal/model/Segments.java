package dev.surestep.models.internal.model;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.storage.Doubles;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Remembers the cells of the kept columns for rows that are measured, so that they can be measured by value. */
public final class Segments {
    private static final int MOST = 10_000;

    private final Map<String, Map<String, Integer>> codes = new LinkedHashMap<>();
    private final Map<String, Doubles> cells = new HashMap<>();

    /** A column is given up once it has too many values. */
    public void add(Table rows) {
        (rows.origin() == null ? Map.<String, List<String>>of() : rows.origin().keptColumns())
                .forEach((column, texts) -> {
                    Map<String, Integer> known = codes.computeIfAbsent(column, name -> new HashMap<>());
                    Doubles own = cells.computeIfAbsent(column, name -> Doubles.of());
                    for (int row = 0; row < texts.size() && known.size() <= MOST; row++) {
                        own.add(known.computeIfAbsent(texts.get(row), text -> known.size()));
                    }
                });
    }

    /** Returns the rows that have each value of a column, with numbers in their order and then texts. */
    public Map<String, int[]> of(String column) {
        List<String> columns = List.copyOf(codes.keySet());
        int found = new NameIndex(columns).find(column);
        if (found < 0) {
            throw new BadInputException(
                    "the column " + Faults.quote(column) + " was not kept; read the rows with " + Hint.KEEP);
        }
        Map<String, Integer> known = Objects.requireNonNull(codes.get(columns.get(found)));
        if (known.size() > MOST) {
            throw new BadInputException(Text.format(
                    "the column %s has over %,d values, too many for segments; put them into bands first",
                    Faults.quote(column), MOST));
        }
        Doubles own = Objects.requireNonNull(cells.get(columns.get(found)));
        List<IntStream.Builder> rows =
                Stream.generate(IntStream::builder).limit(known.size()).toList();
        for (int row = 0; row < own.size(); row++) {
            rows.get((int) own.get(row)).add(row);
        }
        Map<String, int[]> segments = new LinkedHashMap<>();
        known.entrySet().stream()
                .sorted(Map.Entry.comparingByKey(
                        Comparator.comparingDouble(Labels::number).thenComparing(Comparator.naturalOrder())))
                .forEach(value -> segments.put(
                        value.getKey(), rows.get(value.getValue()).build().toArray()));
        return segments;
    }
}
