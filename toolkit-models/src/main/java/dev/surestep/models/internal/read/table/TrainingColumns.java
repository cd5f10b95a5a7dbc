package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Roles.Part;
import dev.surestep.models.internal.read.table.Roles.Role;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Gives the columns of a training table their parts, as the options say or as is customary. */
final class TrainingColumns {
    private final ColumnFinder columns;
    private final Headings headings;
    private final List<String> names;
    private final ReadPlan plan;

    /** The option that has given a column its part. */
    private final Map<Integer, Hint> taken = new HashMap<>();

    TrainingColumns(ColumnFinder columns, Headings headings, ReadPlan plan) {
        this.columns = columns;
        this.headings = headings;
        this.plan = plan;
        names = headings.names();
    }

    /** Takes the types that the file itself declares, by position. */
    Roles roles(Map<Integer, ColumnType> declared) {
        Map<Integer, ColumnType> given = new HashMap<>();
        columns.requireAll(plan.textColumns, Hint.TEXT_COLUMNS).forEach(j -> given.put(j, ColumnType.CATEGORY));
        plan.columnTypes.forEach((name, type) -> given.put(columns.require(name, Hint.TYPES), type));
        Set<Integer> dropped = take(plan.droppedColumns, Hint.DROP);
        Set<Integer> chosen = take(plan.featureColumns, Hint.FEATURES);
        Map<SideColumn, Role> sides = new EnumMap<>(SideColumn.class);
        // The time may be a feature too.
        plan.sides.forEach((side, name) -> (side == SideColumn.TIME
                        ? Set.of(columns.require(name, side.option()))
                        : take(List.of(name), side.option()))
                .forEach(j -> sides.put(side, new Role(Part.SIDE, j, names.get(j)))));
        // Pandas and R write the row's number or name under an empty first heading.
        boolean rowNames =
                headings.header() != null && headings.header().cell(0).isEmpty() && names.size() > 2;
        boolean unlabelled = plan.label == null
                && plan.schema != null
                && plan.schema.features() == names.size() - taken.size() + chosen.size() - (rowNames ? 1 : 0);
        int label = unlabelled
                ? -1
                : label(
                        sides.containsKey(SideColumn.TIME)
                                ? sides.get(SideColumn.TIME).position()
                                : -1);
        List<Role> all = new ArrayList<>(sides.values());
        Map<String, String> unused = new LinkedHashMap<>();
        for (int j = 0; j < names.size(); j++) {
            ColumnType type = given.getOrDefault(j, declared.get(j));
            boolean wanted = given.containsKey(j) || chosen.contains(j);
            if (j == label) {
                all.add(new Role(Part.LABEL, j, names.get(j), type, true));
            } else if (dropped.contains(j) || !(taken.containsKey(j) || chosen.isEmpty())) {
                unused.put(names.get(j), "");
            } else if (j == 0 && rowNames && !wanted && !taken.containsKey(j)) {
                unused.put(names.get(j), "the names of the rows");
            } else if (chosen.contains(j) || !taken.containsKey(j)) {
                all.add(new Role(Part.FEATURE, j, names.get(j), type, wanted || plan.schema != null));
            }
        }
        return new Roles(all, label < 0 ? "label" : names.get(label), sides, names, unused);
    }

    private Set<Integer> take(List<String> named, Hint option) {
        Set<Integer> positions = columns.requireAll(named, option);
        for (int j : positions) {
            Hint other = taken.put(j, option);
            if (other != null) {
                throw new BadInputException(columns.source + ": both " + other + " and " + option + " name column "
                        + Faults.quote(names.get(j)));
            }
        }
        return positions;
    }

    private int label(int time) {
        if (plan.label != null) {
            return take(List.of(plan.label), Hint.LABEL).iterator().next();
        }
        List<String> free = IntStream.range(0, names.size())
                .filter(j -> !taken.containsKey(j) && j != time)
                .mapToObj(names::get)
                .toList();
        List<String> customary = free.stream()
                .filter(name -> Roles.LABEL_NAMES.contains(NameIndex.fold(name)))
                .toList();
        if (free.isEmpty()) {
            throw new BadInputException(columns.source + ": no column is left for the label");
        }
        if (customary.size() > 1) {
            throw new BadInputException(columns.source + ": the label may be column " + Faults.quote(customary.get(0))
                    + " or " + Faults.quote(customary.get(1)) + "; say which with " + Hint.LABEL);
        }
        String label = customary.isEmpty() ? lastFit(free) : customary.get(0);
        boolean last = customary.isEmpty() && label.equals(names.get(names.size() - 1));
        String which = headings.header() == null
                ? (last ? "the last column" : label)
                : (last ? "the last column, " : "column ") + Faults.quote(label);
        Faults.log().info("{}: the label is {}; " + Hint.LABEL + " chooses another", columns.source, which);
        return names.indexOf(label);
    }

    /** Returns the last column, but passes over strays beyond the headings and over sentences, which cannot be classes. */
    private String lastFit(List<String> free) {
        for (int i = free.size() - 1; i >= 0; i--) {
            int column = names.indexOf(free.get(i));
            if (!isStray(column) && !holdsSentences(column)) {
                return free.get(i);
            }
        }
        return free.get(free.size() - 1);
    }

    private boolean isStray(int column) {
        return headings.header() != null
                && headings.header().cell(column).isEmpty()
                && headings.data().stream()
                                .filter(row -> row.cell(column).isEmpty())
                                .count()
                        > headings.data().size() / 2;
    }

    private boolean holdsSentences(int column) {
        List<String> cells =
                headings.data().stream().map(row -> row.cell(column)).toList();
        return cells.size() >= 10
                && cells.stream()
                                .mapToLong(cell ->
                                        cell.chars().filter(c -> c == ' ').count())
                                .sum()
                        >= 3L * cells.size()
                && cells.stream().distinct().count() > 0.8 * cells.size();
    }
}
