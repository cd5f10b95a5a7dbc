package dev.surestep.models.internal.network;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.ColumnMoments;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.task.Release;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Turns the columns of a matrix into standardised inputs, a row at a time and without a copy of the data. <i>Common</i>
 * inputs are centred and go to BLAS. <i>Rare</i> ones, the mostly empty columns of sparse data, are only scaled, so
 * they stay sparse; their means are small beside their spread anyway.
 */
public final class Inputs {
    /** From this share of stored values on, BLAS is faster than skipping the zeros. */
    private static final double COMMON_FILL = 1.0 / 8;
    /** No input is scaled to lie further from its mean: a column that seldom varies would otherwise swamp the rest. */
    private static final double MOST_DEVIATIONS = 8;

    /** The same for a rare input, whose few values would otherwise be large enough to learn by heart. */
    private static final double RARE_DEVIATIONS = 2;

    /** Takes one stored value of a rare input. */
    @FunctionalInterface
    interface RareVisitor {
        void visit(int input, float value);
    }

    private final Matrix matrix;
    /** A column's common input, or −1 less its rare one. */
    private final int[] places;

    private final double[] centres;
    private final double[] factors;
    /** The common inputs of a sparse row that stores none of them. */
    private final double[] blank;

    private final double[] rareSquares;

    private double meanSquaredNorm;
    private double rareEntries;

    /** Each thread's copy of a row that is not dense. */
    private final ThreadLocal<Copy> copies;

    private record Copy(int[] columns, double[] values) {}

    public Inputs(Table table, int[] rows, Release release, IntPredicate isScaled) {
        matrix = table.matrix();
        int width = matrix.columns();
        copies = ThreadLocal.withInitial(() -> new Copy(new int[width], new double[width]));
        ColumnMoments columns = ColumnMoments.of(matrix, rows, table::weight);
        places = new int[matrix.columns()];
        centres = new double[places.length];
        factors = new double[places.length];
        double[] blanks = new double[places.length];
        rareSquares = new double[places.length];
        int common = 0;
        for (int column = 0; column < places.length; column++) {
            boolean isCommon = columns.fill(column) >= COMMON_FILL;
            // Where the squares overflow, the reach still gives a scale.
            double deviation = Double.isFinite(columns.deviation(column)) ? columns.deviation(column) : 0;
            double scale = Math.max(deviation, columns.reach(column) / (isCommon ? MOST_DEVIATIONS : RARE_DEVIATIONS));
            if (!Double.isFinite(scale)) {
                throw new BadInputException(table.source() + ": feature "
                        + table.schema().names().get(column) + " is too large to standardise; rescale it");
            }
            boolean isConstant = scale < Double.MIN_NORMAL
                    || (release == Release.CURRENT && ColumnMoments.isRounding(scale, columns.mean(column)));
            factors[column] = isConstant ? 0 : isScaled.test(column) ? 1 : 1 / scale;
            meanSquaredNorm += Math.pow(deviation * factors[column], 2);
            if (isCommon) {
                centres[column] = columns.mean(column);
                blanks[common] = -centres[column] * factors[column];
                places[column] = common++;
            } else {
                rareEntries += columns.fill(column);
                rareSquares[column - common] =
                        Math.pow(Math.hypot(deviation, columns.mean(column)) * factors[column], 2);
                places[column] = -1 - (column - common);
            }
        }
        blank = Arrays.copyOf(blanks, common);
    }

    int common() {
        return blank.length;
    }

    int rare() {
        return places.length - blank.length;
    }

    /** Returns the mean squared norm of a row's inputs. */
    double meanSquaredNorm() {
        return meanSquaredNorm;
    }

    /** Returns the mean number of rare inputs that a row stores. */
    double rareEntries() {
        return rareEntries;
    }

    double rareMeanSquare(int rareInput) {
        return rareSquares[rareInput];
    }

    public double centre(int column) {
        return centres[column];
    }

    /** Returns what a centred column is multiplied by, which is 0 if it never varies. */
    public double factor(int column) {
        return factors[column];
    }

    /** Returns where a column's weights begin in a point. */
    int start(int column, WeightLayout layout) {
        return places[column] >= 0 ? places[column] * layout.outputs(0) : layout.rareStart(-1 - places[column]);
    }

    /** Writes a row's common inputs, and returns the squared norm of all its inputs. */
    double gather(int row, double[] values) {
        double rareNorm = 0;
        if (matrix instanceof DenseMatrix dense) {
            dense.getRow(row, values);
            for (int j = 0; j < centres.length; j++) {
                values[j] = (values[j] - centres[j]) * factors[j];
            }
        } else {
            Copy copy = copies.get();
            System.arraycopy(blank, 0, values, 0, blank.length);
            for (int e = 0, count = matrix.copyRow(row, copy.columns, copy.values); e < count; e++) {
                int column = copy.columns[e];
                double value = (copy.values[e] - centres[column]) * factors[column];
                if (places[column] >= 0) {
                    values[places[column]] = value;
                } else {
                    rareNorm += value * value;
                }
            }
        }
        return rareNorm + Vectors.dot(values, values, blank.length);
    }

    void forRare(int row, RareVisitor visitor) {
        if (rare() == 0) {
            return;
        }
        Copy copy = copies.get();
        for (int e = 0, count = matrix.copyRow(row, copy.columns, copy.values); e < count; e++) {
            int column = copy.columns[e];
            if (places[column] < 0) {
                visitor.visit(-1 - places[column], (float) (copy.values[e] * factors[column]));
            }
        }
    }
}
