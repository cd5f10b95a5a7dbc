package dev.surestep.models.internal.features;

import dev.surestep.models.ColumnType;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.data.BadRows;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.Schema;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the cells of a sheet that do not suit their column, and those that a user should hear of. */
public final class Screening {
    private final Sheet sheet;

    public Screening(Sheet sheet) {
        this.sheet = sheet;
    }

    /** Returns what reads a column: the model's field, or else one that takes all that its type does. */
    private @Nullable Field field(int column) {
        TypedColumn typed = sheet.columns().get(column);
        return sheet.known().fields().isEmpty()
                ? typed.strictest()
                : typed.reading(sheet.known().fields().get(column));
    }

    private @Nullable CellFault fault(Field field, String text) {
        try {
            sheet.encode(field, text, 0, new FeatureValues());
            return null;
        } catch (CellFault fault) {
            return fault;
        }
    }

    /** Returns a column's cells as its field sees them. */
    private Cells cells(int column, Field field) {
        Cells cells = sheet.columns().get(column).cells();
        return field.type() == ColumnType.NUMBER ? cells : cells.asText();
    }

    /** Adds the rows that have such a cell, with the cause of the first in each column. */
    public void addBadRows(BadRows bad) {
        for (int j = 0; j < sheet.columns().size(); j++) {
            Field field = field(j);
            if (field != null) {
                Cells cells = cells(j, field);
                BitSet rows = new BitSet();
                cells.mark(code -> fault(field, cells.text(code)) != null, rows);
                bad.add(
                        rows,
                        row -> Faults.place(sheet.place(row), cells.name()) + ": "
                                + Objects.requireNonNull(fault(field, cells.spelling(row)))
                                        .getMessage());
            }
        }
    }

    /** Refuses the first text that stands among numbers. */
    public void requireNumbers() {
        sheet.inParallel(sheet.columns(), j -> {
            TypedColumn column = sheet.columns().get(j);
            int[] counts = column.type() == ColumnType.NUMBER ? column.cells().counts() : new int[0];
            for (int code = 0; code < counts.length; code++) {
                try {
                    NumberField.parse(counts[code] == 0 ? "" : column.cells().text(code), sheet.style(), column.unit());
                } catch (CellFault fault) {
                    throw sheet.refusal(
                            column.cells(),
                            code,
                            new CellFault(fault.getMessage()
                                    + (column.guess() == null
                                            ? ". If"
                                            : ". If the column holds categories, name it with " + Hint.TEXT_COLUMNS
                                                    + "; if")
                                    + " this marks a missing value, name it with " + Hint.MISSING_MARKS));
                }
            }
            return column;
        });
    }

    /** Returns what was assumed about the columns that give features, where it may be wrong, and which columns give none. */
    public List<String> assumptions(Schema.Named learnt) {
        List<String> remarks = new ArrayList<>();
        Map<String, List<String>> unused = new LinkedHashMap<>();
        for (TypedColumn column : sheet.columns()) {
            String reason = learnt.table().unused().get(column.cells().name());
            if (reason == null || column.type() == null) {
                remarks.addAll(column.remarks());
            }
            if (reason != null) {
                unused.computeIfAbsent(reason, key -> new ArrayList<>())
                        .add(column.cells().name());
            }
        }
        unused.forEach((reason, names) -> remarks.add("left out "
                + names.stream().limit(5).map(Faults::quote).collect(Collectors.joining(", "))
                + (names.size() > 5 ? " and " + (names.size() - 5) + " more" : "") + " (" + reason + ")"
                + (reason.equals(Learner.EMPTY) ? "" : "; " + Hint.TYPES + " says what a column holds, and keeps it")));
        return remarks;
    }

    /** Returns a warning for each of a model's columns, not among those {@code warned} of, that has a cell unlike all in training. */
    public List<String> unseen(Set<String> warned) {
        List<String> warnings = new ArrayList<>();
        for (int j = 0; j < sheet.known().fields().size(); j++) {
            Field field = Objects.requireNonNull(field(j));
            Cells cells = cells(j, field);
            int[] counts = cells.counts();
            for (int code = 0; code < counts.length && !warned.contains(field.name()); code++) {
                if (counts[code] > 0 && field.isUnseen(cells.text(code), sheet.style()) && warned.add(field.name())) {
                    warnings.add(Faults.place(sheet.place(cells.firstRow(code)), cells.name()) + ": "
                            + Faults.quote(cells.text(code))
                            + (field.type() == ColumnType.DATE
                                    ? " lies far outside the dates of training, so its trend is a guess"
                                    : " was not seen in training; such cells count as no category, unless "
                                            + Hint.REFUSE_UNKNOWN + " is set"));
                }
            }
        }
        return warnings;
    }
}
