package dev.surestep.models.internal.matrix;

import java.nio.FloatBuffer;

/**
 * A row-major view of single-precision values in a direct buffer.
 *
 * @param values the buffer, which begins with the first entry
 * @param rows the height
 * @param columns the width
 * @param stride the distance from one row to the next
 */
public record FloatMatrix(FloatBuffer values, int rows, int columns, int stride) {
    public static FloatMatrix of(FloatBuffer buffer, int start, int rows, int columns) {
        return new FloatMatrix(buffer.slice(start, rows * columns), rows, columns, columns);
    }

    public FloatMatrix rows(int begin, int end) {
        return new FloatMatrix(from(begin * stride), end - begin, columns, stride);
    }

    public FloatMatrix columns(int begin, int end) {
        return new FloatMatrix(from(begin), rows, end - begin, stride);
    }

    private FloatBuffer from(int index) {
        return values.slice(index, values.capacity() - index);
    }

    public void getRow(int row, float[] target) {
        getRow(row, target, columns);
    }

    public void getRow(int row, float[] target, int length) {
        values.get(row * stride, target, 0, length);
    }

    public void setRow(int row, float[] source, int length) {
        values.put(row * stride, source, 0, length);
    }
}
