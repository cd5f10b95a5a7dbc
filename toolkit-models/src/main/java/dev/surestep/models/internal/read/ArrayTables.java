package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Copies features that are already in memory. */
public final class ArrayTables {
    private static final String SOURCE = "data";

    private ArrayTables() {}

    public static Table of(double[][] rows, Labels labels) {
        return of(rows.length, row -> rows[row], labels);
    }

    public static Table of(INDArray features, Labels labels) {
        if (features.rank() != 2) {
            throw new BadInputException(
                    SOURCE + ": the features must be a matrix, but have shape " + Arrays.toString(features.shape()));
        }
        return of(features.isEmpty() ? new double[0][] : features.toDoubleMatrix(), labels);
    }

    /** Reads a vector as the labels themselves, and a wider matrix as one-hot classes numbered from 0. */
    public static Labels labels(@Nullable INDArray labels, int rows) {
        if (labels == null) {
            return missing(rows);
        }
        if (labels.length() == rows) {
            return Labels.ofNumbers(labels.dup().reshape(rows).toDoubleVector());
        }
        if (labels.rank() != 2) {
            throw new BadInputException(SOURCE + ": there are " + rows + " rows, but the labels have shape "
                    + Arrays.toString(labels.shape()));
        }
        double[][] oneHot = labels.toDoubleMatrix();
        double[] classes = new double[oneHot.length];
        for (int row = 0; row < classes.length; row++) {
            double[] entries = oneHot[row];
            int[] hot = IntStream.range(0, entries.length)
                    .filter(j -> entries[j] != 0)
                    .toArray();
            if (hot.length != 1 || entries[hot[0]] != 1) {
                throw new BadInputException(
                        "labels, row " + row + ": labels with several columns must hold one 1 and otherwise 0");
            }
            classes[row] = hot[0];
        }
        return Labels.ofNumbers(classes);
    }

    public static Labels missing(int rows) {
        return new Labels(new double[rows], Map.of(), null, SOURCE + ", row 0");
    }

    private static Table of(int rows, IntFunction<double[]> row, Labels labels) {
        if (rows == 0) {
            throw new BadInputException(SOURCE + ": there are no rows");
        }
        int columns = row.apply(0).length;
        Matrix matrix = Matrices.of(
                SOURCE, rows, columns, (i, indices, values) -> copyNonZeros(row.apply(i), i, indices, values));
        return Table.of(SOURCE, matrix, new Schema.Positional(columns), labels);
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
