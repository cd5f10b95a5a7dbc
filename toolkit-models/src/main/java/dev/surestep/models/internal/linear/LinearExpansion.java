package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * A linear objective around one point. It picks the richest form of the Hessian that costs no more than a few passes:
 * the whole matrix, one block for each output, or the diagonal.
 */
record LinearExpansion(Shape shape, Rows.Slopes slopes, double ridge, Estimate estimate)
        implements Curvature.Expansion {
    private static final int MOST_BLOCK_WIDTH = 4096;
    /** Up to this width a block is always used: nothing else copes with unscaled, correlated features. */
    private static final int SAFE_BLOCK_WIDTH = 1500;

    private static final double MOST_BLOCK_CELLS = 1e8;
    private static final int MOST_COORDINATES = 3000;

    static double knob(String name, double standard) {
        return Double.parseDouble(System.getProperty(name, "" + standard));
    }


    @Override
    public Curvature.Preconditioner preconditioner(long seed, Meter meter) {
        Hessians hessians = new Hessians(shape, slopes, ridge, seed, meter);
        if (slopes.hasHessian()) {
            Cholesky whole =
                    new Cholesky(hessians.among(RowPicker.range(shape.dimension()), (double) estimate.count()));
            return new Inverse(whole::solve, shape, 1, true);
        }
        int outputs = shape.outputs();
        int width = shape.columns() + 1;
        double pairs = outputs * (outputs - 1) / 2.0;
        double wholeCost = gramCost(width, pairs) + factorCost(shape.dimension());
        if (outputs > 1
                && shape.dimension() <= MOST_BLOCK_WIDTH
                && wholeCost <= Math.max(1e6, knob("whole", 6) * fullPassCost())) {
            Cholesky whole = new Cholesky(hessians.among(RowPicker.range(shape.dimension()), rowsWanted(width, pairs)));
            return inverse(whole::solve, wholeCost, true);
        }
        double blockCost = gramCost(width, outputs) + outputs * factorCost(width);
        boolean affordable =
                width <= SAFE_BLOCK_WIDTH || (width <= MOST_BLOCK_WIDTH && blockCost <= 20 * fullPassCost());
        if (affordable && (double) outputs * width * width <= MOST_BLOCK_CELLS) {
            List<Cholesky> blocks = hessians.byOutput(rowsWanted(width, outputs)).stream()
                    .map(Cholesky::new)
                    .toList();
            return inverse(vector -> solveBlocks(blocks, vector), blockCost, outputs == 1);
        }
        meter.charge(estimate.count() / 2.0);
        double[] inverses = slopes.diagonal();
        for (int j = 0; j < inverses.length; j++) {
            inverses[j] = 1 / Hessians.guarded(knob("diag", 0.02) * inverses[j] + ridge);
        }
        return inverse(vector -> multiply(vector, inverses), knob("dlife", 10) * passCost() / knob("life", 1), false);
    }

    private Inverse inverse(Consumer<double[]> solver, double cost, boolean isScaled) {
        return new Inverse(solver, shape, (int) Math.ceil(knob("life", 1) * cost / passCost()), isScaled);
    }

    private static void solveBlocks(List<Cholesky> blocks, double[] vector) {
        int outputs = blocks.size();
        double[] part = new double[vector.length / outputs];
        for (int c = 0; c < outputs; c++) {
            for (int j = 0; j < part.length; j++) {
                part[j] = vector[j * outputs + c];
            }
            blocks.get(c).solve(part);
            for (int j = 0; j < part.length; j++) {
                vector[j * outputs + c] = part[j];
            }
        }
    }

    private static void multiply(double[] vector, double[] factors) {
        for (int j = 0; j < vector.length; j++) {
            vector[j] *= factors[j];
        }
    }

    @Override
    public int maxCoordinates() {
        return slopes.hasColumns() ? Integer.MAX_VALUE : MOST_COORDINATES;
    }

    @Override
    public Curvature.QuadraticModel hessian(int[] coordinates, long seed, Meter meter) {
        Hessians hessians = new Hessians(shape, slopes, ridge, seed, meter);
        int width = hessians.columnsOf(coordinates).length + 1;
        double blocks = Math.max(1, shape.outputs() * (shape.outputs() - 1) / 2.0);
        double sweepCost = (double) estimate.count() / shape.rows() * shape.entries();
        boolean isSmall = coordinates.length <= MOST_COORDINATES && blocks * width * width <= sweepCost;
        if (slopes.hasColumns() && !isSmall) {
            return slopes.byColumns(
                    coordinates,
                    Arrays.stream(coordinates).mapToDouble(hessians::ridgeAt).toArray(),
                    meter);
        }
        // No L-BFGS corrects this Hessian, so it gets more rows.
        return new MatrixModel(hessians.among(coordinates, knob("l1rows", 4) * rowsWanted(width, blocks)));
    }

    /** Returns the rows to draw for each block: several for each column, or as many as a few passes would pay for. */
    private double rowsWanted(int width, double blocks) {
        return Math.max(
                Math.max(knob("least", 500), knob("hc", 8) * width),
                knob("hp", 2) * passCost() / (blocks * shape.outerProductCost(width)));
    }

    private double gramCost(int width, double blocks) {
        return blocks * Math.min(rowsWanted(width, blocks), (double) estimate.count()) * shape.outerProductCost(width);
    }

    private static double factorCost(double size) {
        return size * size * (size / 40 + 3);
    }

    private double passCost() {
        return estimate.count() * shape.rowCost();
    }

    private double fullPassCost() {
        return shape.rows() * shape.rowCost();
    }

    private record Inverse(Consumer<double[]> solver, Shape shape, int lifetime, boolean isScaled)
            implements Curvature.Preconditioner {
        @Override
        public void apply(double[] vector) {
            solver.accept(vector);
            if (shape.outputs() > 1) {
                centre(vector);
            }
        }

        /** Adding one vector to every class's weights leaves a softmax as it is, so the optimum has none of that. */
        private void centre(double[] vector) {
            int outputs = shape.outputs();
            for (int at = 0; at < vector.length; at += outputs) {
                double sum = 0;
                for (int c = at; c < at + outputs; c++) {
                    sum += vector[c];
                }
                for (int c = at; c < at + outputs; c++) {
                    vector[c] -= sum / outputs;
                }
            }
        }
    }
}
