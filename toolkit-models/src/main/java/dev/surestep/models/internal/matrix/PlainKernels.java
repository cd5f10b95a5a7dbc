package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;

/** The routines in plain Java, which stand in for any that the native library gets wrong. */
enum PlainKernels implements Kernels {
    INSTANCE;

    @Override
    public void multiply(double factor, View a, View b, double keep, View out) {
        addProduct(factor, a, b, keep, out, false);
    }

    @Override
    public void gram(double factor, View a, double keep, View out) {
        addProduct(factor, a.transposed(), a, keep, out, true);
    }

    private static void addProduct(double factor, View a, View b, double keep, View out, boolean lowerOnly) {
        double[][] left = a.toArrays();
        double[][] right = b.transposed().toArrays();
        double[] line = new double[out.columns()];
        for (int i = 0; i < left.length; i++) {
            out.getRow(i, line, 0);
            for (int j = 0, end = lowerOnly ? i + 1 : line.length; j < end; j++) {
                line[j] = (keep == 0 ? 0 : keep * line[j]) + factor * Vectors.dot(left[i], right[j]);
            }
            out.setRow(i, line, 0);
        }
    }

    @Override
    public void solve(View triangle, View b) {
        double[][] entries = triangle.toArrays();
        double[][] rows = b.toArrays();
        int step = triangle.isTransposed() ? -1 : 1;
        int first = triangle.isTransposed() ? rows.length - 1 : 0;
        for (int i = first; i >= 0 && i < rows.length; i += step) {
            for (int known = first; known != i; known += step) {
                Vectors.add(rows[i], -entries[i][known], rows[known]);
            }
            Vectors.scale(rows[i], 1 / entries[i][i]);
            b.setRow(i, rows[i], 0);
        }
    }

    @Override
    public void add(double factor, View a, View out) {
        out.setRow(0, Vectors.plus(out.toArrays()[0], factor, a.toArrays()[0]), 0);
    }

    @Override
    public double squaredNorm(View a) {
        return Vectors.squaredNorm(a.toArrays()[0]);
    }
}
