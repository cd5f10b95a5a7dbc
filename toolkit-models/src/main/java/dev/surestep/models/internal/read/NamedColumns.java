package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.read.arrays.ArrayTables;
import dev.surestep.models.internal.read.table.ValueBatch;
import dev.surestep.models.internal.read.table.ValueRows;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Columns that a program holds as arrays or lists, under their names. */
final class NamedColumns implements ValueRows {
    private final List<String> names;
    private final List<Object> arrays = new ArrayList<>();
    private final int rows;
    private int next;

    NamedColumns(Map<String, ?> columns) {
        names = List.copyOf(columns.keySet());
        columns.forEach((name, column) -> {
            if (!(column instanceof Collection)
                    && (column == null || !column.getClass().isArray())) {
                throw new BadInputException(Faults.place(source(), name) + ": a column must be an array or a list");
            }
            arrays.add(column instanceof Collection<?> list ? list.toArray() : column);
            if (Array.getLength(arrays.get(arrays.size() - 1)) != Array.getLength(arrays.get(0))) {
                throw new BadInputException(Faults.place(source(), name) + ": it has "
                        + Faults.rows(Array.getLength(arrays.get(arrays.size() - 1))) + ", but "
                        + Faults.quote(names.get(0)) + " has " + Array.getLength(arrays.get(0)));
            }
        });
        rows = arrays.isEmpty() ? 0 : Array.getLength(arrays.get(0));
    }

    @Override
    public String source() {
        return ArrayTables.SOURCE;
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public void fill(ValueBatch batch) {
        for (; batch.room() > 0 && next < rows; next++) {
            int row = batch.addRow(next);
            for (int j = 0; j < arrays.size(); j++) {
                if (arrays.get(j) instanceof double[] numbers) {
                    batch.set(row, j, numbers[next]);
                } else {
                    batch.set(row, j, Array.get(arrays.get(j), next));
                }
            }
        }
    }

    @Override
    public double progress() {
        return (double) next / rows;
    }
}
