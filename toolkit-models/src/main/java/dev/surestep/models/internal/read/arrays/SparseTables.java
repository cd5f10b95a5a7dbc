package dev.surestep.models.internal.read.arrays;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.ArrayCells;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Copies sparse rows that are already in memory, and names the features of data that has no names. */
public final class SparseTables {
    /** Up to this index, a set of bits finds those that occur. Hashed indices are sorted instead. */
    private static final int MOST_MARKED = 1 << 26;

    private SparseTables() {}

    /** Returns rows without labels. As in a LIBSVM file, only the indices that occur get a column. */
    public static Table of(int first, int[][] indices, double[][] values) {
        if (first != 0 && first != 1) {
            throw new BadInputException("the first index must be 0 or 1, but is " + first);
        }
        if (indices.length == 0 || indices.length != values.length) {
            throw new BadInputException("data: there are " + indices.length + " rows of indices and " + values.length
                    + " of values, but both need the same number, 1 or more");
        }
        for (int row = 0; row < indices.length; row++) {
            check(first, row, indices[row], values[row]);
        }
        int[] used = used(indices);
        Matrix matrix = Matrices.of(
                indices.length,
                used.length,
                (row, columns, cells) -> copyAscending(used, row, indices[row], values[row], columns, cells));
        return Table.of(
                ArrayTables.SOURCE, matrix, new Schema.Indexed(first, used), ArrayTables.missing(indices.length));
    }

    private static void check(int first, int row, int[] indices, double[] values) {
        if (indices.length != values.length) {
            throw fault(row, "it has " + indices.length + " indices, but " + values.length + " values");
        }
        for (int k = 0; k < indices.length; k++) {
            if (indices[k] < first) {
                throw fault(row, "it has the index " + indices[k] + ", but indices start at " + first);
            }
            if (!Double.isFinite(values[k])) {
                throw fault(row, values[k] + " at index " + indices[k] + " is not a finite number");
            }
        }
    }

    private static int[] used(int[][] indices) {
        if (Arrays.stream(indices).flatMapToInt(Arrays::stream).anyMatch(index -> index > MOST_MARKED)) {
            return Arrays.stream(indices)
                    .flatMapToInt(Arrays::stream)
                    .distinct()
                    .sorted()
                    .toArray();
        }
        BitSet used = new BitSet();
        Arrays.stream(indices).flatMapToInt(Arrays::stream).forEach(used::set);
        return used.stream().toArray();
    }

    private static int copyAscending(
            int[] used, int row, int[] indices, double[] values, int[] columns, double[] cells) {
        long[] order = new long[indices.length];
        Arrays.setAll(order, k -> (long) indices[k] << Integer.SIZE | k);
        Arrays.sort(order);
        int count = 0;
        for (int i = 0; i < order.length; i++) {
            int k = (int) order[i];
            if (i > 0 && indices[k] == indices[(int) order[i - 1]]) {
                throw fault(row, "it has the index " + indices[k] + " twice");
            }
            if (values[k] != 0) {
                columns[count] = Arrays.binarySearch(used, indices[k]);
                cells[count++] = values[k];
            }
        }
        return count;
    }

    private static BadInputException fault(int row, String cause) {
        return new BadInputException(ArrayTables.SOURCE + ", row " + row + ": " + cause);
    }

    /** Returns the same rows with named features. Sparse rows may be given more names than their largest index. */
    public static Table named(Table table, List<String> names) {
        Schema old = table.schema();
        if (table.origin() instanceof ArrayCells cells) {
            return ArrayCells.filled(named(cells.withGaps(table), names));
        }
        if (old instanceof Schema.Named) {
            throw new BadInputException(table.source() + ": the features already have names");
        }
        if (names.size() < old.features() || (names.size() > old.features() && old instanceof Schema.Positional)) {
            throw new BadInputException(
                    table.source() + ": there are " + old.features() + " features, but " + names.size() + " names");
        }
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (name.isBlank() || !seen.add(name)) {
                throw new BadInputException("each feature needs a name of its own, which '" + name + "' is not");
            }
        }
        String label = "label";
        while (seen.contains(label)) {
            label += "_";
        }
        Schema schema =
                new Schema.Named(names.stream().<Field>map(NumberField::new).toList(), label);
        Matrix matrix = old instanceof Schema.Indexed indexed ? widened(table, indexed, names.size()) : table.matrix();
        return table.withColumns(matrix, schema);
    }

    /** Gives the indices that never occur a column too. */
    private static Matrix widened(Table table, Schema.Indexed schema, int width) {
        if (schema.first() == 0) {
            throw new BadInputException(table.source() + ": a model with named features counts them from 1, so"
                    + " withFeatureNames needs rows whose indices start at 1, not 0");
        }
        return width == schema.columns()
                ? table.matrix()
                : Matrices.of(table.rows(), width, (row, columns, values) -> {
                    int count = table.matrix().copyRow(row, columns, values);
                    for (int k = 0; k < count; k++) {
                        columns[k] = schema.indices()[columns[k]] - 1;
                    }
                    return count;
                });
    }
}
