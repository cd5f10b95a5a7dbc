package dev.surestep.models.internal.matrix;

import dev.surestep.core.internal.Vectors;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Lets no routine run before it has agreed with plain Java, and does without one that has not. OpenBLAS 0.3.19 has a wrong
 * {@code dtrsm} among its SkylakeX kernels, and a wrong {@code dgemm} for large results among those for Cooperlake.
 *
 * <p>Both sides of a check are multiplied by a random vector (Freivalds 1977), so it costs little more than its operands.
 */
final class CheckedKernels implements Kernels {
    /**
     * Rows, columns and the length of the sums. The first is for the kernels of small matrices. The second has over 192
     * rows and columns and over a million multiplications. Odd sizes leave every kernel a remainder.
     */
    private static final int[][] SHAPES = {{21, 13, 7}, {211, 259, 67}};

    private static final double DOUBLE_ERROR = 1e-10;
    private static final double SINGLE_ERROR = 1e-3;
    private static final double FACTOR = -0.5;

    private enum Routine {
        GEMV,
        GEMM,
        SYRK,
        TRSM,
        AXPY,
        DOT
    }

    private final Kernels suspect;
    /** What runs each routine, for each precision and each way to transpose its operands. */
    private final AtomicReferenceArray<@Nullable Kernels> chosen =
            new AtomicReferenceArray<>(8 * Routine.values().length);

    private final Set<String> failed = ConcurrentHashMap.newKeySet();

    CheckedKernels(Kernels suspect) {
        this.suspect = suspect;
    }

    @Override
    public void multiply(double factor, View a, View b, double keep, View out) {
        trusted(OpenBlas.isMatrixVector(b, out) ? Routine.GEMV : Routine.GEMM, a, b)
                .multiply(factor, a, b, keep, out);
    }

    @Override
    public void gram(double factor, View a, double keep, View out) {
        trusted(Routine.SYRK, a, out).gram(factor, a, keep, out);
    }

    @Override
    public void solve(View triangle, View b) {
        trusted(Routine.TRSM, triangle, b).solve(triangle, b);
    }

    @Override
    public void add(double factor, View a, View out) {
        trusted(Routine.AXPY, a, out).add(factor, a, out);
    }

    @Override
    public double squaredNorm(View a) {
        return trusted(Routine.DOT, a, a).squaredNorm(a);
    }

    /** Returns the names of the routines that were found wrong so far. */
    Set<String> failed() {
        return Set.copyOf(failed);
    }

    @SuppressWarnings("EnumOrdinal") // The number only indexes an array.
    private Kernels trusted(Routine routine, View a, View b) {
        int variant = 8 * routine.ordinal()
                + (a.isSingle() ? 4 : 0)
                + (a.isTransposed() ? 2 : 0)
                + (b.isTransposed() ? 1 : 0);
        Kernels known = chosen.get(variant);
        return known != null ? known : check(variant, routine, a, b);
    }

    private synchronized Kernels check(int variant, Routine routine, View a, View b) {
        Kernels known = chosen.get(variant);
        if (known != null) {
            return known;
        }
        Trial trial = new Trial(a.isSingle(), a.isTransposed(), b.isTransposed());
        boolean isRight = true;
        for (int[] shape : SHAPES) {
            isRight &= switch (routine) {
                case GEMV -> trial.multiplies(shape[0], 1, shape[1]);
                case GEMM -> trial.multiplies(shape[0], shape[1], shape[2]);
                case SYRK -> trial.squares(shape[1], shape[2]);
                case TRSM -> trial.solves(shape[2], shape[1]);
                case AXPY -> trial.adds(shape[1]);
                case DOT -> trial.measures(shape[1]);
            };
        }
        String name = (a.isSingle() ? "s" : "d") + routine.name().toLowerCase(Locale.ROOT);
        if (!isRight && failed.add(name)) {
            LoggerFactory.getLogger(CheckedKernels.class)
                    .warn(
                            "the BLAS routine {} computes wrongly with the kernels in use, so plain Java stands in for it, "
                                    + "which is slower. Set OPENBLAS_CORETYPE=Haswell in the environment",
                            name);
        }
        known = isRight ? suspect : PlainKernels.INSTANCE;
        chosen.set(variant, known);
        return known;
    }

