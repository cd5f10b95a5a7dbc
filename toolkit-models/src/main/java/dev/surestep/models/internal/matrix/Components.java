package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Functions of one or two axes, each given by its values on a table of slots. A component is the product of a vector along the rows of
 * that table and one along its columns; a function of one axis has a table of one row.
 */
public final class Components implements Serializable {
    private static final long serialVersionUID = 1;

    final int rows;
    final int columns;

    /** The vectors along each axis; null if each component is 1 at a single slot. */
    private final double @Nullable [][] down;

    private final double @Nullable [][] across;

    /** Each component's two vectors, as {@code i * across.length + j} and ascending. */
    private final int[] cells;

    /** The distance between the slots of single components. */
    private final int spacing;

    private Components(
            int rows, int columns, double @Nullable [][] down, double @Nullable [][] across, int[] cells, int spacing) {
        this.rows = rows;
        this.columns = columns;
        this.down = down;
        this.across = across;
        this.cells = cells;
        this.spacing = spacing;
    }

    /** Returns one component for each slot. */
    public static Components ofSlots(int rows, int columns) {
        return new Components(rows, columns, null, null, RowPicker.range(rows * columns), 1);
    }

    /** Returns some products of two lists of vectors; {@code cells} holds {@code i * across.length + j} for each, ascending. */
    public static Components of(double[][] down, double[][] across, int[] cells) {
        return new Components(down[0].length, across[0].length, down, across, cells, 1);
    }

    public int count() {
        return cells.length;
    }

    /** Returns the length of a table, with room to read one slot past each edge. */
    public int tableLength() {
        return (rows + 1) * columns + 2;
    }

    /** Returns how many components are not zero at a point, at the most. */
    int filled() {
        return across != null ? cells.length : Math.min(cells.length, rows == 1 ? 2 : 4);
    }

    /** Returns the values that must be worked out to write one point's components down. */
    int implied() {
        return across == null ? 0 : cells.length;
    }

    /**
     * Returns the squares of the components. Between two slots, (1 − f)·u + f·v has the square (1 − f)²·u² + 2f(1 − f)·uv + f²·v², so the
     * table gets a slot for uv between each two.
     */
    Components squared() {
        return new Components(2 * rows - 1, 2 * columns - 1, squared(down), squared(across), cells, 2);
    }

    private static double @Nullable [][] squared(double @Nullable [][] vectors) {
        if (vectors == null) {
            return null;
        }
        double[][] squares = new double[vectors.length][2 * vectors[0].length - 1];
        for (int v = 0; v < vectors.length; v++) {
            for (int s = 0; s < squares[v].length; s++) {
                squares[v][s] = vectors[v][s / 2] * vectors[v][(s + 1) / 2];
            }
        }
        return squares;
    }

    private int slot(int cell) {
        int width = (columns + spacing - 1) / spacing;
        return spacing * (cell / width * columns + cell % width);
    }

    /** Sets a table to the sum of the components, of which number k has the factor {@code factors[at + k * stride]}. */
    public void expand(double[] factors, int at, int stride, double[] table) {
        Arrays.fill(table, 0);
        if (down == null || across == null) {
            for (int k = 0; k < cells.length; k++) {
                table[slot(k)] = factors[at + k * stride];
            }
            return;
        }
        double[] line = new double[columns];
        for (int k = 0; k < cells.length; k++) {
            int i = cells[k] / across.length;
            Vectors.add(line, factors[at + k * stride], across[cells[k] - i * across.length]);
            if (k + 1 == cells.length || cells[k + 1] >= (i + 1) * across.length) {
                addProduct(down[i], line, table);
                Arrays.fill(line, 0);
            }
        }
    }

    private static void addProduct(double[] left, double[] right, double[] table) {
        for (int r = 0; r < left.length; r++) {
            double factor = left[r];
            for (int c = 0, start = r * right.length; c < right.length; c++) {
                table[start + c] += factor * right[c];
            }
        }
    }

    /** The transpose of {@link #expand}: adds each component's product with a table to its sum. */
    void project(double[] table, double[] sums, int at, int stride) {
        if (down == null || across == null) {
            for (int k = 0; k < cells.length; k++) {
                sums[at + k * stride] += table[slot(k)];
            }
            return;
        }
        double[] line = new double[columns];
        for (int k = 0, done = -1; k < cells.length; k++) {
            int i = cells[k] / across.length;
            if (i != done) {
                done = i;
                combine(down[i], table, line);
            }
            sums[at + k * stride] += Vectors.dot(line, across[cells[k] - i * across.length]);
        }
    }

    private static void combine(double[] factors, double[] table, double[] line) {
        Arrays.fill(line, 0);
        for (int r = 0; r < factors.length; r++) {
            double factor = factors[r];
            for (int c = 0, start = r * line.length; c < line.length; c++) {
                line[c] += factor * table[start + c];
            }
        }
    }

    /** Returns one component at two positions, each of which counts slots from 0. */
    public double value(int component, double row, double column) {
        if (down == null || across == null) {
            int own = component / columns;
            return Math.max(0, 1 - Math.abs(row - own)) * Math.max(0, 1 - Math.abs(column - component % columns));
        }
        int i = cells[component] / across.length;
        return between(down[i], row) * between(across[cells[component] - i * across.length], column);
    }

    /** Interpolates a vector. */
    public static double between(double[] vector, double position) {
        int slot = (int) position;
        double fraction = position - slot;
        return fraction == 0 ? vector[slot] : vector[slot] + fraction * (vector[slot + 1] - vector[slot]);
    }

    /**
     * Puts the components at a point, numbered from {@code first}, after the {@code count} that two arrays hold, and returns the new count.
     */
    public int copy(double row, double column, int first, int[] indices, double[] values, int count) {
        int end = count;
        if (across != null) {
            for (int k = 0; k < cells.length; k++) {
                indices[end] = first + k;
                values[end++] = value(k, row, column);
            }
            return end;
        }
        for (int r = (int) row; r < row + 1; r++) {
            for (int c = (int) column; c < column + 1; c++) {
                indices[end] = first + r * columns + c;
                values[end++] = (1 - Math.abs(row - r)) * (1 - Math.abs(column - c));
            }
        }
        return end;
    }

    /** Returns a bound on every component. */
    double largest() {
        return largest(down) * largest(across);
    }

    private static double largest(double @Nullable [][] vectors) {
        return vectors == null
                ? 1
                : Arrays.stream(vectors)
                        .mapToDouble(vector -> Vectors.largest(vector, vector.length))
                        .max()
                        .orElse(0);
    }
}
