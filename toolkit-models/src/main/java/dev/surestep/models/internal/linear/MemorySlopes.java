package dev.surestep.models.internal.linear;

import dev.surestep.core.Estimate;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Vectors;
import dev.surestep.core.internal.structure.Curvature;
import dev.surestep.core.internal.structure.Meter;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.util.Arrays;
import java.util.List;

/**
 * Second derivatives of rows in memory, from the slopes that a gradient pass kept.
 *
 * @param rows the sample's rows
 * @param slopes the unweighted slopes of each of them
 */
record MemorySlopes(Examples examples, Shape shape, Lanes lanes, int[] rows, double[] slopes, Estimate estimate)
        implements Rows.Slopes {
    /** Rows with the factors of their outer products. */
    private record Draw(int[] rows, double[] factors, int count) {}

    /** Returns one entry of the weighted second derivative of the row at a position of the sample. */
    double curvature(int position, int a, int b) {
        int row = rows[position];
        return examples.weight(row)
                * shape.loss().curvature(slopes, position * shape.outputs(), examples.targets()[row], a, b);
    }

    @Override
    public List<Rows.Gram> grams(int[] columns, int[][] blocks, double rowsWanted, long seed) {
        int length = (columns.length + 1) * (columns.length + 2) / 2;
        if (blocks.length > 1) {
            Rows.Gram[] grams = new Rows.Gram[blocks.length];
            lanes.each(blocks.length, (lane, block) -> {
                Draw draw = draw(blocks[block], 0, rows.length, rowsWanted, Seeds.mix(seed, block));
                grams[block] = new Rows.Gram(new double[length], draw.count);
                lane.products.addGram(draw.rows, draw.factors, 0, draw.count, columns, grams[block].triangle());
                Vectors.scale(grams[block].triangle(), 1.0 / rows.length);
            });
            return List.of(grams);
        }
        double cost = Math.min(rowsWanted, rows.length) * shape.outerProductCost(columns.length);
        // Each chunk draws from its own rows, so it needs enough of them to share out its draws well.
        int chunks = Lanes.chunks(Math.max(1, rows.length / 256), cost, 4.0 * length + shape.columns());
        double[] shares = new double[chunks];
        lanes.run(rows.length, chunks, (lane, chunk, begin, end) -> shares[chunk] = total(blocks[0], begin, end));
        double total = Arrays.stream(shares).sum();
        long[] drawn = new long[chunks];
        lanes.run(rows.length, chunks, (lane, chunk, begin, end) -> {
            Draw draw = draw(blocks[0], begin, end, rowsWanted * shares[chunk] / total, seed);
            drawn[chunk] = draw.count;
            lane.products.addGram(draw.rows, draw.factors, 0, draw.count, columns, lanes.sum(chunk, length));
        });
        return List.of(new Rows.Gram(
                lanes.mean(chunks, length, rows.length), Arrays.stream(drawn).sum()));
    }

    private double total(int[] block, int begin, int end) {
        double total = 0;
        for (int position = begin; position < end; position++) {
            total += Math.abs(curvature(position, block[0], block[1]));
        }
        return total;
    }

    /**
     * Takes each row with a probability in proportion to its curvature, capped at 1, and divides its factor by that
     * probability. Systematic sampling does this with one random number.
     */
    private Draw draw(int[] block, int begin, int end, double wanted, long seed) {
        double unit = total(block, begin, end) / wanted;
        int most = (int) Math.min(end - begin, wanted + 2);
        Draw draw = new Draw(new int[most], new double[most], 0);
        int count = 0;
        double credit = Seeds.uniform(seed, begin) * unit;
        for (int position = begin; position < end && count < most && unit > 0; position++) {
            double curvature = Math.abs(curvature(position, block[0], block[1]));
            credit += Math.min(curvature, unit);
            if (credit >= unit) {
                credit -= unit;
                draw.rows[count] = rows[position];
                draw.factors[count++] = Math.max(curvature, unit);
            }
        }
        return new Draw(draw.rows, draw.factors, count);
    }

    @Override
    public double[] diagonal() {
        int outputs = shape.outputs();
        int length = shape.weights() + outputs;
        int chunks = lanes.chunks(rows.length);
        lanes.run(rows.length, chunks, (lane, chunk, begin, end) -> {
            double[] sum = lanes.sum(chunk, length);
            lane.forBlocks(rows, begin, end, () -> {
                for (int i = 0; i < lane.count(); i++) {
                    for (int c = 0; c < outputs; c++) {
                        lane.scores[i * outputs + c] = curvature(lane.position() + i, c, c);
                    }
                }
                lane.select();
                lane.products.addSquares(lane.scores, sum);
                lane.addSlopes(sum, shape.weights());
            });
        });
        return lanes.mean(chunks, length, rows.length);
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
