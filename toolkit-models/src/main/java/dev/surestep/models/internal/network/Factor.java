package dev.surestep.models.internal.network;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.View;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One Kronecker factor: the running second moments of a layer's inputs or of its slopes, held as a diagonal plus U·Uᵀ.
 * Up to {@link #MOST_RANK} units that is the whole matrix. For more it is a Nyström approximation (Tropp, Yurtsever, Udell
 * and Cevher 2017), whose test matrix is the last basis, so that each update is a step of subspace iteration.
 *
 * <p>With S the inverse root of the damped diagonal, the inverse is S·(I − P·Pᵀ)·S by the Woodbury identity.
 */
final class Factor {
    /** A solve costs four times the rank for each weight, beside about three for each row of a batch. */
    static final int MOST_RANK = 64;
    /** Raises the core's diagonal by this share of its trace, which is above the rounding of single precision. */
    private static final double RIDGE = 1e-5;
    /** The length of the noise in each test vector, through which a direction that was lost can return. */
    private static final double EXPLORATION = 0.05;

    final int size;
    /** S. */
    final double[] scales;
    /** P. */
    final View basis;

    private final Blas blas;
    private final int rank;
    private final double[] diagonal;
    private final View root;
    private final View test;
    private final View sketch;
    private final View core;

    Factor(int size, Blas blas) {
        this.size = size;
        this.blas = blas;
        rank = Math.min(size, MOST_RANK);
        diagonal = new double[size];
        scales = new double[size];
        Arrays.fill(scales, 1);
        root = blas.floats(size, rank);
        basis = blas.floats(size, rank);
        test = blas.floats(size, rank);
        sketch = blas.floats(size, rank);
        core = blas.floats(rank, rank);
    }

    double trace() {
        return Vectors.sum(diagonal);
    }

    /** Moves the moments by a share of their way to the mean outer product of some rows, whose mean squares are given. */
    void blend(View rows, double[] squares, double share, long seed, View scratch) {
        Vectors.moveTowards(diagonal, share, squares);
        drawTest(seed);
        blas.multiply(root.transposed(), test, core);
        blas.multiply(1 - share, root, core, 0, sketch);
        View projected = scratch.rows(0, rows.rows()).columns(0, rank);
        blas.multiply(rows, test, projected);
        blas.multiply(share / rows.rows(), rows.transposed(), projected, 1, sketch);
        blas.multiply(test.transposed(), sketch, core);
        invertCore(0, RIDGE);
        blas.multiply(sketch, core, root);
    }

    private void drawTest(long seed) {
        double[] line = new double[rank];
        double[] noise = new double[size + rank];
        Arrays.setAll(noise, j -> EXPLORATION / Math.sqrt(size) * Math.signum(Seeds.uniform(seed, j) - 0.5));
        for (int j = 0; j < size; j++) {
            basis.getRow(j, line, 0);
            for (int c = 0; c < rank; c++) {
                line[c] = scales[j] * (rank < size ? line[c] + noise[j + c] : c == j ? 1 : 0);
            }
            test.setRow(j, line, 0);
        }
    }

    /** Replaces the core C by an R with R·Rᵀ = (C + (shift + ridge·tr C)·I)⁻¹. */
    private void invertCore(double shift, double ridge) {
        double[][] lower = core.toArrays();
        double trace = IntStream.range(0, rank).mapToDouble(c -> lower[c][c]).sum();
        for (int c = 0; c < rank; c++) {
            lower[c] = Arrays.copyOf(lower[c], c + 1);
            lower[c][c] += shift + ridge * trace + Float.MIN_NORMAL;
        }
        double[][] inverse = Cholesky.of(lower, false).inverseRoot();
        for (int c = 0; c < rank; c++) {
            core.setRow(c, inverse[c], 0);
        }
    }

    /** Prepares the inverse of the moments plus damping·I. If that does not undo them, only their diagonal is kept. */
    void invert(double damping) {
        double[] line = new double[rank];
        for (int j = 0; j < size; j++) {
            root.getRow(j, line, 0);
            scales[j] = 1 / Math.sqrt(Math.max(0, diagonal[j] - Vectors.squaredNorm(line)) + damping);
            Vectors.scale(line, scales[j]);
            sketch.setRow(j, line, 0);
        }
        blas.multiply(sketch.transposed(), sketch, core);
        invertCore(1, 0);
        blas.multiply(sketch, core, basis);
        if (!undoesMoments()) {
            for (int j = 0; j < size; j++) {
                scales[j] = 1 / Math.sqrt(diagonal[j] + damping);
                root.setRow(j, new double[rank], 0);
                basis.setRow(j, new double[rank], 0);
            }
        }
    }

    private boolean undoesMoments() {
        double[] probe = new double[size];
        Arrays.setAll(probe, j -> Seeds.uniform(0, j) - 0.5);
        double[] product =
                Vectors.plus(probe, 1, sketch.times(sketch.transposed().times(probe)));
        double[] back = Vectors.minus(product, basis.times(basis.transposed().times(product)));
        return Vectors.squaredDistance(back, probe) <= 0.1 * Vectors.squaredNorm(probe);
    }

    int savedLength() {
        return size * (1 + rank);
    }

    void save(double[] target, int at) {
        System.arraycopy(diagonal, 0, target, at, size);
        for (int j = 0; j < size; j++) {
            root.getRow(j, target, at + size + j * rank);
        }
    }

    void restore(double[] source, int at) {
        System.arraycopy(source, at, diagonal, 0, size);
        for (int j = 0; j < size; j++) {
            root.setRow(j, source, at + size + j * rank);
        }
    }
}
