package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;

/**
 * The non-zero features of one row, numbered as the user numbers them.
 *
 * @param first the index of the first feature
 * @param indices the indices, ascending
 * @param values the value at each
 */
public record SparseRow(int first, int[] indices, double[] values) {
    public static SparseRow of(Table table, int row) {
        if (row < 0 || row >= table.rows()) {
            throw new BadInputException(
                    table.source() + ": there is no row " + row + "; they go from 0 to " + (table.rows() - 1));
        }
        Matrix matrix = table.matrix();
        int room = matrix instanceof SparseMatrix sparse
                ? sparse.starts()[row + 1] - sparse.starts()[row]
                : matrix.columns();
        int[] indices = new int[room];
        double[] values = new double[room];
        int stored = matrix.copyRow(row, indices, values);
        int count = 0;
        for (int k = 0; k < stored; k++) {
            indices[count] =
                    table.schema() instanceof Schema.Indexed indexed ? indexed.indices()[indices[k]] : indices[k] + 1;
            values[count] = values[k];
            count += values[k] != 0 ? 1 : 0;
        }
        int first = table.schema() instanceof Schema.Indexed indexed ? indexed.first() : 1;
        return new SparseRow(first, Arrays.copyOf(indices, count), Arrays.copyOf(values, count));
    }
}
