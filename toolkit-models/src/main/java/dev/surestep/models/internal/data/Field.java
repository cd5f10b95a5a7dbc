package dev.surestep.models.internal.data;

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
