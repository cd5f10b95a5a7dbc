package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.SparseMatrix;
import dev.surestep.models.internal.penalty.Quadratic;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The step on columns of sparse rows, where a coordinate costs its column's non-zeros however many coordinates there
 * are. The free coordinates are settled by conjugate gradients.
 *
 * <p>Each column is held times the root of its rows' curvature, so that H = AᵀA; a softmax takes off BᵀB. The change in
 * the rows, A·s and B·s, is kept up to date.
 */
final class ColumnLasso extends Lasso {
    private static final int SWEEPS_IN_ROUND = 6;
    private static final int MOST_CONJUGATE_STEPS = 100;

    private final Iterate at;
    private final long allEntries;
    private final int[] outputOf;

    /** Each coordinate's entries of A and B lie from its start to the next one's, with their rows' positions. */
    private final int[] starts;

    private final int[] positions;
    private final double[] own;
    private final double[] shared;
    private final double[] ridges;
    /** With one intercept, the columns are centred: each one's sum of h·x, and the sum of h; otherwise zeros. */
    private final double[] sums;

    private final double total;
    private final Changes ofStep;
    private final Changes scratch;
    private final Quadratic.@Nullable Coupling[] couplings;
    private long entriesRead;

    /** The changes in the rows, and their curvature-weighted mean, which centring takes off. */
    private record Changes(double[][] byOutput, double[] shared, double[] mean) {
        void clear() {
            mean[0] = 0;
            Arrays.fill(shared, 0);
            for (double[] changes : byOutput) {
                Arrays.fill(changes, 0);
            }
        }
    }

    ColumnLasso(Iterate at, RowTerms terms, int[] coordinates) {
        super(coordinates);
        couplings = new Quadratic.Coupling[coordinates.length];
        Shape shape = at.shape();
        int rows = terms.rows().length;
        boolean softmax = shape.loss().isSoftmax();
        this.at = at;
        SparseMatrix columns = terms.source().byColumns(terms.rows(), at.meter());
        allEntries = columns.entries();
        outputOf = new int[coordinates.length];
        starts = new int[coordinates.length + 1];
        for (int coordinate : coordinates) {
            entriesRead +=
                    columns.starts()[coordinate / shape.outputs() + 1] - columns.starts()[coordinate / shape.outputs()];
        }
        positions = new int[Math.toIntExact(entriesRead + 1)];
        own = new double[positions.length];
        shared = new double[softmax ? positions.length : 0];
        ridges = new double[coordinates.length];
        ofStep = new Changes(new double[shape.outputs()][rows], new double[softmax ? rows : 0], new double[1]);
        scratch = new Changes(new double[shape.outputs()][rows], new double[softmax ? rows : 0], new double[1]);
        double[] curvatures = terms.curvatures();
        double[] roots = roots(curvatures, shape.outputs(), softmax);
        sums = new double[coordinates.length];

        total = shape.intercepts() == 1 ? Vectors.squaredNorm(roots) : 0;
        for (int i = 0; i < coordinates.length; i++) {
            outputOf[i] = coordinates[i] % shape.outputs();
            copy(i, columns, coordinates[i] / shape.outputs(), roots);
            double curvature = squares(own, starts[i], starts[i + 1]);
            if (total > 0 && i < coordinates.length - 1) {
                sums[i] = dot(own, positions, starts[i], starts[i + 1], roots);
                curvature = Math.max(1e-13 * curvature, curvature - sums[i] / total * sums[i]);
            }
            if (softmax) {
                for (int e = starts[i]; e < starts[i + 1]; e++) {
                    int place = positions[e] * shape.outputs() + outputOf[i];
                    shared[e] = own[e] / roots[place] * curvatures[place] / Math.sqrt(rows);
                }
                curvature = Math.max(0, curvature - squares(shared, starts[i], starts[i + 1]));
            }
            double least = HessianMatrix.leastCurvature(at.gradient()[coordinates[i]], at.objective());
            ridges[i] = Math.max(at.quadratic().diagonal(coordinates[i]), least - curvature);
            couplings[i] = at.quadratic().coupling(coordinates, i);
            diagonal[i] = curvature + ridges[i] >= Double.MIN_NORMAL ? curvature + ridges[i] : FLAT;
            ridges[i] = isCentredIntercept(i) ? diagonal[i] : ridges[i];
        }
        cost = 2.0 * entriesRead;
    }

    private static double[] roots(double[] curvatures, int outputs, boolean softmax) {
        double[] roots = new double[curvatures.length];
        double perRow = (double) outputs / roots.length;
        for (int first = 0; first < roots.length; first += outputs) {
            double total = softmax ? 0 : 1;
            for (int c = first; softmax && c < first + outputs; c++) {
                total += curvatures[c];
            }
            for (int c = first; c < first + outputs; c++) {
                roots[c] = Math.sqrt(curvatures[c] * total * perRow);
            }
        }
        return roots;
    }

    /** Copies a column's entries times the roots of their rows' curvature, and leaves out the rows that have none. */
    private void copy(int i, SparseMatrix columns, int column, double[] roots) {
        int outputs = at.shape().outputs();
        int[] indices = columns.indices();
        int next = starts[i];
        for (int e = columns.starts()[column], end = columns.starts()[column + 1], output = outputOf[i]; e < end; e++) {
            double root = roots[indices[e] * outputs + output];
            positions[next] = indices[e];
            own[next] = columns.value(e) * root;
            // The sign bit stands in for a branch that would often be mispredicted.
            next += (int) (-Double.doubleToRawLongBits(root + 0.0) >>> 63);
        }
        starts[i + 1] = next;
    }

