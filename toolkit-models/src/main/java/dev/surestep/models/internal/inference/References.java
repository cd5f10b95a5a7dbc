package dev.surestep.models.internal.inference;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.task.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The level of each category that the others are measured against: the first, unless the user names one. */
final class References {
    private final Design design;

    /** The design's columns of each category, with the wanted reference last. */
    private final List<int[]> categories = new ArrayList<>();

    References(Task task, Design design, Map<String, String> chosen) {
        this.design = design;
        Schema schema = task.table().schema();
        List<Field> fields = schema instanceof Schema.Named named
                ? named.fields().stream()
                        .filter(field -> field.type() == ColumnType.CATEGORY)
                        .toList()
                : List.of();
        List<String> names = fields.stream().map(Field::name).toList();
        Map<String, String> levels = new HashMap<>();
        chosen.forEach((column, level) -> {
            int found = new NameIndex(names).find(column);
            if (found < 0) {
                throw new BadInputException(task.table().source()
                        + ": a reference level needs a column of categories, and " + Faults.quote(column) + " is none"
                        + (names.isEmpty() ? "" : "; " + Text.suggest(column, names)));
            }
            levels.put(names.get(found), level);
        });
        for (Variable variable : schema.variables()) {
            int at = names.indexOf(variable.column());
            if (at >= 0 && variable.count() > 1) {
                int[] used = IntStream.range(1 + variable.first(), 1 + variable.first() + variable.count())
                        .filter(design::isUsed)
                        .toArray();
                String level = levels.get(variable.column());
                int last = level == null
                        ? 1 + variable.first()
                        : column(
                                fields.get(at),
                                variable,
                                level,
                                used,
                                task.table().source());
                int reference = used.length == 0 || design.isUsed(last) ? last : used[0];
                categories.add(IntStream.concat(
                                IntStream.range(1 + variable.first(), 1 + variable.first() + variable.count())
                                        .filter(column -> column != reference),
                                IntStream.of(reference))
                        .toArray());
            }
        }
    }

    private static int column(Field field, Variable variable, String level, int[] used, String source) {
        List<String> levels = Arrays.stream(used)
                .mapToObj(column -> field.names()
                        .get(column - 1 - variable.first())
                        .substring(field.name().length() + 1))
                .toList();
        int found = new NameIndex(levels).find(level);
        if (found < 0) {
            throw new BadInputException(Text.format(
                    "%s: no training row has the reference level %s in the column %s; %s",
                    source,
                    Faults.quote(level),
                    Faults.quote(field.name()),
                    Text.suggest(level, levels.subList(0, Math.min(50, levels.size())))));
        }
        return used[found];
    }

    /** Returns the design's columns with each reference after the other levels, so that it is the one which adds nothing. */
    int[] order() {
        int[] order = IntStream.range(0, design.width).toArray();
        categories.forEach(columns ->
                System.arraycopy(columns, 0, order, Arrays.stream(columns).min().orElseThrow(), columns.length));
        return order;
    }

    /** Returns the references that are not among some estimated columns, as features. Without an intercept, one category needs none. */
    int[] leftOut(int[] estimated) {
        return categories.stream()
                .mapToInt(columns -> columns[columns.length - 1])
                .filter(column -> Arrays.stream(estimated).noneMatch(other -> other == column))
                .map(column -> column - 1)
                .toArray();
    }
}
