package dev.surestep.models.internal.read.table;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.read.input.ReadPlan;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The part that each column of a table plays.
 *
 * @param all the columns to read, with the features in the model's order if there is a model; a column may come twice
 * @param labelName what the label column is called, also if it is absent
 * @param sides the side columns, which are also among {@code all}
 * @param headings the name of every column
 * @param unused why each column that is not read was left out
 */
record Roles(
        List<Role> all,
        String labelName,
        Map<SideColumn, Role> sides,
        List<String> headings,
        Map<String, String> unused) {
    static final Set<String> LABEL_NAMES = Set.of("label", "labels", "target", "class", "outcome");

    enum Part {
        FEATURE,
        LABEL,
        SIDE,
        KEPT
    }

    /**
     * One column to read.
     *
     * @param part what it is for
     * @param position its place among the cells of a row
     * @param name its name, which is the model's for it if there is a model
     * @param type what it was said to hold, or null
     * @param wanted whether it was asked for by name
     */
    record Role(
            Part part, int position, String name, @Nullable ColumnType type, boolean wanted) {
        Role(Part part, int position, String name) {
            this(part, position, name, null, true);
        }

        /** Returns for how many distinct cells the spelling of numbers matters. */
        int verbatimTexts() {
            if (part == Part.LABEL) {
                return 2 * Limits.CLASSES;
            }
            return part == Part.KEPT || (type != null && type != ColumnType.NUMBER) ? Integer.MAX_VALUE : 0;
        }
    }

    static Roles of(Header header, ReadPlan plan) {
        Headings headings = header.headings();
        ColumnFinder columns = new ColumnFinder(header.source(), headings.names());
        Roles roles = plan.schema instanceof Schema.Named model
                ? new ModelColumns(columns, headings, plan, model).roles()
                : new TrainingColumns(columns, headings, plan).roles(header.declared());
        columns.requireAll(plan.keptColumns, Hint.KEEP)
                .forEach(j ->
                        roles.all.add(new Role(Part.KEPT, j, headings.names().get(j))));
        return roles;
    }

    List<Role> of(Part part) {
        return all.stream().filter(role -> role.part == part).toList();
    }
}
