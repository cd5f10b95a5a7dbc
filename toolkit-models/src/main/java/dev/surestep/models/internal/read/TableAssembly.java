package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.data.TableDescription;
import dev.surestep.models.internal.features.CategoryField;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.features.Sheet;
import dev.surestep.models.internal.features.TypedColumn;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Makes a table of parsed columns: their features, labels and side columns. */
final class TableAssembly {
    private final TextRows rows;
    private final ReadPlan plan;
    private final NumberStyle style;
    private final Roles roles;
    private final Map<Roles.Role, Cells> cells = new HashMap<>();

    /** Takes the cells of each of {@link Roles#all}. */
    TableAssembly(TextRows rows, ReadPlan plan, NumberStyle style, Roles roles, List<Cells> columns) {
        this.rows = rows;
        this.plan = plan;
        this.style = style;
        this.roles = roles;
        for (int j = 0; j < columns.size(); j++) {
            cells.put(roles.all().get(j), columns.get(j));
        }
    }

    Table table(Cells lines) {
        Sheet sheet = plan.schema instanceof Schema.Named model
                ? sheet(lines, model)
                : sheet(lines, blankSchema()).settled();
        Schema.Named schema = sheet.learn(remark -> Faults.log().warn("{}: {}", rows.source(), remark));
        if (schema.fields().isEmpty()) {
            throw new BadInputException(rows.source() + ": there is no column besides the label"
                    + (roles.headings().size() == 1
                            ? rows.separatorAdvice()
                            : ", apart from those that are left out or empty"));
        }
        Cells labelCells =
                roles.of(Roles.Part.LABEL).stream().map(this::cells).findAny().orElse(null);
        Labels labels = new TableLabels(sheet, plan).read(labelCells);
        Table table = Table.of(rows.source(), sheet.encode(schema), schema, labels)
                .withLines(IntStream.range(0, lines.rows())
                        .map(row -> (int) lines.cell(row))
                        .toArray())
                .withOrigin(sheet);
        for (Map.Entry<SideColumn, Roles.Role> side : roles.sides().entrySet()) {
            table = side.getKey().addTo(table, numbers(sheet, cells(side.getValue()), side.getKey()));
        }
        if (plan.schema instanceof Schema.Named) {
            warnOfUnseenCategories(sheet);
        }
        return table;
    }

    private Schema.Named blankSchema() {
        Map<SideColumn, String> sides = new EnumMap<>(SideColumn.class);
        roles.sides().forEach((side, role) -> sides.put(side, role.name()));
        char mark = style.certain() ? style.mark() : '\0';
        return new Schema.Named(
                List.of(),
                roles.labelName(),
                new TableDescription(roles.headings(), roles.unused(), sides, mark, plan.missingMarks));
    }

    private Sheet sheet(Cells lines, Schema.Named known) {
        // A model that knows its features by position alone has nothing to fill a gap with.
        boolean fills = plan.fillsGaps && (plan.schema == null || plan.schema instanceof Schema.Named);
        return new Sheet(
                rows.source(),
                rows.places(),
                lines,
                roles.of(Roles.Part.FEATURE).stream()
                        .map(role -> new TypedColumn(cells(role), role.type(), role.wanted(), plan.dateOrder))
                        .toList(),
                roles.of(Roles.Part.KEPT).stream().map(this::cells).toList(),
                style,
                known,
                fills,
                roles.of(Roles.Part.LABEL).stream()
                        .findAny()
                        .map(Roles.Role::type)
                        .orElse(null),
                Math.min(plan.threads, Workers.available()));
    }

    private Cells cells(Roles.Role role) {
        return Objects.requireNonNull(cells.get(role));
    }

    private double[] numbers(Sheet sheet, Cells column, SideColumn side) {
        double[] values = new double[column.rows()];
        for (int row = 0; row < values.length; row++) {
            double cell = column.cell(row);
            try {
                values[row] = Cells.isText(cell) ? NumberField.parse(column.spelling(row), style) : cell;
                if (Double.isNaN(values[row])) {
                    throw new CellFault("the " + side + " is missing");
                }
            } catch (CellFault fault) {
                throw fault.at(sheet.place(row), column.name());
            }
        }
        return values;
    }

    private void warnOfUnseenCategories(Sheet sheet) {
        for (int j = 0; j < sheet.columns().size(); j++) {
            Cells column = sheet.columns().get(j).cells();
            for (int code = 0;
                    sheet.known().fields().get(j) instanceof CategoryField field && code < column.codes();
                    code++) {
                String text = column.text(code);
                if (field.indicator(text, style) < 0 && !Missing.isLabel(text)) {
                    Faults.log()
                            .warn(
                                    "{}: {} was not seen in training; such cells count as no category",
                                    Faults.place(sheet.place(column.firstRow(code)), column.name()),
                                    Faults.quote(text));
                    return;
                }
            }
        }
    }
}
