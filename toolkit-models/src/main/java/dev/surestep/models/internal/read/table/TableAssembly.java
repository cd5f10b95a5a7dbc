package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.BadRows;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Missing;
import dev.surestep.models.internal.data.Places;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.data.TableDescription;
import dev.surestep.models.internal.features.DateStyle;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.features.Reading;
import dev.surestep.models.internal.features.Screening;
import dev.surestep.models.internal.features.Sheet;
import dev.surestep.models.internal.features.TypedColumn;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Roles.Part;
import dev.surestep.models.internal.read.table.Roles.Role;
import dev.surestep.models.internal.storage.Doubles;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes tables of parsed columns: their features, labels and side columns. */
final class TableAssembly {
    private final Header header;
    private final ReadPlan plan;
    private final Roles roles;
    private final BadRows bad;

    /** What earlier parts have shown of each column's dates, and the columns that were warned of. */
    private final Map<Role, DateStyle> dates = new HashMap<>();

    private final Set<String> warned = new HashSet<>();

    TableAssembly(Header header, ReadPlan plan, Roles roles, BadRows bad) {
        this.header = header;
        this.plan = plan;
        this.roles = roles;
        this.bad = bad;
    }

    /** Takes the cells of each of {@link Roles#all}, and the weights of the first rows if the format has any. */
    Table table(List<Cells> columns, Cells lines, Doubles ownWeights) {
        Map<Role, Cells> cells = new HashMap<>();
        IntStream.range(0, columns.size()).forEach(j -> cells.put(roles.all().get(j), columns.get(j)));
        Sheet sheet = sheet(cells, lines);
        if (bad.skips()) {
            addBadCells(sheet, cells);
        }
        int[] rows = bad.isEmpty() ? null : bad.others(lines.rows());
        int[] badRows = bad.endPart(lines.rows());
        if (rows != null) {
            if (rows.length == 0 && !plan.streams) {
                bad.finish(header.source());
            }
            sheet = sheet.select(rows);
            UnaryOperator<Cells> selector = lines.selector(rows);
            cells.replaceAll((role, column) -> selector.apply(column));
        }
        Schema.Named schema = learn(sheet);
        Table table = Table.of(
                        header.source(),
                        sheet.encode(schema),
                        schema,
                        new TableLabels(sheet, plan, label(cells)).read())
                .withPlaces(new Places(sheet::place, badRows))
                .withOrigin(sheet);
        for (Map.Entry<SideColumn, Role> side : roles.sides().entrySet()) {
            table = table.with(
                    side.getKey(),
                    numbers(sheet, Objects.requireNonNull(cells.get(side.getValue())), side.getKey()),
                    plan.streams);
        }
        new Screening(sheet).unseen(warned).forEach(warning -> Faults.log().warn("{}", warning));
        return ownWeights.size() == 0 ? table : weighted(table, ownWeights, rows);
    }

    private Table weighted(Table table, Doubles own, int @Nullable [] rows) {
        return table.with(
                SideColumn.WEIGHT,
                IntStream.range(0, table.rows())
                        .mapToDouble(row -> {
                            int read = rows == null ? row : rows[row];
                            return table.weight(row) * (read < own.size() ? own.get(read) : 1);
                        })
                        .toArray(),
                plan.streams);
    }

    private @Nullable Cells label(Map<Role, Cells> cells) {
        return roles.of(Part.LABEL).stream().map(cells::get).findAny().orElse(null);
    }

    private Schema.Named learn(Sheet sheet) {
        if (plan.schema instanceof Schema.Named model) {
            return model;
        }
        Screening screening = new Screening(sheet);
        screening.requireNumbers();
        Schema.Named schema = sheet.learn(remark -> Faults.log().warn("{}: {}", header.source(), remark));
        if (schema.fields().isEmpty()) {
            throw new BadInputException(header.source() + ": there is no column besides the label"
                    + (roles.headings().size() == 1
                            ? header.advice()
                            : ", apart from those that are left out or empty"));
        }
        screening.assumptions(schema).forEach(remark -> Faults.log().info("{}: {}", header.source(), remark));
        return schema;
    }

