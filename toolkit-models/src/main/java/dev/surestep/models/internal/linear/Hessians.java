package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.List;

/** Assembles parts of the penalised Hessian on one sample, as the rows of their lower triangles. */
record Hessians(Shape shape, Rows.Slopes slopes, double ridge, long seed, Meter meter) {
    /** Keeps a singular Hessian invertible, and steps finite where the loss is flat. */
    static double guarded(double diagonal) {
        return diagonal * (1 + 1e-12) + 1e-30;
    }

    double ridgeAt(int coordinate) {
        return coordinate < shape.weights() ? ridge : 0;
    }

    /** Returns the Hessian among ascending coordinates. */
    double[][] among(int[] coordinates, double rowsWanted) {
        int outputs = shape.outputs();
        int[] columns = columnsOf(coordinates);
        int[][] blocks = new int[outputs * (outputs + 1) / 2][];
        for (int a = 0; a < outputs; a++) {
            for (int b = 0; b <= a; b++) {
                blocks[packed(a, b)] = new int[] {a, b};
            }
        }
        List<Rows.Gram> grams = grams(columns, blocks, rowsWanted, outputs > 1);
        double[][] triangles = grams.stream().map(Rows.Gram::triangle).toArray(double[][]::new);
        int[] places = new int[coordinates.length];
        int[] outputOf = new int[coordinates.length];
        double[][] hessian = new double[coordinates.length][];
        for (int i = 0; i < coordinates.length; i++) {
            places[i] = coordinates[i] < shape.weights()
                    ? Arrays.binarySearch(columns, coordinates[i] / outputs)
                    : columns.length;
            outputOf[i] = coordinates[i] % outputs;
            hessian[i] = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                double entry =
                        triangles[packed(Math.max(outputOf[i], outputOf[j]), Math.min(outputOf[i], outputOf[j]))][
                                packed(places[i], places[j])];
                hessian[i][j] = outputOf[i] == outputOf[j] ? entry : -entry;
            }
            hessian[i][i] = guarded(hessian[i][i] + ridgeAt(coordinates[i]));
        }
        return hessian;
    }

    /** Factors the block of each output with itself. */
    List<Cholesky> byOutput(double rowsWanted) {
        int[][] blocks = new int[shape.outputs()][];
        Arrays.setAll(blocks, c -> new int[] {c, c});
        List<Rows.Gram> grams = grams(RowPicker.range(shape.columns()), blocks, rowsWanted, false);
        Cholesky[] factors = new Cholesky[blocks.length];
        slopes.forEach(factors.length, output -> {
            double[][] hessian = new double[shape.dimension() / shape.outputs()][];
            for (int i = 0; i < hessian.length; i++) {
                hessian[i] = Arrays.copyOfRange(grams.get(output).triangle(), packed(i, 0), packed(i + 1, 0));
                hessian[i][i] = guarded(hessian[i][i] + ridgeAt(i * shape.outputs()));
            }
            factors[output] = new Cholesky(hessian);
        });
        return List.of(factors);
    }

    /** Returns the columns that ascending coordinates belong to. */
    int[] columnsOf(int[] coordinates) {
        int[] columns = new int[coordinates.length];
        int count = 0;
        for (int coordinate : coordinates) {
            int column = coordinate / shape.outputs();
            if (column < shape.columns() && (count == 0 || columns[count - 1] != column)) {
                columns[count++] = column;
            }
        }
        return Arrays.copyOf(columns, count);
    }

    /**
     * A softmax's block (a, a) is the sum of the negated blocks (a, b). Deriving it that way keeps the whole matrix
     * positive semidefinite, although each block is estimated from other rows.
     */
    private List<Rows.Gram> grams(int[] columns, int[][] blocks, double rowsWanted, boolean deriveDiagonal) {
        int[][] asked = deriveDiagonal
                ? Arrays.stream(blocks).filter(block -> block[0] != block[1]).toArray(int[][]::new)
                : blocks;
        List<Rows.Gram> found = slopes.grams(columns, asked, rowsWanted, seed);
        // A row counts once, however many blocks it serves.
        meter.charge((double) Math.min(
                slopes.estimate().count(),
                found.stream().mapToLong(Rows.Gram::rows).sum()));
        if (!deriveDiagonal) {
            return found;
        }
        Rows.Gram[] all = new Rows.Gram[blocks.length];
        for (int a = 0; a < shape.outputs(); a++) {
            all[packed(a, a)] = new Rows.Gram(new double[found.get(0).triangle().length], 0);
        }
        for (int i = 0; i < asked.length; i++) {
            all[packed(asked[i][0], asked[i][1])] = found.get(i);
            for (int output : asked[i]) {
                Vectors.add(
                        all[packed(output, output)].triangle(), 1, found.get(i).triangle());
            }
        }
        return List.of(all);
    }

    /** Returns the index of an entry of a packed lower triangle. */
    static int packed(int row, int column) {
        return row * (row + 1) / 2 + column;
    }
}
