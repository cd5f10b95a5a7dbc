package dev.surestep.models.internal.linear;

import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Spreads a pass over threads. The rows are cut into chunks by their number alone and the chunks' sums are added in
 * order, so the result is the same for any number of threads.
 */
final class Lanes implements AutoCloseable {
    /** In nanoseconds: the least work that is worth handing to another thread. */
    private static final double LEAST_CHUNK_COST = 25_000;

    private static final int MOST_CHUNKS = 64;

    /** Sums longer than this are merged on all threads. */
    private static final int LONG_SUM = 1 << 15;

    /** The work on one chunk: it adds the terms of positions {@code begin} to {@code end} to its own sum. */
    @FunctionalInterface
    interface Work {
        void run(Lane lane, int begin, int end, double[] sum);
    }

    final Workers workers;
    private final Matrix matrix;
    private final Shape shape;
    private final int outputs;
    private final @Nullable Lane[] lanes;
    private final double[][] sums = new double[MOST_CHUNKS][0];
    private @Nullable Lanes single;

    Lanes(Matrix matrix, Shape shape, int outputs, Workers workers) {
        this.matrix = matrix;
        this.shape = shape;
        this.outputs = outputs;
        this.workers = workers;
        lanes = new Lane[workers.threads()];
    }

    /** Returns lanes on the same rows with one number for each. */
    Lanes single() {
        if (single == null) {
            single = outputs == 1 ? this : new Lanes(matrix, shape, 1, workers);
        }
        return single;
    }

    /** Returns the chunks for work of some cost, when each chunk must also clear and merge a sum of some length. */
    static int chunks(int rows, double cost, double sumLength) {
        double worthwhile = cost / Math.max(LEAST_CHUNK_COST, 64 * sumLength);
        int least = cost > 2 * Math.max(LEAST_CHUNK_COST, sumLength) ? 2 : 1;
        return Math.max(1, Math.min(rows, Math.max(least, Integer.highestOneBit((int)
                Math.min(MOST_CHUNKS, worthwhile)))));
    }

    /** Runs the work on all positions, each of some cost, and returns its sums of some length times a factor. */
    double[] sum(int positions, double rowCost, int length, double factor, Work work) {
        // Implied values make a chunk's sum dearer than its length.
        int chunks = chunks(
                positions, positions * rowCost, length + 6 * shape.storage().implied());
        each(chunks, (lane, chunk) -> {
            // The padding keeps the sums of two threads out of one cache line.
            if (sums[chunk].length < length + 16) {
                sums[chunk] = new double[length + 16];
            } else {
                Arrays.fill(sums[chunk], 0, length, 0);
            }
            work.run(lane, cut(positions, chunk, chunks), cut(positions, chunk + 1, chunks), sums[chunk]);
        });
        double[] total = new double[length];
        int parts = 1 + length / LONG_SUM;
        workers.run(parts, (part, worker) -> {
            for (int chunk = 0; chunk < chunks; chunk++) {
                add(total, factor, sums[chunk], cut(length, part, parts), cut(length, part + 1, parts));
            }
        });
        return total;
    }

    private static void add(double[] total, double factor, double[] sum, int begin, int end) {
        for (int j = begin; j < end; j++) {
            total[j] += factor * sum[j];
        }
    }

    /** Returns where one of some equal parts begins. */
    static int cut(int count, int part, int parts) {
        return (int) ((long) count * part / parts);
    }

    void each(int tasks, ObjIntConsumer<Lane> task) {
        workers.run(tasks, (index, worker) -> {
            Lane lane = lanes[worker];
            if (lane == null) {
                lane = new Lane(matrix, shape, outputs);
                lanes[worker] = lane;
            }
            task.accept(lane, index);
        });
    }

    @Override
    public void close() {
        for (Lane lane : lanes) {
            if (lane != null) {
                lane.close();
            }
        }
        if (single != null && outputs > 1) {
            single.close();
        }
    }
}
