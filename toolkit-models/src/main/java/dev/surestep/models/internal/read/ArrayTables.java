package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Map;

/** Copies features that are already in memory. */
public final class ArrayTables {
    static final String SOURCE = "data";

    private ArrayTables() {}

    public static Table of(double[][] rows, Labels labels) {
        if (rows.length == 0) {
            throw new BadInputException(SOURCE + ": there are no rows");
        }
        int columns = rows[0].length;
        Matrix matrix = Matrices.of(
                SOURCE, rows.length, columns, (i, indices, values) -> copyNonZeros(rows[i], i, indices, values));
        return Table.of(SOURCE, matrix, new Schema.Positional(columns), labels);
    }

    public static Labels missing(int rows) {
        return new Labels(new double[rows], Map.of(), null, SOURCE + ", row 0");
    }

    private static int copyNonZeros(double[] cells, int row, int[] columns, double[] values) {
        if (cells.length != columns.length) {
            throw new BadInputException(SOURCE + ", row " + row + ": it has " + cells.length
                    + " features, but row 0 has " + columns.length);
        }
        int count = 0;
        for (int j = 0; j < cells.length; j++) {
            if (!Double.isFinite(cells[j])) {
                throw new BadInputException(
                        SOURCE + ", row " + row + ", column " + j + ": " + cells[j] + " is not a finite number");
            }
            columns[count] = j;
            values[count] = cells[j];
            count += cells[j] != 0 ? 1 : 0;
        }
        return count;
    }
}
