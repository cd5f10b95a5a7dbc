package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.matrix.Products;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.matrix.SparseMatrix;

/**
 * The backward product of sparse rows with several outputs, column by column. Each column's sums then stay in registers
 * and are written once, where row by row every entry would update memory, and every thread its own copy of it.
 */
final class ColumnPass {
    /** The slopes are read at random, so they must fit the cache, unless the gradient is longer still. */
    private static final long CACHED_SLOPES = 1 << 18;

    private final SparseMatrix columns;
    private final Shape shape;
    private final Workers workers;
    private final int[] all;

    ColumnPass(SparseMatrix columns, Shape shape, Workers workers) {
        this.columns = columns;
        this.shape = shape;
        this.workers = workers;
        all = RowPicker.range(shape.dimension() / shape.outputs());
    }

    static boolean suits(Shape shape) {
        return shape.storage().implied() == 0
                && shape.storage().sparse() == shape.entriesInRow()
                && shape.outputs() > 2
                && shape.rows() * shape.outputs() <= Math.max(CACHED_SLOPES, shape.weights());
    }

    /** Returns the transpose of the rows times their slopes. */
    double[] times(double[] slopes) {
        int outputs = shape.outputs();
        double[] product = new double[shape.dimension()];
        int chunks = Lanes.chunks(all.length, shape.rows() * shape.rowCost() / 2, 0);
        workers.run(chunks, (chunk, worker) -> {
            try (Products products = columns.products(outputs)) {
                double[] sums = new double[products.blockRows() * outputs];
                products.setWeights(slopes);
                int end = Lanes.cut(all.length, chunk + 1, chunks);
                for (int from = Lanes.cut(all.length, chunk, chunks); from < end; from += products.blockRows()) {
                    int count = Math.min(products.blockRows(), end - from);
                    products.select(all, from, count);
                    products.scores(sums);
                    System.arraycopy(sums, 0, product, from * outputs, count * outputs);
                }
            }
        });
        return product;
    }
}
