package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A linear objective around one point. It picks the richest form of the Hessian that is worth its cost: the whole
 * matrix, one block for each output, the heaviest rows of each block, or the diagonal.
 */
record LinearExpansion(Shape shape, Rows.Slopes slopes, double ridge, Estimate estimate)
        implements Curvature.Expansion {
    /** Up to this width a block is always used: nothing else copes with unscaled, correlated features. */
    static final int SAFE_BLOCK_WIDTH = 1500;

    private static final int MOST_BLOCK_WIDTH = 4096;
    private static final double MOST_BLOCK_CELLS = 1e8;
    private static final int MOST_COORDINATES = 3000;
    private static final int LEAST_HEAVY_ROWS = 300;
    /** Most curvature of wide data is shared between features, so the whole diagonal would overstate it. */
    private static final double DIAGONAL_SHARE = 0.02;

    private static final int DIAGONAL_LIFETIME = 10;
    private static final int MOST_ITERATIONS_SPENT = 15;

    @Override
    public Curvature.Preconditioner preconditioner(long iterations, double thoroughness, long seed, Meter meter) {
        Hessians hessians = new Hessians(shape, slopes, ridge, seed, meter);
        if (slopes.hasHessian()) {
            Cholesky whole =
                    new Cholesky(hessians.among(RowPicker.range(shape.dimension()), (double) estimate.count()));
            return sampled(whole::solve, 1, true);
        }
        int outputs = shape.outputs();
        int width = shape.columns() + 1;
        double pairs = outputs * (outputs - 1) / 2.0;
        double wholeRows = thoroughness * rowsWanted(width, pairs);
        double wholeCost = gramCost(width, pairs, wholeRows) + factorCost(shape.dimension());
        double fullPassCost = shape.rows() * shape.rowCost();
        if (outputs > 1 && shape.dimension() <= MOST_BLOCK_WIDTH && wholeCost <= Math.max(1e6, 6 * fullPassCost)) {
            Cholesky whole = new Cholesky(hessians.among(RowPicker.range(shape.dimension()), wholeRows));
            return sampled(whole::solve, wholeCost / passCost(), true);
        }
        double blockRows = thoroughness * rowsWanted(width, outputs);
        double blockCost = gramCost(width, outputs, blockRows) + outputs * factorCost(width);
        boolean affordable = width <= SAFE_BLOCK_WIDTH || (width <= MOST_BLOCK_WIDTH && blockCost <= 20 * fullPassCost);
        if (affordable && (double) outputs * width * width <= MOST_BLOCK_CELLS) {
            List<Cholesky> blocks = hessians.byOutput(blockRows);
            return sampled(vector -> solveBlocks(blocks, vector), blockCost / passCost(), outputs == 1);
        }
        return forWideData(iterations, meter);
    }

    /** The diagonal is enough for easy problems. Heavy rows may cost as much as the iterations so far, up to a cap. */
    private Curvature.Preconditioner forWideData(long iterations, Meter meter) {
        meter.charge(estimate.count() / 2.0);
        double[] diagonal = slopes.comingDiagonal();
        LongRows longRows = slopes instanceof MemorySlopes memory ? memory.longRows(diagonal, ridge) : null;
        double iterationCost = passCost() + 30.0 * shape.dimension();
        double most = Math.min(MOST_COORDINATES, Math.sqrt(MOST_BLOCK_CELLS / shape.outputs()));
        int heavy = (int) Math.min((double) estimate.count(), most);
        while (heavyRowsCost(heavy) > Math.min(iterations, MOST_ITERATIONS_SPENT) * iterationCost) {
            heavy = heavy * 7 / 8;
        }
        // Far from the optimum curvature changes fast, so the ridge is raised with the gradient, as in regularised
        // Newton.
        double damped = ridge + 0.03 * Vectors.norm(estimate.gradient());
        // Long rows are a sign that the diagonal will not be enough.
        int patience = (longRows == null ? 2 : 1) * DIAGONAL_LIFETIME;
        Consumer<double[]> byRows = heavy == estimate.count() || (heavy >= LEAST_HEAVY_ROWS && iterations >= patience)
                ? slopes.byHeavyRows(heavy, diagonal, damped)
                : null;
        if (byRows != null) {
            meter.charge(Math.min((double) estimate.count(), (double) heavy * shape.outputs()));
            return unsampled(byRows, 0.6 * heavyRowsCost(heavy) / iterationCost, longRows);
        }
        for (int j = 0; j < diagonal.length; j++) {
            diagonal[j] = 1 / Hessians.guarded(DIAGONAL_SHARE * diagonal[j] + ridge);
        }
        return unsampled(vector -> multiply(vector, diagonal), DIAGONAL_LIFETIME, longRows);
    }

    private Inverse sampled(Consumer<double[]> solver, double lifetime, boolean isScaled) {
        return new Inverse(solver, shape, ridge, (int) Math.ceil(lifetime), isScaled, true, null);
    }

    private Inverse unsampled(Consumer<double[]> solver, double lifetime, @Nullable LongRows longRows) {
        return new Inverse(solver, shape, ridge, (int) Math.ceil(lifetime), false, false, longRows);
    }

    private void solveBlocks(List<Cholesky> blocks, double[] vector) {
        shape.changeByOutput(vector, parts -> {
            for (int output = 0; output < parts.length; output++) {
                blocks.get(output).solve(parts[output]);
            }
        });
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
    public Curvature.QuadraticModel hessian(int[] coordinates, double thoroughness, long seed, Meter meter) {
        Hessians hessians = new Hessians(shape, slopes, ridge, seed, meter);
        int width = hessians.columnsOf(coordinates).length + 1;
        double blocks = Math.max(1, shape.outputs() * (shape.outputs() - 1) / 2.0);
        double entries = (double) estimate.count() / shape.rows() * shape.entries();
        boolean isSmall = coordinates.length <= MOST_COORDINATES && blocks * width * width <= 4 * entries;
        if (slopes.hasColumns() && !isSmall) {
            return slopes.byColumns(
                    coordinates,
                    Arrays.stream(coordinates).mapToDouble(hessians::ridgeAt).toArray(),
                    meter);
        }
        return new MatrixModel(hessians.among(coordinates, thoroughness * rowsWanted(width, blocks)));
    }

    /** Returns the rows to draw for each block: 8 to 150 for each column, as far as two passes would pay for them. */
    private double rowsWanted(int width, double blocks) {
        double affordable = 2 * passCost() / (blocks * shape.outerProductCost(width));
        return Math.max(Math.max(500, 8.0 * width), Math.min(150.0 * width, affordable));
    }

    private double gramCost(int width, double blocks, double rows) {
        return blocks * Math.min(rows, (double) estimate.count()) * shape.outerProductCost(width);
    }

    private double heavyRowsCost(double count) {
        double filled = (double) shape.entries() / shape.rows();
        return shape.outputs() * (factorCost(count) + count * count * filled / (shape.dense() ? 2 : 8));
    }

    private static double factorCost(double size) {
        return size * size * (size / 40 + 3);
    }

    private double passCost() {
        return estimate.count() * shape.rowCost();
    }
}
