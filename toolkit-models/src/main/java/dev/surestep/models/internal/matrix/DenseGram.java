package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;

/**
 * Sums of outer products of dense rows, by BLAS on panels of scaled rows. The rows are centred before they are squared,
 * without which single precision would keep little but the columns' means.
 */
final class DenseGram {
    private static final int PANEL_ROWS = 256;

    private final DenseMatrix matrix;
    private final Blas blas;
    private DoubleBuffer panel = DoubleBuffer.allocate(0);
    private DoubleBuffer square = DoubleBuffer.allocate(0);
    private FloatBuffer roughPanel = FloatBuffer.allocate(0);
    private FloatBuffer roughSquare = FloatBuffer.allocate(0);

    double prefetched;

    DenseGram(DenseMatrix matrix, Blas blas) {
        this.matrix = matrix;
        this.blas = blas;
    }

    /** Does the work of {@link Products#addGram}. */
    void add(int[] rows, double[] factors, int from, int to, int[] chosen, boolean rough, double[] triangle) {
        if (from == to) {
            return;
        }
        int width = chosen.length + 1;
        makeRoom(width, rough);
        double[] centre = centre(rows, factors, from, Math.min(to, from + 16), chosen);
        double[] row = new double[width];
        float[] roughRow = new float[width];
        for (int first = from; first < to; first += PANEL_ROWS) {
            int panelRows = Math.min(PANEL_ROWS, to - first);
            prefetched = matrix.prefetch(rows, first, first + panelRows);
            for (int i = 0; i < panelRows; i++) {
                matrix.getCells(rows[first + i], chosen, row);
                row[chosen.length] = 1;
                centreAndScale(row, centre, Math.sqrt(factors[first + i]));
                if (rough) {
                    narrow(row, roughRow);
                    roughPanel.put(i * width, roughRow);
                } else {
                    panel.put(i * width, row);
                }
            }
            blas.gram(
                    1,
                    View.of(rough ? roughPanel : panel, panelRows, width),
                    first == from ? 0 : 1,
                    View.of(rough ? roughSquare : square, width, width));
        }
        addUncentred(centre, rough, triangle);
    }

    /** Leaves room for growth, since a working set widens from one call to the next. */
    private void makeRoom(int width, boolean rough) {
        int room = Math.min(matrix.columns() + 1, 2 * width);
        if (rough && roughSquare.capacity() < width * width) {
            roughPanel = blas.floats(PANEL_ROWS * room);
            roughSquare = blas.floats(room * room);
        } else if (!rough && square.capacity() < width * width) {
            panel = blas.doubles(PANEL_ROWS * room);
            square = blas.doubles(room * room);
        }
    }

    /** Returns the weighted mean of a few rows, and a 0 for the constant. */
    private double[] centre(int[] rows, double[] factors, int from, int to, int[] chosen) {
        double[] centre = new double[chosen.length + 1];
        double[] row = new double[centre.length];
        double total = 0;
        for (int i = from; i < to; i++) {
            matrix.getCells(rows[i], chosen, row);
            total += factors[i];
            Vectors.moveTowards(centre, total > 0 ? factors[i] / total : 0, row);
        }
        return centre;
    }

    private static void centreAndScale(double[] row, double[] centre, double scale) {
        for (int j = 0; j < row.length; j++) {
            row[j] = (row[j] - centre[j]) * scale;
        }
    }

    private static void narrow(double[] row, float[] roughRow) {
        for (int j = 0; j < row.length; j++) {
            roughRow[j] = (float) row[j];
        }
    }

    private void addUncentred(double[] centre, boolean rough, double[] triangle) {
        int width = centre.length;
        double[] sums = new double[width];
        double[] line = new double[width];
        float[] roughLine = new float[width];
        readLine(width - 1, rough, roughLine, sums);
        double total = sums[width - 1];
        for (int a = 0, at = 0; a < width; at += ++a) {
            readLine(a, rough, roughLine, line);
            addLine(triangle, at, a + 1, line, sums[a] + total * centre[a], centre, centre[a], sums);
        }
    }

    private static void addLine(
            double[] triangle,
            int at,
            int length,
            double[] line,
            double rawSum,
            double[] centre,
            double own,
            double[] sums) {
        for (int b = 0; b < length; b++) {
            triangle[at + b] += line[b] + rawSum * centre[b] + own * sums[b];
        }
    }

    private void readLine(int a, boolean rough, float[] roughLine, double[] line) {
        if (!rough) {
            square.get(a * line.length, line, 0, a + 1);
            return;
        }
        roughSquare.get(a * line.length, roughLine, 0, a + 1);
        for (int b = 0; b <= a; b++) {
            line[b] = roughLine[b];
        }
    }
}
