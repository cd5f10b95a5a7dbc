package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.driver.Secants;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A preconditioner for L-BFGS on wide data whose curvature changes too fast for Newton's steps, such as raw word counts.
 * Each output's block is a {@link DiagonalPlusRows} of the rows that hold most of its curvature.
 */
final class HeavyRows extends Inverse {
    /** Far from the optimum the ridge is raised by this share of the gradient, as in regularised Newton (Mishchenko 2023). */
    private static final double GRADIENT_SHARE = 0.03;

    private final LongRows longRows;
    private final Iterate at;
    private final Shape shape;
    private final DiagonalPlusRows[] blocks;

    /** Takes up to {@code count} rows for each output. */
    HeavyRows(Iterate at, RowTerms terms, int count, double cost) {
        super(at);
        this.at = at;
        this.cost = cost;
        shape = at.shape();
        int outputs = shape.outputs();
        int[] rows = terms.rows();
        Matrix matrix = terms.source().examples().matrix();
        at.charge(0.5 + Math.min(1, (double) count * outputs / rows.length));
        double[] squaredNorms =
                Arrays.stream(rows).mapToDouble(matrix.reader()::squaredNorm).toArray();
        double[][] curvatures = new double[outputs][];
        double[][] diagonals = new double[outputs][];
        double[] meanDiagonal = new double[shape.columns() + 1];
        for (int c = 0; c < outputs; c++) {
            curvatures[c] = comingCurvatures(terms, c);
            diagonals[c] = Arrays.copyOf(terms.meanSquares(curvatures[c]), shape.columns() + 1);
            diagonals[c][shape.columns()] = Vectors.sum(curvatures[c]) / rows.length;
            Vectors.add(meanDiagonal, 1.0 / outputs, diagonals[c]);
        }
        longRows = new LongRows(at, terms, squaredNorms, meanDiagonal);
        double ridge = at.quadratic().evenStrength() + GRADIENT_SHARE * Vectors.norm(at.gradient());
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

    /** A badly misclassified row has almost no curvature now, but the next steps will bring it to where it has most. */
    private double[] comingCurvatures(RowTerms terms, int output) {
        double[] curvatures = terms.blockWeights(output, output).clone();
        for (int i = 0; shape.loss().classifies() && i < curvatures.length; i++) {
            double miss = Math.min(1, Math.abs(terms.slopes()[i * shape.outputs() + output]));
            double weight = terms.weight(i);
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
    double[] solve(double[] vector) {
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
    Step step(Iterate from, Secants secants, double nearness, double goal) {
        return longRows.bent(from, super.step(from, secants, nearness, goal));
    }

    @Override
    boolean isComplete() {
        return false;
    }

    @Override
    boolean isIterative() {
        return false;
    }

    @Override
    boolean ages() {
        return true;
    }

    @Override
    boolean isPatient() {
        return false;
    }
}
