package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;

/**
 * Solves systems with a symmetric matrix that is positive definite up to rounding. It is plain Java, so that sparse
 * data never has to load ND4J. Eliminating from the last row up makes every inner loop run over the start of whole
 * rows, which is the kind that the compiler vectorises.
 */
public final class Cholesky {
    private static final double LEAST_PIVOT = 1e-13;
    /** Finishing this many rows together lets them share each finished row while it is in cache. */
    private static final int GROUP = 16;

    /** The rows of the lower triangle L, where LᵀL is the matrix. */
    private final double[][] factor;

    /** Factors a matrix given as the rows of its lower triangle, which it overwrites. */
    public Cholesky(double[][] lowerTriangle) {
        factor = lowerTriangle;
        double[] diagonal = new double[factor.length];
        for (int i = 0; i < factor.length; i++) {
            diagonal[i] = factor[i][i];
        }
        for (int end = factor.length; end > 0; end -= GROUP) {
            int begin = Math.max(0, end - GROUP);
            for (int done = end; done < factor.length; done += 4) {
                for (int i = begin; i < end; i++) {
                    subtractFour(factor[i], i, factor[done], factor[done + 1], factor[done + 2], factor[done + 3]);
                }
            }
            for (int i = end - 1; i >= begin; i--) {
                for (int done = i + 1; done < end; done++) {
                    subtract(factor[i], i + 1, factor[done][i], factor[done]);
                }
                finish(factor[i], i, diagonal[i]);
            }
        }
    }

    private static void subtractFour(double[] row, int i, double[] a, double[] b, double[] c, double[] d) {
        double timesA = a[i];
        double timesB = b[i];
        double timesC = c[i];
        double timesD = d[i];
        for (int j = 0; j <= i; j++) {
            row[j] -= (timesA * a[j] + timesB * b[j]) + (timesC * c[j] + timesD * d[j]);
        }
    }

    private static void subtract(double[] row, int length, double times, double[] other) {
        for (int j = 0; j < length; j++) {
            row[j] -= times * other[j];
        }
    }

    /** A pivot lost to rounding means that the column depends on later ones; it is then treated as on its own. */
    private static void finish(double[] row, int i, double diagonal) {
        boolean lost = !(row[i] > LEAST_PIVOT * diagonal);
        double root = Math.sqrt(lost ? diagonal : row[i]);
        Vectors.scale(row, lost ? 0 : 1 / root);
        row[i] = root;
    }

    /** Replaces the vector by the matrix's inverse times it. */
    public void solve(double[] vector) {
        for (int i = factor.length - 1; i >= 0; i--) {
            vector[i] /= factor[i][i];
            subtract(vector, i, vector[i], factor[i]);
        }
        for (int i = 0; i < factor.length; i++) {
            vector[i] = (vector[i] - Vectors.dot(factor[i], vector, i)) / factor[i][i];
        }
    }
}
