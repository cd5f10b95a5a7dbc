package dev.surestep.models.internal.read.arrays;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.features.ArrayCells;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Copies features that are already in memory. */
public final class ArrayTables {
    public static final String SOURCE = "data";

    private ArrayTables() {}

    public static Table of(double[][] rows, Labels labels) {
        return of(rows.length, row -> rows[row], labels);
    }

    public static Table of(float[][] rows, Labels labels) {
        return of(
                rows.length,
                row -> IntStream.range(0, rows[row].length)
                        .mapToDouble(j -> rows[row][j])
                        .toArray(),
                labels);
    }

    private static Table of(int rows, IntFunction<double[]> row, Labels labels) {
        if (rows == 0) {
            throw new BadInputException(SOURCE + ": there are no rows");
        }
        int columns = row.apply(0).length;
        Matrix matrix =
                Matrices.of(rows, columns, (i, indices, values) -> copyNonZeros(row.apply(i), i, indices, values));
        Table table = Table.of(SOURCE, matrix, new Schema.Positional(columns), labels);
        return IntStream.range(0, rows).allMatch(i -> Vectors.isFinite(row.apply(i)))
                ? table
                : ArrayCells.filled(table);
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
            if (Double.isInfinite(cells[j])) {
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
