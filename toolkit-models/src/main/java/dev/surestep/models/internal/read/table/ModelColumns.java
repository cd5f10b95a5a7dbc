package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Roles.Part;
import dev.surestep.models.internal.read.table.Roles.Role;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Finds a model's columns in a table: by heading or, where either side has none, by their order in training. */
final class ModelColumns {
    private final ColumnFinder columns;
    private final Headings headings;
    private final ReadPlan plan;
    private final Schema.Named model;
    private final int width;

    ModelColumns(ColumnFinder columns, Headings headings, ReadPlan plan, Schema.Named model) {
        this.columns = columns;
        this.headings = headings;
        this.plan = plan;
        this.model = model;
        width = headings.names().size();
    }

    Roles roles() {
        int givenLabel = plan.label == null ? -1 : columns.require(plan.label, Hint.LABEL);
        boolean byOrder = headings.header() == null
                || (isUnnamed() && model.fields().stream().anyMatch(field -> columns.byHeading(field.name()) < 0));
        ColumnFinder finder = byOrder ? new ColumnFinder(columns.source, namesInOrder(givenLabel)) : columns;
        List<Role> all = new ArrayList<>();
        for (Field field : model.fields()) {
            all.add(new Role(Part.FEATURE, require(finder, field.name()), field.name(), field.type(), true));
        }
        int label = givenLabel >= 0 ? givenLabel : finder.byHeading(model.label());
        if (label >= 0) {
            all.add(new Role(Part.LABEL, label, model.label()));
        }
        Map<SideColumn, Role> sides = sides(finder);
        all.addAll(sides.values());
        return new Roles(all, model.label(), sides, headings.names(), Map.of());
    }

    private Map<SideColumn, Role> sides(ColumnFinder finder) {
        Map<SideColumn, Role> sides = new EnumMap<>(SideColumn.class);
        for (SideColumn side : SideColumn.values()) {
            String given = plan.sides.get(side);
            String trained = model.table().sides().get(side);
            if (given != null && trained != null && !side.isNeededToPredict() && columns.find(given) < 0) {
                Faults.log()
                        .warn(
                                "{}: there is no column {}, so the rows have no {}",
                                columns.source,
                                Faults.quote(given),
                                side);
            } else if (given != null || (trained != null && side.isNeededToPredict())) {
                int position = given != null
                        ? columns.require(given, side.option())
                        : require(finder, Objects.requireNonNull(trained));
                sides.put(side, new Role(Part.SIDE, position, headings.names().get(position)));
            }
        }
        return sides;
    }

    private int require(ColumnFinder finder, String name) {
        int found = finder.byHeading(name);
        if (found < 0) {
            throw new BadInputException(columns.source + ": the model's column " + Faults.quote(name) + " is missing");
        }
        return found;
    }

    private boolean isUnnamed() {
        return model.label().matches("column \\d+");
    }

    /** Names the columns as those of training, or as the features alone; the label may be absent, or where it is said to be. */
    private List<String> namesInOrder(int givenLabel) {
        List<String> trained = model.table().headings();
        List<String> features = model.fields().stream().map(Field::name).toList();
        List<String> unlabelled =
                trained.stream().filter(name -> !name.equals(model.label())).toList();
        int others = givenLabel < 0 ? width : width - 1;
        if (others == features.size() || others == unlabelled.size()) {
            List<String> names = new ArrayList<>(others == features.size() ? features : unlabelled);
            if (givenLabel >= 0) {
                names.add(givenLabel, model.label());
            }
            return names;
        }
        if (givenLabel < 0 && width == trained.size()) {
            return trained;
        }
        if (givenLabel < 0 && isUnnamed() && width > features.size()) {
            return IntStream.range(0, width).mapToObj(Headings::unnamed).toList();
        }
        throw new BadInputException(columns.source + ": without headings to match, it needs the model's "
                + Math.max(features.size(), unlabelled.size()) + " columns in order, but has " + others
                + ". If one is the label, give its position with " + Hint.LABEL);
    }
}
