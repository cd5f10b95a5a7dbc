package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.SparseMatrix;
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
        long nonZeros = 0;
        for (int i = 0; i < rows; i++) {
            nonZeros += countNonZeros(row.apply(i), i, columns);
        }
        Matrix matrix = Matrix.prefersDense(rows, columns, nonZeros)
                ? dense(rows, columns, row)
                : sparse(rows, columns, row, Math.toIntExact(nonZeros));
        return Table.of(SOURCE, matrix, new Schema.Positional(columns), labels);
    }

    private static int countNonZeros(double[] values, int row, int columns) {
        if (values.length != columns) {
            throw new BadInputException(
                    SOURCE + ", row " + row + ": it has " + values.length + " features, but row 0 has " + columns);
        }
        int count = 0;
        for (int j = 0; j < columns; j++) {
            if (!Double.isFinite(values[j])) {
                throw new BadInputException(
                        SOURCE + ", row " + row + ", column " + j + ": " + values[j] + " is not a finite number");
            }
            count += values[j] != 0 ? 1 : 0;
        }
        return count;
    }

    private static Matrix dense(int rows, int columns, IntFunction<double[]> row) {
        DenseMatrix matrix = new DenseMatrix(rows, columns);
        for (int i = 0; i < rows; i++) {
            matrix.setRow(i, row.apply(i));
        }
        return matrix;
    }

    private static Matrix sparse(int rows, int columns, IntFunction<double[]> row, int nonZeros) {
        int[] starts = new int[rows + 1];
        int[] indices = new int[nonZeros];
        double[] values = new double[nonZeros];
        for (int i = 0, entry = 0; i < rows; i++) {
            double[] cells = row.apply(i);
            for (int j = 0; j < columns; j++) {
                if (cells[j] != 0) {
                    indices[entry] = j;
                    values[entry++] = cells[j];
                }
            }
            starts[i + 1] = entry;
        }
        return new SparseMatrix(columns, starts, indices, values);
    }
}
