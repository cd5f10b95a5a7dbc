package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.Triangles;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Least squares sees its rows only through their mean and covariance. So a few made-up rows with the same two, the sigma points of Julier
 * and Uhlmann (1997), give the same objective, and a pass over them costs next to nothing.
 */
public final class SigmaPoints {
    /** The relative error of an entry of a Gram matrix, beside the sizes of its two columns. */
    private static final double ROUNDING = 3e-14;

    private final int width;
    private final double origin;

    /** For each part of the rows, the packed Gram matrix of the columns, the target and a constant. */
    private final double[][] grams;

    /**
     * The made-up rows.
     *
     * @param examples the rows
     * @param error a bound on the relative error of their loss, at any point
     */
    public record Summary(Examples examples, double error) {}

    /** Sums some parts of the rows, in one pass over all. */
    public SigmaPoints(MemoryRows rows, List<int[]> parts) {
        Examples examples = rows.examples();
        width = rows.shape().columns();

        double[] targets =
                examples.offsets() == null ? examples.targets() : Vectors.minus(examples.targets(), examples.offsets());
        origin = rows.shape().intercept() ? Vectors.sum(targets) / targets.length : 0;
        grams = parts.stream().map(part -> gram(rows, part, targets)).toArray(double[][]::new);
    }

    /** Returns whether the summary is worth making. */
    public static boolean suits(MemoryRows rows) {
        Shape shape = rows.shape();
        return rows.centre().isNone()
                && shape.loss().isQuadratic()
                && shape.outputs() == 1
                && shape.rows() > 8L * shape.columns()
                && shape.columns() <= 1000
                && shape.fill() > 0.05;
    }

    private double[] gram(MemoryRows rows, int[] part, double[] targets) {
        double[] weights = new double[part.length];
        double[] weighted = new double[part.length];
        double squares = 0;
        for (int i = 0; i < part.length; i++) {
            weights[i] = rows.examples().weight(part[i]);
            weighted[i] = weights[i] * (targets[part[i]] - origin);
            squares += weighted[i] * (targets[part[i]] - origin);
        }
        int[] all = RowPicker.range(width);
        double[] ofColumns = rows.lanes.sum(
                part.length,
                rows.shape().outerProductCost(width, GramOrder.Precision.DOUBLE),
                Triangles.at(width + 1, 0),
                1,
                (lane, begin, end, sum) -> lane.products.addGram(part, weights, begin, end, all, false, sum));
        double[] gram = Arrays.copyOf(ofColumns, Triangles.at(width + 2, 0));
        System.arraycopy(ofColumns, Triangles.at(width, 0), gram, Triangles.at(width + 1, 0), width);
        System.arraycopy(rows.transposeTimes(weighted, part, 1), 0, gram, Triangles.at(width, 0), width);
        gram[Triangles.at(width, width)] = squares;
        gram[Triangles.at(width + 1, width)] = Vectors.sum(weighted);
        gram[Triangles.at(width + 1, width + 1)] = ofColumns[Triangles.at(width, width)];
        return gram;
    }

    /** Returns the rows that stand for some of the parts. The error is infinite if a column depends on others. */
    public Summary of(IntPredicate hasPart) {
        double[] sum = new double[grams[0].length];
        IntStream.range(0, grams.length).filter(hasPart).forEach(part -> Vectors.add(sum, 1, grams[part]));
        Vectors.scale(sum, 1 / sum[sum.length - 1]);
        int size = width + 1;
        double[][] covariance = Arrays.copyOf(Triangles.rows(sum), size);
        double[] means = Arrays.copyOfRange(sum, Triangles.at(size, 0), Triangles.at(size, size));
        for (int i = 0; i < size; i++) {
            Vectors.add(covariance[i], -means[i], means);
        }
        Cholesky factor = Cholesky.of(covariance, false);
        double[][] inverse = factor.inverseRoot();
        // This trace bounds how much an error in the Gram matrix can be magnified.
        double magnification = IntStream.range(0, size)
                .mapToDouble(i -> sum[Triangles.at(i, i)] * Vectors.squaredNorm(inverse[i]))
                .sum();
        boolean isSound = !factor.hasLostPivot() && Double.isFinite(magnification);
        double[] targets = new double[2 * size];
        Matrix points = Matrices.of(targets.length, width, (row, columns, values) -> {
            double[] point = Arrays.copyOf(covariance[row / 2], size);
            Vectors.scale(point, (row % 2 == 0 ? 1 : -1) * Math.sqrt(size));
            Vectors.add(point, 1, means);
            targets[row] = point[width] + origin;
            Arrays.setAll(columns, j -> j);
            System.arraycopy(point, 0, values, 0, width);
            return width;
        });
        return new Summary(
                new Examples(points, targets, null),
                isSound ? ROUNDING * Math.sqrt(size) * magnification : Double.POSITIVE_INFINITY);
    }
}
