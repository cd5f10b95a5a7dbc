package dev.surestep.models.internal.linear;

/**
 * Solves systems with a symmetric matrix that is positive definite up to rounding. It is plain Java, so that sparse
 * data never has to load ND4J; its inner loops are the kind that the compiler vectorises.
 */
public final class Cholesky {
    private static final double LEAST_PIVOT = 1e-13;

    /** Row i holds the factor U from column i on, where UᵀU is the matrix. */
    private final double[][] factor;

    /** Factors a matrix given as the rows of its lower triangle. */
    public Cholesky(double[][] lowerTriangle) {
        int size = lowerTriangle.length;
        factor = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                factor[j][i] = lowerTriangle[i][j];
            }
        }
        // Finishing a few rows together lets them share each earlier row while it is in cache.
        for (int first = 0; first < size; first += 16) {
            int last = Math.min(size, first + 16);
            for (int done = 0; done < first; done += 4) {
                for (int i = first; i < last; i++) {
                    subtractFour(factor[i], i, factor[done], factor[done + 1], factor[done + 2], factor[done + 3]);
                }
            }
            for (int i = first; i < last; i++) {
                for (int done = first; done < i; done++) {
                    subtract(factor[i], i, factor[done][i], factor[done]);
                }
                finish(factor[i], i, lowerTriangle[i][i]);
            }
        }
    }

    private static void subtractFour(double[] row, int from, double[] a, double[] b, double[] c, double[] d) {
        double timesA = a[from];
        double timesB = b[from];
        double timesC = c[from];
        double timesD = d[from];
        for (int j = from; j < row.length; j++) {
            row[j] -= (timesA * a[j] + timesB * b[j]) + (timesC * c[j] + timesD * d[j]);
        }
    }

    private static void subtract(double[] row, int from, double times, double[] other) {
        for (int j = from; j < row.length; j++) {
            row[j] -= times * other[j];
        }
    }

    /** A pivot lost to rounding means that the column depends on earlier ones; it is then treated as on its own. */
    private static void finish(double[] row, int i, double diagonal) {
        boolean lost = !(row[i] > LEAST_PIVOT * diagonal);
        double root = Math.sqrt(lost ? diagonal : row[i]);
        double scale = lost ? 0 : 1 / root;
        for (int j = i + 1; j < row.length; j++) {
            row[j] *= scale;
        }
        row[i] = root;
    }

    /** Replaces the vector by the matrix's inverse times it. */
    public void solve(double[] vector) {
        int size = factor.length;
        for (int i = 0; i < size; i++) {
            vector[i] /= factor[i][i];
            subtract(vector, i + 1, vector[i], factor[i]);
        }
        for (int i = size - 1; i >= 0; i--) {
            double[] row = factor[i];
            double even = 0;
            double odd = (size - i) % 2 == 0 ? row[size - 1] * vector[size - 1] : 0;
            for (int j = i + 1; j < size - 1; j += 2) {
                even += row[j] * vector[j];
                odd += row[j + 1] * vector[j + 1];
            }
            vector[i] = (vector[i] - even - odd) / row[i];
        }
    }
}