    private Schema.Named blankSchema() {
        Map<SideColumn, String> sides = new EnumMap<>(SideColumn.class);
        roles.sides().forEach((side, role) -> sides.put(side, role.name()));
        char mark = header.style().certain() ? header.style().mark() : '\0';
        return new Schema.Named(
                List.of(),
                roles.labelName(),
                new TableDescription(roles.headings(), roles.unused(), sides, mark, plan.missingMarks, false));
    }

    private Sheet sheet(Map<Role, Cells> cells, Cells lines) {
        Schema.Named known = plan.schema instanceof Schema.Named model ? model : blankSchema();
        List<TypedColumn> columns = new ArrayList<>();
        for (Role role : roles.of(Part.FEATURE)) {
            // A model that knows its features by position takes numbers alone.
            ColumnType type =
                    role.type() == null && plan.schema != null && plan.streams ? ColumnType.NUMBER : role.type();
            TypedColumn column = new TypedColumn(
                    Objects.requireNonNull(cells.get(role)), type, role.wanted(), dates.getOrDefault(role, plan.dates));
            if (!known.fields().isEmpty()) {
                dates.put(role, column.shownDates(known.fields().get(columns.size())));
            }
            columns.add(column);
        }
        Sheet sheet = new Sheet(
                reading(),
                lines,
                columns,
                roles.of(Part.KEPT).stream().map(cells::get).toList(),
                known);
        return known.fields().isEmpty() ? sheet.settled() : sheet;
    }

    private Reading reading() {
        Map<String, CellType> types = new HashMap<>();
        roles.of(Part.KEPT)
                .forEach(role -> types.compute(
                        role.name(), (name, none) -> header.types().apply(role.position())));
        // A model that knows its features by position alone has nothing to fill a gap with.
        boolean fills = plan.fillsGaps && (plan.schema == null || plan.schema instanceof Schema.Named);
        return new Reading(
                header.source(),
                header.places(),
                header.style(),
                fills,
                plan.refusesUnseen,
                roles.of(Part.LABEL).stream().findAny().map(Role::type).orElse(null),
                types,
                plan.staysSparse(),
                Math.min(plan.threads, Workers.available()));
    }

    private void addBadCells(Sheet sheet, Map<Role, Cells> cells) {
        new Screening(sheet).addBadRows(bad);
        new TableLabels(sheet, plan, label(cells)).addBadRows(bad);
        roles.sides().forEach((side, role) -> numbers(sheet, Objects.requireNonNull(cells.get(role)), side, bad::add));
    }

    private double[] numbers(Sheet sheet, Cells column, SideColumn side) {
        return numbers(sheet, column, side, (row, fault) -> {
            throw Faults.badRow(fault);
        });
    }

    private double[] numbers(Sheet sheet, Cells column, SideColumn side, BiConsumer<Integer, String> faults) {
        IntToDoubleFunction numbers = reader(column, side);
        double[] values = new double[column.rows()];
        for (int row = 0; row < values.length; row++) {
            try {
                values[row] = numbers.applyAsDouble(row);
            } catch (CellFault fault) {
                faults.accept(row, Faults.place(sheet.place(row), column.name()) + ": " + fault.getMessage());
            }
        }
        return values;
    }

    /** Returns the way to each row's value, which throws {@link CellFault}. */
    private IntToDoubleFunction reader(Cells column, SideColumn side) {
        IntToDoubleFunction seconds = side == SideColumn.TIME
                ? new TypedColumn(column, null, true, plan.dates).seconds(header.style())
                : null;
        return row -> {
            double value = seconds != null
                    ? seconds.applyAsDouble(row)
                    : !Cells.isText(column.cell(row))
                            ? column.cell(row)
                            : side != SideColumn.GROUP
                                    ? NumberField.parse(column.spelling(row), header.style(), "")
                                    : Missing.isLabel(column.spelling(row))
                                            ? Double.NaN
                                            : SideColumn.group(column.spelling(row));
            if (Double.isNaN(value)) {
                throw new CellFault("the " + side + " is missing"
                        + (side == SideColumn.GROUP || side == SideColumn.TIME
                                ? ", so the row has no side in a split"
                                : ""));
            }
            if (bad.skips() && side.fault(value) != null) {
                throw new CellFault("the " + side + " is negative");
            }
            return value;
        };
    }
}
