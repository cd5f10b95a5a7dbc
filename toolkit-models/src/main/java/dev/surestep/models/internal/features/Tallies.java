package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import java.io.Serializable;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What all rows of a table show that a sample may miss: every category with its count, and which other columns have gaps. */
public final class Tallies implements Serializable {
    private static final long serialVersionUID = 1;

    private final HashMap<String, Map<String, Integer>> counts = new HashMap<>();
    private final HashSet<String> withGaps = new HashSet<>();

    /** Returns what some rows show that were read for the sample's schema. */
    public static Tallies of(Table rows) {
        Tallies tallies = new Tallies();
        for (TypedColumn column : ((Sheet) Objects.requireNonNull(rows.origin())).columns()) {
            Cells cells = column.cells();
            if (column.type() == ColumnType.CATEGORY) {
                tallies.counts.put(cells.name(), Learner.counts(cells.asText()));
            } else if (IntStream.range(0, cells.codes())
                    .anyMatch(code -> cells.counts()[code] > 0 && Missing.isValue(cells.text(code)))) {
                tallies.withGaps.add(cells.name());
            }
        }
        return tallies;
    }

    /** Adds other rows, and returns this. */
    public Tallies add(Tallies more) {
        withGaps.addAll(more.withGaps);
        more.counts.forEach((column, texts) -> {
            Map<String, Integer> own = counts.computeIfAbsent(column, name -> new TreeMap<>());
            texts.forEach((text, count) ->
                    own.merge(text, count, (a, b) -> (int) Math.min(Integer.MAX_VALUE, (long) a + b)));
        });
        return this;
    }

    /**
     * Returns a sample's schema with the categories and the gaps of all rows. The columns that were said to be categories keep every text.
     */
    public Schema.Named complete(Schema.Named sampled, Collection<String> verbatim) {
        return new Schema.Named(
                sampled.fields().stream()
                        .map(field -> complete(field, verbatim.contains(field.name())))
                        .toList(),
                sampled.label(),
                sampled.table());
    }

    private Field complete(Field field, boolean isVerbatim) {
        Map<String, Integer> texts = counts.get(field.name());
        if (texts != null) {
            return isVerbatim
                    ? CategoryField.verbatim(field.name(), texts, false)
                    : CategoryField.learn(field.name(), texts, false, remark -> {});
        }
        return withGaps.contains(field.name()) ? field.withGaps() : field;
    }
}
