package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.loss.SquaredLoss;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Second derivatives of rows in memory, from the slopes that a gradient pass kept.
 *
 * @param rows the sample's rows
 * @param slopes the unweighted slopes of each of them
 */
record MemorySlopes(Examples examples, Shape shape, Lanes lanes, int[] rows, double[] slopes, Estimate estimate)
        implements Rows.Slopes {
    /** Returns one entry of the weighted second derivative of the row at a position of the sample. */
    double curvature(int position, int a, int b) {
        int row = rows[position];
        return examples.weight(row)
                * shape.loss().curvature(slopes, position * shape.outputs(), examples.targets()[row], a, b);
    }

    /**
     * Returns the curvature of one output for an estimate that must last several steps. A badly misclassified row has
     * almost none now, but those steps will bring it to where it has most.
     */
    double comingCurvature(int position, int output) {
        double slope = Math.min(1, Math.abs(slopes[position * shape.outputs() + output]));
        double least = examples.weight(rows[position]) * slope * shape.loss().maxCurvature();
        return Math.max(least, curvature(position, output, output));
    }

    @Override
    public List<Rows.Gram> grams(int[] columns, int[][] blocks, double rowsWanted, long seed) {
        int length = (columns.length + 1) * (columns.length + 2) / 2;
        if (blocks.length > 1) {
            Rows.Gram[] grams = new Rows.Gram[blocks.length];
            lanes.each(blocks.length, (lane, block) -> {
                Draw draw = new Draw(this, blocks[block], 0, rows.length);
                double[] triangle = new double[length];
                int drawn = draw.addTo(triangle, lane, columns, draw.total / rowsWanted, Seeds.uniform(seed, block));
                Vectors.scale(triangle, 1.0 / rows.length);
                grams[block] = new Rows.Gram(triangle, drawn);
            });
            return List.of(grams);
        }
        double cost = 3.0 * rows.length + Math.min(rowsWanted, rows.length) * shape.outerProductCost(columns.length);
        Draw[] draws = new Draw[Lanes.chunks(rows.length, cost, 4.0 * length + shape.columns())];
        lanes.run(
                rows.length,
                draws.length,
                (lane, chunk, begin, end) -> draws[chunk] = new Draw(this, blocks[0], begin, end));
        double unit = Arrays.stream(draws).mapToDouble(draw -> draw.total).sum() / rowsWanted;
        long[] drawn = new long[draws.length];
        lanes.each(
                draws.length,
                (lane, chunk) -> drawn[chunk] =
                        draws[chunk].addTo(lanes.sum(chunk, length), lane, columns, unit, Seeds.uniform(seed, chunk)));
        return List.of(new Rows.Gram(
                lanes.mean(draws.length, length, rows.length),
                Arrays.stream(drawn).sum()));
    }

    @Override
    public double[] diagonal() {
        return diagonal(false);
    }

    @Override
    public double[] comingDiagonal() {
        return diagonal(true);
    }

    private double[] diagonal(boolean coming) {
        int outputs = shape.outputs();
        int length = shape.weights() + outputs;
        int chunks = lanes.chunks(rows.length);
        lanes.run(rows.length, chunks, (lane, chunk, begin, end) -> {
            double[] sum = lanes.sum(chunk, length);
            lane.forBlocks(rows, begin, end, () -> {
                for (int i = 0; i < lane.count(); i++) {
                    for (int c = 0; c < outputs; c++) {
                        lane.scores[i * outputs + c] =
                                coming ? comingCurvature(lane.position() + i, c) : curvature(lane.position() + i, c, c);
                    }
                }
                lane.select();
                lane.products.addSquares(lane.scores, sum);
                lane.addSlopes(sum, shape.weights());
            });
        });
        return lanes.mean(chunks, length, rows.length);
    }

    private double[] rowNorms() {
        double[] rowNorms = new double[rows.length];
        lanes.run(
                rows.length,
                lanes.chunks(rows.length),
                (lane, chunk, begin, end) -> lane.forBlocks(rows, begin, end, () -> {
                    lane.select();
                    for (int i = 0; i < lane.count(); i++) {
                        rowNorms[lane.position() + i] = lane.products.squaredNorm(i);
                    }
                }));
        return rowNorms;
    }

    /** Returns null if no row is long, or if the loss is quadratic, so that its Hessian tells all. */
    @Nullable
    LongRows longRows(double[] diagonal, double ridge) {
        int[] found = shape.loss() instanceof SquaredLoss ? new int[0] : LongRows.among(rows, rowNorms());
        return found.length == 0 ? null : new LongRows(this, found, diagonal, ridge);
    }

    @Override
    public Consumer<double[]> byHeavyRows(int count, double[] diagonal, double ridge) {
        double[] rowNorms = rowNorms();
        HeavyRows[] blocks = new HeavyRows[shape.outputs()];
        lanes.each(
                blocks.length,
                (lane, output) -> blocks[output] = new HeavyRows(this, output, count, diagonal, rowNorms, ridge));
        return vector -> shape.changeByOutput(
                vector, parts -> lanes.each(parts.length, (lane, output) -> blocks[output].solve(parts[output])));
    }

    @Override
    public void forEach(int tasks, IntConsumer task) {
        lanes.each(tasks, (lane, index) -> task.accept(index));
    }

    @Override
    public boolean hasColumns() {
        return examples.matrix() instanceof SparseMatrix;
    }

    @Override
    public Curvature.QuadraticModel byColumns(int[] coordinates, double[] ridges, Meter meter) {
        return new ColumnModel(this, (SparseMatrix) examples.matrix(), coordinates, ridges, meter);
    }
}