    private static double squares(double[] values, int begin, int end) {
        double sum = 0;
        for (int e = begin; e < end; e++) {
            sum += values[e] * values[e];
        }
        return sum;
    }

    @Override
    boolean isIterative() {
        return true;
    }

    @Override
    boolean hasAllRows() {
        return true;
    }

    @Override
    double[] solve(Separable wholeKinks, double[] wholeX, double[] wholeGradient, double accuracy) {
        double[] localX = new double[coordinates.length];
        double[] localGradient = new double[coordinates.length];
        for (int i = 0; i < coordinates.length; i++) {
            localX[i] = wholeX[coordinates[i]];
            localGradient[i] = wholeGradient[coordinates[i]]
                    - (total > 0 ? sums[i] / total * wholeGradient[wholeX.length - 1] : 0);
        }
        ofStep.clear();
        descend(wholeKinks, localX, localGradient, accuracy);
        charge();
        double[] whole = new double[wholeX.length];
        for (int i = 0; i < coordinates.length; i++) {
            whole[coordinates[i]] = step[i];
        }
        whole[whole.length - 1] -= ofStep.mean[0];
        return whole;
    }

    /** A pass reads each entry twice for each output. */
    private void charge() {
        at.charge(entriesRead / (2.0 * allEntries * at.shape().outputs()));
        entriesRead = 0;
    }

    @Override
    double timesStep(int i) {
        return backward(i, ofStep) + ofPenalty(i, step);
    }

    private double ofPenalty(int i, double[] vector) {
        Quadratic.Coupling coupling = couplings[i];
        return ridges[i] * vector[i] + (coupling == null ? 0 : coupling.times(vector));
    }

    @Override
    void moved(int i, double amount) {
        forward(i, amount, ofStep);
    }

    /** The centred intercept is on its own, and needs no rows. */
    private boolean isCentredIntercept(int i) {
        return total > 0 && i == coordinates.length - 1;
    }

    private double backward(int i, Changes changes) {
        if (isCentredIntercept(i)) {
            return 0;
        }
        int begin = starts[i];
        int end = starts[i + 1];
        entriesRead += end - begin;
        double sum = dot(own, positions, begin, end, changes.byOutput[outputOf[i]]) - sums[i] * changes.mean[0];
        return shared.length == 0 ? sum : sum - dot(shared, positions, begin, end, changes.shared);
    }

    private void forward(int i, double amount, Changes changes) {
        if (isCentredIntercept(i)) {
            return;
        }
        changes.mean[0] += total > 0 ? amount * sums[i] / total : 0;
        entriesRead += starts[i + 1] - starts[i];
        add(own, positions, starts[i], starts[i + 1], amount, changes.byOutput[outputOf[i]]);
        if (shared.length > 0) {
            add(shared, positions, starts[i], starts[i + 1], amount, changes.shared);
        }
    }

    private static double dot(double[] values, int[] positions, int begin, int end, double[] changes) {
        double sum = 0;
        for (int e = begin; e < end; e++) {
            sum += values[e] * changes[positions[e]];
        }
        return sum;
    }

    private static void add(double[] values, int[] positions, int begin, int end, double amount, double[] changes) {
        for (int e = begin; e < end; e++) {
            changes[positions[e]] += amount * values[e];
        }
    }

    @Override
    int sweepsInRound(int free) {
        charge();
        return SWEEPS_IN_ROUND;
    }

    /** Solves for the present signs, and then backtracks along the way there with each entry held at the kink that it meets. */
    @Override
    void settle(int[] free, double enough) {
        double[] slopes = slopes(free);
        ConjugateGradients solver = new ConjugateGradients(slopes, residual -> {
            double[] scaled = residual.clone();
            for (int f = 0; f < free.length; f++) {
                scaled[f] /= diagonal[free[f]];
            }
            return scaled;
        });
        for (int steps = 0; steps < MOST_CONJUGATE_STEPS && solver.error() > enough / 4; steps++) {
            if (solver.advance(times(free, solver.direction())) == 0) {
                break;
            }
        }
        double[] next = new double[free.length];
        double[] move = new double[free.length];
        for (double length = 1; length > 1e-9; length /= 4) {
            for (int f = 0; f < free.length; f++) {
                int i = free[f];
                double kink = kinks.nextKink(i, now(i), solver.step[f]);
                next[f] = Math.abs(length * solver.step[f]) > Math.abs(kink - now(i))
                        ? kink - x[i]
                        : step[i] + length * solver.step[f];
                move[f] = next[f] - step[i];
            }
            if (Vectors.dot(move, times(free, move)) < -2 * Vectors.dot(slopes, move)) {
                for (int f = 0; f < free.length; f++) {
                    moveTo(free[f], next[f]);
                }
                return;
            }
        }
    }

    /** Returns H·v among some coordinates. */
    private double[] times(int[] free, double[] vector) {
        scratch.clear();
        double[] whole = new double[step.length];
        for (int f = 0; f < free.length; f++) {
            forward(free[f], vector[f], scratch);
            whole[free[f]] = vector[f];
        }
        double[] product = new double[free.length];
        for (int f = 0; f < free.length; f++) {
            product[f] = backward(free[f], scratch) + ofPenalty(free[f], whole);
        }
        return product;
    }
}
