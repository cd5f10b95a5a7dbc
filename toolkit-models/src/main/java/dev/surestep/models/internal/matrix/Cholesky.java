package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * A symmetric matrix held as LᵀL, with L lower triangular. Eliminating from the last row up makes every inner loop run
 * over the start of whole rows, which is the kind that the compiler vectorises; it also takes the intercepts first.
 * A row of L with a pivot of 0 stands for an unknown that is left out.
 */
public final class Cholesky {
    /** The share of a diagonal entry below which its pivot is rounding error alone. */
    public static final double LEAST_PIVOT = 1e-15;

    /** Finishing this many rows together lets them share each finished row while it is in cache. */
    private static final int GROUP = 16;

    private static final int BLAS_BLOCK = 48;

    /** The size from which BLAS repays the copies. */
    public static final int LEAST_BLAS_SIZE = 160;

    private final double[][] factor;
    private boolean hasLostPivot;

    private Cholesky(double[][] factor) {
        this.factor = factor;
    }

    /** Takes the rows of L itself. */
    public static Cholesky ofRoot(double[][] rows) {
        return new Cholesky(rows);
    }

    /** Returns the matrix of zeros, to which {@link #addOuterProduct} adds. */
    public static Cholesky zero(int size) {
        double[][] rows = new double[size][];
        for (int i = 0; i < size; i++) {
            rows[i] = new double[i + 1];
        }
        return new Cholesky(rows);
    }

    /**
     * Factors a matrix that is positive definite up to rounding, given as the rows of its lower triangle, which it
     * overwrites. Without {@code withBlas} it is plain Java, so that sparse data never has to load ND4J.
     */
    public static Cholesky of(double[][] lower, boolean withBlas) {
        return of(lower, withBlas, LEAST_PIVOT);
    }

    /** Like {@link #of(double[][], boolean)}, with the share of a diagonal entry at which its pivot counts as lost. */
    public static Cholesky of(double[][] lower, boolean withBlas, double leastPivot) {
        double[] diagonal = new double[lower.length];
        for (int i = 0; i < lower.length; i++) {
            diagonal[i] = lower[i][i];
        }
        Cholesky result = new Cholesky(lower);
        if (!(withBlas && lower.length >= LEAST_BLAS_SIZE && result.factorInBlocks(diagonal, leastPivot))) {
            result.factor(lower, diagonal, 0, leastPivot);
        }
        return result;
    }

