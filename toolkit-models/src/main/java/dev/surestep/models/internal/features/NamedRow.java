package dev.surestep.models.internal.features;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.CellFault;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.FeatureValues;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.NameIndex;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The features of one row that is given as a map from column names to cells. It needs no library. */
public final class NamedRow {
    private final Schema.Named schema;
    private final Map<String, ?> cells;
    private final NumberStyle style = new NumberStyle('.', true);

    public NamedRow(Schema model, Map<String, ?> cells) {
        if (!(model instanceof Schema.Named named)) {
            throw new BadInputException(
                    "the model's features have no names; train it on a table, or name them with Dataset.withFeatureNames");
        }
        schema = named;
        this.cells = cells;
    }

    /** Tells whether a model can score a row whose every cell is empty. */
    public static boolean takesGapsAlone(Schema.Named model) {
        try {
            model.fields().forEach(field -> field.encode("", NumberStyle.PLAIN, 0, new FeatureValues()));
        } catch (CellFault refused) {
            return false;
        }
        return model.table().sides().keySet().stream().noneMatch(SideColumn::isNeededToPredict);
    }

    /** Returns the features that are not zero, numbered from 1. */
    public FeatureValues features() {
        FeatureValues values = new FeatureValues();
        int first = 1;
        for (Field field : schema.fields()) {
            Object cell = cell(field.name());
            try {
                if (field instanceof NumberField && isPlainNumber(cell)) {
                    values.add(
                            first,
                            cell instanceof Float single && !schema.table().hasEarlyRules()
                                    ? Values.widen(single)
                                    : ((Number) Objects.requireNonNull(cell)).doubleValue());
                } else {
                    String text = text(cell);
                    field.encode(text, field instanceof NumberField ? style(text) : style, first, values);
                }
            } catch (CellFault fault) {
                throw fault.at("the row", field.name());
            }
            first += field.width();
        }
        return values;
    }

    /** Returns the columns whose cell is unlike all in training. */
    public List<String> unseen() {
        List<String> columns = new ArrayList<>();
        for (Field field : schema.fields()) {
            try {
                if (field.isUnseen(text(cell(field.name())), style)) {
                    columns.add(field.name());
                }
            } catch (CellFault fault) {
                throw fault.at("the row", field.name());
            }
        }
        return columns;
    }

    /** Returns what the row's offset and exposure add to its score. */
    public double offset() {
        if (schema.table().sides().keySet().stream().noneMatch(SideColumn::isNeededToPredict)) {
            throw new BadInputException(
                    "the model's offsets or exposures came from no column, so a map cannot give them; predict a Dataset");
        }
        double sum = 0;
        for (Map.Entry<SideColumn, String> side : schema.table().sides().entrySet()) {
            try {
                sum += side.getKey().isNeededToPredict() ? offset(side.getKey(), cell(side.getValue())) : 0;
            } catch (CellFault fault) {
                throw fault.at("the row", side.getValue());
            }
        }
        return sum;
    }

    private double offset(SideColumn side, @Nullable Object cell) {
        String text = text(cell);
        double value = NumberField.parse(text, cell instanceof Number ? style : style(text), "");
        double term = side == SideColumn.EXPOSURE ? Math.log(value) : value;
        if (Double.isNaN(term)) {
            throw new CellFault(
                    Double.isNaN(value)
                            ? "the " + side + " is missing"
                            : "an exposure must be 0 or more, but is " + text);
        }
        return term;
    }

    private @Nullable Object cell(String column) {
        if (cells.containsKey(column)) {
            return cells.get(column);
        }
        NameIndex keys =
                new NameIndex(cells.keySet().stream().filter(Objects::nonNull).toList());
        int found = keys.find(column);
        if (found < 0) {
            List<String> near =
                    Text.near(column, keys.names()).stream().map(Faults::quote).toList();
            throw new BadInputException("the model's column " + Faults.quote(column) + " is missing from the row"
                    + (near.isEmpty()
                            ? "; give null for a missing value"
                            : ", which has " + String.join(" and ", near)));
        }
        return cells.get(keys.names().get(found));
    }

    private boolean isPlainNumber(@Nullable Object cell) {
        return cell instanceof Number number
                && Double.isFinite(number.doubleValue())
                && (schema.table().missingMarks().isEmpty() || !text(cell).isEmpty());
    }

    private String text(@Nullable Object cell) {
        String text = Values.text(cell);
        return schema.table().missingMarks().contains(text) ? "" : text;
    }

    /** A text may follow the training table's decimal comma, or Java's point. Alone, 1.234 does not show which. */
    private NumberStyle style(String text) {
        NumberStyle comma = new NumberStyle(',', true);
        if (schema.table().decimalMark() != ','
                || (Double.isNaN(comma.parseAmount(text)) && !text.matches(".*\\d,\\d.*"))) {
            return style;
        }
        if (text.indexOf(',') < 0 && Math.abs(style.parseAmount(text) - comma.parseAmount(text)) > 0) {
            throw new CellFault(
                    Faults.quote(text) + " may have a decimal point or group thousands; give it as a Number");
        }
        return comma;
    }
}
