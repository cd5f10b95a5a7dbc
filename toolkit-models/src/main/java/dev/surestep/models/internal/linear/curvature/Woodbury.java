package dev.surestep.models.internal.linear.curvature;

import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.RowTerms;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.matrix.Cholesky;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The inverse of XᵀDX + Q through a system with one unknown for each row, by Woodbury's identity, for data with fewer rows than columns.
 * Where Q is even, X·Xᵀ is formed once for all fits. Several outputs have a system each, or share that of their mean D.
 *
 * <p>The identity divides by Q, and loses as many digits as a column's curvature has over its penalty. So the intercept, the columns
 * that would lose most and those in blocks of Q form a border, which is solved for by its Schur complement.
 */
final class Woodbury extends Inverse {
    /** A row that adds less than this share of the penalty's curvature is left out. */
    private static final double NEGLIGIBLE = 1e-4;

    /** A column joins the border if its penalty is below this share of its curvature. */
    private static final double BORDERLINE = 1e-8;

    /** The border may have twice as many columns as there are rows, and this many more. Beyond that, the form is a preconditioner. */
    private static final int SPARE_BORDER = 100;

    private final Iterate at;
    private final Shape shape;
    private final MemoryRows source;
    private final int[] rows;
    private final RowSystem[] systems;
    private boolean hasWholePenalty = true;

    /** One output's K = D⁻¹ + X·Q⁻¹·Xᵀ over the rows that have curvature and the columns outside its border. */
    private final class RowSystem {
        /** One over each column's penalty; 0 in the border. */
        final PerEntry softness;

        /** The coordinates of the border, for the output that this was made for. */
        final int[] border;

        private final int output;
        private final double[][] products;
        private int[] curved = {};
        private double[] roots = {};
        private Cholesky factor = Cholesky.zero(0);
        private double[][] borderColumns = {};
        private Cholesky complement = Cholesky.zero(0);

        /** Takes each column's own curvature; or none, if the penalty is even and the border is only the intercept. */
        RowSystem(int output, double[] own) {
            this.output = output;
            int outputs = shape.outputs();

            IntToDoubleFunction share = column -> at.quadratic().isCoupled(column * outputs)
                    ? 0
                    : own[column] > 0 ? at.quadratic().diagonal(column * outputs + output) / own[column] : 1;
            int[] weak = IntStream.range(0, own.length)
                    .filter(column -> share.applyAsDouble(column) < BORDERLINE)
                    .boxed()
                    .sorted(Comparator.comparingDouble(share::applyAsDouble))
                    .limit(2L * rows.length + SPARE_BORDER)
                    .mapToInt(column -> column)
                    .sorted()
                    .toArray();
            border = IntStream.concat(
                            Arrays.stream(weak),
                            IntStream.range(0, shape.intercept() ? 1 : 0).map(one -> shape.columns()))
                    .map(column -> column * outputs + output)
                    .toArray();
            if (weak.length == 0 && at.quadratic().evenStrength() > 0) {
                softness = PerEntry.all(1 / at.quadratic().evenStrength());
                products = source.rowProducts(at.meter());
                return;
            }
            double[] soft = new double[shape.columns()];
            for (int column = 0; column < soft.length; column++) {
                boolean isInside = Arrays.binarySearch(weak, column) < 0;
                double penalty = Math.max(
                        at.quadratic().diagonal(column * outputs + output), own[column] > 0 ? 0 : Double.MIN_NORMAL);
                hasWholePenalty &= !isInside || share.applyAsDouble(column) > 0;
                soft[column] = !isInside
                        ? 0
                        : penalty > Double.MIN_NORMAL
                                ? 1 / penalty
                                : own[column] > 0 ? 1 / (BORDERLINE * own[column]) : 1;
            }
            softness = new PerEntry(0, soft, soft.length, 0);
            at.charge(1.0 / outputs);
            Matrix scaled = source.examples()
                    .matrix()
                    .times(Arrays.stream(soft).map(Math::sqrt).toArray());
            products = scaled.rowProducts(rows, source.workers());
            scaled.free();
        }

