package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import java.nio.Buffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;

/**
 * A matrix that BLAS can reach: row-major values of either precision in a direct buffer, or the transpose of such a
 * matrix. Rows are read and written as they are stored, whether or not the view is transposed.
 *
 * @param values doubles or floats, beginning with the first entry
 * @param storedRows the number of stored rows
 * @param storedColumns the length of each
 * @param stride the distance from one stored row to the next
 * @param isTransposed whether products take the stored rows as columns
 */
public record View(Buffer values, int storedRows, int storedColumns, int stride, boolean isTransposed) {
    public static View of(Buffer values, int rows, int columns) {
        return new View(values, rows, columns, columns, false);
    }

    public static View of(Buffer values, int start, int rows, int columns) {
        return of(values.slice(start, rows * columns), rows, columns);
    }

    public int rows() {
        return isTransposed ? storedColumns : storedRows;
    }

    public int columns() {
        return isTransposed ? storedRows : storedColumns;
    }

    boolean isSingle() {
        return values instanceof FloatBuffer;
    }

    public View transposed() {
        return new View(values, storedRows, storedColumns, stride, !isTransposed);
    }

    /** Returns some of the stored rows. */
    public View rows(int begin, int end) {
        return new View(from(begin * stride), end - begin, storedColumns, stride, isTransposed);
    }

    /** Returns some of the stored columns. */
    public View columns(int begin, int end) {
        return new View(from(begin), storedRows, end - begin, stride, isTransposed);
    }

    private Buffer from(int index) {
        return index == 0 ? values : values.slice(index, values.capacity() - index);
    }

    public void getRow(int row, float[] target) {
        getRow(row, target, storedColumns);
    }

    public void getRow(int row, float[] target, int length) {
        ((FloatBuffer) values).get(row * stride, target, 0, length);
    }

    public void setRow(int row, float[] source, int length) {
        ((FloatBuffer) values).put(row * stride, source, 0, length);
    }

    /** Copies a row to {@code target}, from index {@code at} on. */
    public void getRow(int row, double[] target, int at) {
        if (values instanceof FloatBuffer floats) {
            for (int j = 0, first = row * stride; j < storedColumns; j++) {
                target[at + j] = floats.get(first + j);
            }
        } else {
            ((DoubleBuffer) values).get(row * stride, target, at, storedColumns);
        }
    }

    /** Sets a row to the entries of {@code source} from index {@code at} on. */
    public void setRow(int row, double[] source, int at) {
        if (values instanceof FloatBuffer floats) {
            for (int j = 0, first = row * stride; j < storedColumns; j++) {
                floats.put(first + j, (float) source[at + j]);
            }
        } else {
            ((DoubleBuffer) values).put(row * stride, source, at, storedColumns);
        }
    }

    /** Returns this matrix times a vector, in plain Java. */
    public double[] times(double[] vector) {
        double[] product = new double[rows()];
        double[] line = new double[storedColumns];
        for (int i = 0; i < storedRows; i++) {
            getRow(i, line, 0);
            if (isTransposed) {
                Vectors.add(product, vector[i], line);
            } else {
                product[i] = Vectors.dot(line, vector);
            }
        }
        return product;
    }

    /** Returns a copy of the rows that products see. */
    public double[][] toArrays() {
        double[][] arrays = new double[rows()][columns()];
        double[] line = new double[storedColumns];
        for (int i = 0; i < storedRows; i++) {
            getRow(i, isTransposed ? line : arrays[i], 0);
            for (int j = 0; isTransposed && j < storedColumns; j++) {
                arrays[j][i] = line[j];
            }
        }
        return arrays;
    }
}