    /** Runs the suspect on random operands. */
    private final class Trial {
        private final SplittableRandom random = new SplittableRandom(1);
        /** Rows are cut from these numbers at random places. */
        private final double[] stock = new double[1024];

        private final boolean isSingle;
        private final boolean turnsFirst;
        private final boolean turnsSecond;

        Trial(boolean isSingle, boolean turnsFirst, boolean turnsSecond) {
            this.isSingle = isSingle;
            this.turnsFirst = turnsFirst;
            this.turnsSecond = turnsSecond;
            for (int j = 0; j < stock.length; j++) {
                stock[j] = random.nextDouble() - 0.5;
            }
        }

        boolean multiplies(int rows, int columns, int inner) {
            View a = matrix(rows, inner, turnsFirst);
            View b = matrix(inner, columns, turnsSecond);
            View out = matrix(rows, columns, false);
            double[] probe = Arrays.copyOf(stock, columns);
            double[] expected = Vectors.plus(out.times(probe), FACTOR, a.times(b.times(probe)));
            suspect.multiply(FACTOR, a, b, 1, out);
            return agree(expected, out.times(probe));
        }

        boolean squares(int size, int inner) {
            View a = matrix(inner, size, turnsFirst);
            View out = zeros(size, size);
            double[] probe = Arrays.copyOf(stock, size);
            suspect.gram(1, a, 0, out);
            double[] found = new double[size];
            double[] line = new double[size];
            for (int i = 0; i < size; i++) {
                out.getRow(i, line, 0);
                found[i] += Vectors.dot(line, probe, i);
                Vectors.add(found, probe[i], line);
            }
            return agree(a.transposed().times(a.times(probe)), found);
        }

        boolean solves(int size, int columns) {
            View stored = zeros(size, size);
            double[] line = new double[size];
            for (int i = 0; i < size; i++) {
                System.arraycopy(stock, i, line, 0, i);
                line[i] = 4 + stock[i];
                stored.setRow(i, line, 0);
            }
            View triangle = turnsFirst ? stored.transposed() : stored;
            View b = matrix(size, columns, false);
            double[] probe = Arrays.copyOf(stock, columns);
            double[] expected = b.times(probe);
            suspect.solve(triangle, b);
            return agree(expected, triangle.times(b.times(probe)));
        }

        boolean adds(int length) {
            View a = matrix(1, length, false);
            View out = matrix(1, length, false);
            double[] expected = Vectors.plus(out.toArrays()[0], FACTOR, a.toArrays()[0]);
            suspect.add(FACTOR, a, out);
            return agree(expected, out.toArrays()[0]);
        }

        boolean measures(int length) {
            View a = matrix(1, length, false);
            return agree(new double[] {PlainKernels.INSTANCE.squaredNorm(a)}, new double[] {suspect.squaredNorm(a)});
        }

        private View matrix(int rows, int columns, boolean isTransposed) {
            View stored = isTransposed ? zeros(columns, rows) : zeros(rows, columns);
            for (int i = 0; i < stored.rows(); i++) {
                stored.setRow(i, stock, random.nextInt(stock.length - stored.columns()));
            }
            return isTransposed ? stored.transposed() : stored;
        }

        private View zeros(int rows, int columns) {
            ByteBuffer bytes =
                    ByteBuffer.allocateDirect(rows * columns * Double.BYTES).order(ByteOrder.nativeOrder());
            return View.of(isSingle ? bytes.asFloatBuffer() : bytes.asDoubleBuffer(), rows, columns);
        }

        private boolean agree(double[] expected, double[] found) {
            return Vectors.norm(Vectors.minus(expected, found))
                    <= (isSingle ? SINGLE_ERROR : DOUBLE_ERROR) * Vectors.norm(expected);
        }
    }
}