        void factor(double[] curvatures) {
            double scale = (softness.isEven() ? softness.common() : 1) / rows.length;
            // A row adds h·‖x‖² to the curvature along itself, which beside the penalty may be nothing.
            curved = IntStream.range(0, rows.length)
                    .filter(i -> curvatures[i] * scale * (1 + products[i][i]) > (softness.isEven() ? NEGLIGIBLE : 0))
                    .toArray();
            roots = Arrays.stream(curved)
                    .mapToDouble(i -> Math.sqrt(curvatures[i] / rows.length))
                    .toArray();
            double[][] lower = new double[curved.length][];
            Arrays.setAll(lower, i -> scaledRow(i, scale * rows.length));
            factor = Cholesky.of(lower, Forms.hasBlas(at));
            borderColumns = new double[border.length][curved.length];
            double[][] schur = new double[border.length][];
            for (int b = 0; b < border.length; b++) {
                int column = border[b] / shape.outputs();
                Arrays.setAll(
                        borderColumns[b],
                        i -> roots[i]
                                * (column < shape.columns()
                                        ? source.examples().matrix().get(rows[curved[i]], column)
                                        : 1));
                factor.solveUpper(borderColumns[b]);
                schur[b] = new double[b + 1];
                for (int earlier = 0; earlier <= b; earlier++) {
                    schur[b][earlier] = Vectors.dot(borderColumns[b], borderColumns[earlier]);
                }
                at.quadratic().addRow(border, b, schur[b]);
                schur[b][b] = schur[b][b] > Double.MIN_NORMAL ? (1 + 1e-14) * schur[b][b] : 1;
            }
            complement = Cholesky.of(schur, Forms.hasBlas(at));
        }

        private double[] scaledRow(int i, double scale) {
            double[] row = new double[i + 1];
            double[] own = products[curved[i]];
            double root = scale * roots[i];
            for (int j = 0; j <= i; j++) {
                row[j] = root * roots[j] * own[curved[j]];
            }
            row[i] += 1;
            return row;
        }

        /** Writes one output's forces u = D·X·w and its border's solution, given the scores of the vector's part outside the border. */
        void solve(int c, double[] vector, double[] scores, double[] forces, double[] solution) {
            double[] half = new double[curved.length];
            Arrays.setAll(half, i -> roots[i] * scores[curved[i] * shape.outputs() + c]);
            factor.solveUpper(half);
            double[] ofBorder = new double[border.length];
            Arrays.setAll(ofBorder, b -> vector[border[b] - output + c] - Vectors.dot(borderColumns[b], half));
            complement.solve(ofBorder);
            for (int b = 0; b < border.length; b++) {
                solution[border[b] - output + c] = ofBorder[b];
                Vectors.add(half, ofBorder[b], borderColumns[b]);
            }
            factor.solveLower(half);
            for (int i = 0; i < half.length; i++) {
                forces[curved[i] * shape.outputs() + c] = roots[i] * half[i];
            }
        }

        /** Adds Q⁻¹ times one output's entries of a vector to a sum. */
        void addSoftened(int c, double[] vector, double[] sum) {
            for (int column = 0, j = c; column < shape.columns(); column++, j += shape.outputs()) {
                sum[j] += softness.at(column) * vector[j];
            }
        }
    }

    /** Makes {@code count} systems. Under an even penalty only a careful form looks for weak columns, which takes a pass. */
    Woodbury(Iterate at, RowTerms given, int count, double damping, boolean isCareful) {
        super(at);
        this.at = at;
        shape = at.shape();
        source = given.source();
        rows = given.rows();
        RowTerms terms = given.damped(damping);
        double[][] curvatures = new double[count][];
        Arrays.setAll(
                curvatures,
                c -> count == 1 ? terms.blockWeights(GramOrder.MEAN, GramOrder.MEAN) : terms.blockWeights(c, c));
        systems = new RowSystem[count];
        Arrays.setAll(
                systems,
                c -> new RowSystem(
                        c,
                        isCareful || at.quadratic().evenStrength() == 0
                                ? terms.meanSquares(curvatures[c])
                                : new double[0]));
        source.forEach(count, c -> systems[c].factor(curvatures[c]));
        cost = count * shape.factorCost(systems[0].curved.length);
    }

    /** With the forces u = D·X·w, the system reads Xᵀu + Q·w = g. */
    @Override
    double[] solve(double[] vector) {
        at.charge(1);
        double[] softened = new double[vector.length];
        IntStream.range(0, shape.outputs()).forEach(c -> systems[c % systems.length].addSoftened(c, vector, softened));
        double[] scores = source.scores(softened, rows);
        double[] forces = new double[scores.length];
        double[] solution = new double[vector.length];
        source.forEach(shape.outputs(), c -> systems[c % systems.length].solve(c, vector, scores, forces, solution));
        double[] rest = source.transposeTimes(forces, rows, -1);
        Vectors.add(rest, 1, vector);
        IntStream.range(0, shape.outputs()).forEach(c -> systems[c % systems.length].addSoftened(c, rest, solution));
        shape.removeCommonShift(solution);
        return solution;
    }

    @Override
    boolean isComplete() {
        return hasWholePenalty
                && systems.length == shape.outputs()
                && !shape.loss().isSoftmax();
    }

    @Override
    boolean hasAllRows() {
        return true;
    }
}
