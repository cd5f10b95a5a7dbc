package dev.surestep.models.internal.linear;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.Workers;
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

    /** The work on one chunk: positions {@code begin} to {@code end} of a sample. */
    @FunctionalInterface
    interface Work {
        void run(Lane lane, int chunk, int begin, int end);
    }

    private final Examples examples;
    private final Shape shape;
    private final Workers workers;
    private final @Nullable Lane[] lanes;
    private final double[][] sums = new double[MOST_CHUNKS][0];

    Lanes(Examples examples, Shape shape, Workers workers) {
        this.examples = examples;
        this.shape = shape;
        this.workers = workers;
        lanes = new Lane[workers.threads()];
    }

    /** Returns the chunks for a pass over some rows. */
    int chunks(int rows) {
        return chunks(rows, rows * shape.rowCost(), shape.dimension());
    }

    /** Returns the chunks for work of some cost, when each chunk must also clear and merge a sum of some length. */
    static int chunks(int rows, double cost, double sumLength) {
        double worthwhile = cost / Math.max(LEAST_CHUNK_COST, 64 * sumLength);
        int least = cost > 2 * Math.max(LEAST_CHUNK_COST, sumLength) ? 2 : 1;
        return Math.min(rows, Math.max(least, Integer.highestOneBit((int) Math.min(MOST_CHUNKS, worthwhile))));
    }

    void run(int rows, int chunks, Work work) {
        each(
                chunks,
                (lane, chunk) -> work.run(
                        lane, chunk, (int) ((long) rows * chunk / chunks), (int) ((long) rows * (chunk + 1) / chunks)));
    }

    void each(int tasks, ObjIntConsumer<Lane> task) {
        workers.run(tasks, (index, worker) -> {
            Lane lane = lanes[worker];
            if (lane == null) {
                lane = new Lane(examples, shape.loss());
                lanes[worker] = lane;
            }
            task.accept(lane, index);
        });
    }

    /** Returns a chunk's cleared sum, which is reused from pass to pass. */
    double[] sum(int chunk, int length) {
        if (sums[chunk].length < length) {
            // The padding keeps the sums of two threads out of one cache line.
            sums[chunk] = new double[length + 16];
        } else {
            Arrays.fill(sums[chunk], 0, length, 0);
        }
        return sums[chunk];
    }

    /** Adds up the chunks' sums and divides by the number of rows. */
    double[] mean(int chunks, int length, int rows) {
        double[] mean = Arrays.copyOf(sums[0], length);
        for (int chunk = 1; chunk < chunks; chunk++) {
            Vectors.add(mean, 1, sums[chunk]);
        }
        Vectors.scale(mean, 1.0 / rows);
        return mean;
    }

    @Override
    public void close() {
        for (Lane lane : lanes) {
            if (lane != null) {
                lane.close();
            }
        }
    }
}
