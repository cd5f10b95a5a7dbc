package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryExpansion;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A preconditioner for L-BFGS on wide data whose curvature changes too fast for Newton's steps, such as raw word counts.
 * Each output's block is a {@link DiagonalPlusRows} of the rows that hold most of its curvature.
 */
final class HeavyRows implements Inverse {
    /** Far from the optimum the ridge is raised by this share of the gradient, as in regularised Newton. */
    private static final double GRADIENT_SHARE = 0.03;

    final LongRows longRows;
    private final Iterate at;
    private final Shape shape;
    private final DiagonalPlusRows[] blocks;
    private final double cost;

    /** Takes up to {@code count} rows for each output. */
    HeavyRows(Iterate at, MemoryExpansion loss, int count, double cost) {
        this.at = at;
        this.cost = cost;
        shape = at.shape();
        int outputs = shape.outputs();
        int[] rows = loss.terms().rows();
        Matrix matrix = loss.source().examples().matrix();
        at.charge(0.5 + Math.min(1, (double) count * outputs / rows.length));
        double[] squaredNorms = squaredNorms(matrix, rows);
        double[][] curvatures = new double[outputs][];
        double[][] diagonals = new double[outputs][];
        double[] meanDiagonal = new double[shape.columns() + 1];
        for (int c = 0; c < outputs; c++) {
            curvatures[c] = comingCurvatures(loss, c);
            diagonals[c] = Arrays.copyOf(loss.meanSquares(curvatures[c]), shape.columns() + 1);
            diagonals[c][shape.columns()] = Vectors.sum(curvatures[c]) / rows.length;
            Vectors.add(meanDiagonal, 1.0 / outputs, diagonals[c]);
        }
        longRows = new LongRows(at, loss, squaredNorms, meanDiagonal);
        double ridge = at.penalty().l2() + GRADIENT_SHARE * Vectors.norm(at.gradient());
        blocks = new DiagonalPlusRows[outputs];
        at.rows().forEach(outputs, c -> {
            int[] heavy = heaviest(curvatures[c], squaredNorms, count);
            blocks[c] = new DiagonalPlusRows(
                    matrix.select(Arrays.stream(heavy).map(i -> rows[i]).toArray()),
                    Arrays.stream(heavy)
                            .mapToDouble(i -> Math.sqrt(curvatures[c][i] / rows.length))
                            .toArray(),
                    shape.intercept(),
                    diagonals[c],
                    ridge);
        });
    }

    private static double[] squaredNorms(Matrix matrix, int[] rows) {
        int[] columns = new int[matrix.columns()];
        double[] values = new double[matrix.columns()];
        return Arrays.stream(rows)
                .mapToDouble(row -> Vectors.dot(values, values, matrix.copyRow(row, columns, values)))
                .toArray();
    }

    /** A badly misclassified row has almost no curvature now, but the next steps will bring it to where it has most. */
    private double[] comingCurvatures(MemoryExpansion loss, int output) {
        RowTerms terms = loss.terms();
        double[] curvatures = terms.blockWeights(output, output).clone();
        for (int i = 0; shape.loss().classifies() && i < curvatures.length; i++) {
            double miss = Math.min(1, Math.abs(terms.slopes()[i * shape.outputs() + output]));
            double weight = loss.source().examples().weight(terms.rows()[i]);
            curvatures[i] = Math.max(curvatures[i], weight * miss * shape.loss().maxCurvature());
        }
        return curvatures;
    }

    private static int[] heaviest(double[] curvatures, double[] squaredNorms, int count) {
        double[] masses = new double[curvatures.length];
        Arrays.setAll(masses, i -> curvatures[i] * (1 + squaredNorms[i]));
        double[] sorted = masses.clone();
        Arrays.sort(sorted);
        double bar = count >= sorted.length ? 0 : sorted[sorted.length - count - 1];
        return IntStream.range(0, masses.length).filter(i -> masses[i] > bar).toArray();
    }

    @Override
    public double[] solve(double[] vector) {
        int outputs = shape.outputs();
        double[][] parts = new double[outputs][shape.columns() + 1];
        for (int j = 0, place = 0; place < vector.length; j++) {
            for (int c = 0; c < outputs; c++) {
                parts[c][j] = vector[place++];
            }
        }
        at.rows().forEach(outputs, c -> blocks[c].solve(parts[c]));
        double[] solution = new double[vector.length];
        for (int j = 0, place = 0; place < vector.length; j++) {
            for (int c = 0; c < outputs; c++) {
                solution[place++] = parts[c][j];
            }
        }
        shape.removeCommonShift(solution);
        return solution;
    }

    @Override
    public boolean isComplete() {
        return false;
    }

    @Override
    public double cost() {
        return cost;
    }
}