    /** Factors a block whose first row is row {@code first} of the whole. */
    private void factor(double[][] factor, double[] diagonal, int first, double leastPivot) {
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
                hasLostPivot |= finish(factor[i], i, diagonal[first + i], leastPivot);
            }
        }
    }

    /** Returns false, with the matrix as it was, if the factor does not reproduce it. */
    private boolean factorInBlocks(double[] diagonal, double leastPivot) {
        int size = factor.length;
        try (Blas blas = new Blas()) {
            DoubleBuffer square = blas.doubles(size * size);
            View whole = View.of(square, size, size);
            for (int i = 0; i < size; i++) {
                square.put(i * size, factor[i], 0, i + 1);
            }
            for (int end = size; end > 0; end -= BLAS_BLOCK) {
                int begin = Math.max(0, end - BLAS_BLOCK);
                double[][] corner = zero(end - begin).factor;
                for (int i = begin; i < end; i++) {
                    square.get(i * size + begin, corner[i - begin]);
                }
                factor(corner, diagonal, begin, leastPivot);
                for (int i = begin; i < end; i++) {
                    square.put(i * size + begin, corner[i - begin]);
                }
                if (begin > 0) {
                    View finished = whole.rows(begin, end).columns(0, begin);
                    blas.solve(whole.rows(begin, end).columns(begin, end).transposed(), finished);
                    blas.gram(-1, finished, 1, whole.rows(0, begin).columns(0, begin));
                }
            }
            // A lost pivot changes the matrix on purpose.
            if (!hasLostPivot && !isReproducedBy(whole, diagonal)) {
                return false;
            }
            for (int i = 0; i < size; i++) {
                square.get(i * size, factor[i], 0, i + 1);
            }
            return true;
        }
    }

    /** Compares vᵀMv, for the matrix that is still held, with ‖Lv‖², where v gives each column the same say. */
    private boolean isReproducedBy(View root, double[] diagonal) {
        double[] probe = new double[diagonal.length];
        double quadratic = 0;
        for (int i = 0; i < probe.length; i++) {
            probe[i] = (Seeds.uniform(0, i) - 0.5) / Math.sqrt(diagonal[i]);
            quadratic += probe[i] * (2 * Vectors.dot(factor[i], probe, i) + diagonal[i] * probe[i]);
        }
        return Math.abs(Vectors.squaredNorm(root.times(probe)) - quadratic) <= 1e-9 * probe.length;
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

    /** Returns whether the pivot is lost to rounding: the column depends on later ones, and is then treated as on its own. */
    private static boolean finish(double[] row, int i, double diagonal, double leastPivot) {
        boolean isLost = !(row[i] > leastPivot * diagonal);
        double root = Math.sqrt(isLost ? diagonal : row[i]);
        Vectors.scale(row, isLost ? 0 : 1 / root);
        row[i] = root;
        return isLost;
    }

    public boolean hasLostPivot() {
        return hasLostPivot;
    }

    public int size() {
        return factor.length;
    }

    /** Returns the length of the part of one column that the later columns do not explain. */
    public double pivot(int i) {
        return factor[i][i];
    }

    /** Returns the coefficients with which the later columns explain one; the others are 0. */
    public double[] explanation(int i) {
        double[] coefficients = new double[factor.length];
        for (int later = i + 1; later < factor.length; later++) {
            coefficients[later] = factor[later][i];
        }
        solveLower(coefficients);
        return coefficients;
    }

    /** Adds v·vᵀ by Givens rotations, overwriting v, which may be shorter than the matrix. */
    public void addOuterProduct(double[] vector) {
        for (int i = vector.length - 1; i >= 0; i--) {
            if (vector[i] != 0) {
                double[] row = factor[i];
                double squares = row[i] * row[i] + vector[i] * vector[i];
                double length =
                        squares > 1e-290 && squares < 1e290 ? Math.sqrt(squares) : Math.hypot(row[i], vector[i]);
                rotate(row, vector, i, row[i] / length, vector[i] / length);
                row[i] = length;
            }
        }
    }

    private static void rotate(double[] row, double[] vector, int length, double cosine, double sine) {
        for (int j = 0; j < length; j++) {
            double kept = row[j];
            row[j] = cosine * kept + sine * vector[j];
            vector[j] = cosine * vector[j] - sine * kept;
        }
    }

    /** Leaves one unknown out, as if the matrix had never had its row and column. */
    public void leaveOut(int i) {
        double[] rest = Arrays.copyOf(factor[i], i);
        Arrays.fill(factor[i], 0);
        for (int later = i + 1; later < factor.length; later++) {
            factor[later][i] = 0;
        }
        addOuterProduct(rest);
    }

    /** Replaces the vector by the matrix's inverse times it. */
    public void solve(double[] vector) {
        solveUpper(vector);
        solveLower(vector);
    }

    /** Replaces the vector by L⁻ᵀ times it. */
    public void solveUpper(double[] vector) {
        for (int i = factor.length - 1; i >= 0; i--) {
            vector[i] = factor[i][i] == 0 ? 0 : vector[i] / factor[i][i];
            subtract(vector, i, vector[i], factor[i]);
        }
    }

    /** Replaces the vector by L⁻¹ times it. */
    public void solveLower(double[] vector) {
        for (int i = 0; i < factor.length; i++) {
            vector[i] = factor[i][i] == 0 ? 0 : (vector[i] - Vectors.dot(factor[i], vector, i)) / factor[i][i];
        }
    }

    /** Returns the rows of L⁻¹, whose product with its own transpose is the matrix's inverse. */
    public double[][] inverseRoot() {
        double[][] inverse = new double[size()][size()];
        for (int i = 0; i < inverse.length; i++) {
            inverse[i][i] = 1;
            for (int earlier = 0; earlier < i; earlier++) {
                subtract(inverse[i], earlier + 1, factor[i][earlier], inverse[earlier]);
            }
            Vectors.scale(inverse[i], factor[i][i] == 0 ? 0 : 1 / factor[i][i]);
        }
        return inverse;
    }

    /** Returns the matrix times a vector. */
    public double[] times(double[] vector) {
        double[] product = new double[factor.length];
        for (int i = 0; i < factor.length; i++) {
            subtract(product, i + 1, -Vectors.dot(factor[i], vector, i + 1), factor[i]);
        }
        return product;
    }

    /** Returns L as a packed lower triangle. */
    public double[] packed() {
        double[] triangle = new double[factor.length * (factor.length + 1) / 2];
        for (int i = 0; i < factor.length; i++) {
            System.arraycopy(factor[i], 0, triangle, i * (i + 1) / 2, i + 1);
        }
        return triangle;
    }
}
