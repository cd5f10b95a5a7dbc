package dev.surestep.models.internal.data;

import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.Text;
import dev.surestep.models.ColumnType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How one column of a table becomes features. A field is immutable, and encodes a cell without looking at any other. */
public interface Field {
    /** Returns the column's name. */
    String name();

    ColumnType type();

    /** Returns the number of features. */
    int width();

    /** Returns the name of each feature. */
    List<String> names();

    /** Returns a remark for the summary, which may be empty. */
    String detail();

    /**
     * Adds the features of a trimmed cell in ascending order, numbered from {@code first}.
     *
     * @throws CellFault if the cell does not suit the column
     */
    void encode(String cell, NumberStyle style, int first, FeatureValues values);

    /** Returns the quantities that its features tell, if those are numbered from {@code first}. */
    List<Variable> variables(int first);

    /**
     * Reads the column in another program, and returns the value of each of its variables.
     *
     * @throws CellFault if that cannot be done
     */
    <V> List<Language.Value<V>> formulas(Language<V> language);

    /** Spells a value of its first feature as a cell. */
    default String spell(double value) {
        return Text.number(Double.parseDouble(Text.format("%.6g", value)));
    }

    /** Returns what its first feature is for a missing value; NaN if it has no such value. */
    default double fill() {
        return Double.NaN;
    }

    /** Tells whether its features are those of model format version 1: one number, or plain categories. */
    default boolean isPlain() {
        return false;
    }

    /** Writes its entries, each with this suffix, for {@code FieldEntries} to read. */
    void save(Archive archive, int suffix);

    /** Returns this for a column that has gaps, though the rows that it was learnt from had none. */
    default Field withGaps() {
        return this;
    }

    /** Tells whether a cell is unlike all in training, so that the model has learnt nothing about it. */
    default boolean isUnseen(String cell, NumberStyle style) {
        return false;
    }

    /** Expresses the features of the same column's field in an earlier model by this field's, as far as they can be. */
    default void express(Field earlier, Carryover carryover) {
        Map<String, Integer> positions = new HashMap<>();
        earlier.names().forEach(name -> positions.put(name, positions.size()));
        List<String> names = names();
        for (int j = 0; j < names.size(); j++) {
            Integer position = positions.get(names.get(j));
            if (position != null) {
                carryover.add(position, j, 1);
            }
        }
    }
}
