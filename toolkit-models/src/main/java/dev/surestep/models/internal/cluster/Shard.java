package dev.surestep.models.internal.cluster;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Sample;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Prepared;
import dev.surestep.models.internal.linear.partitions.Answer;
import dev.surestep.models.internal.linear.partitions.Question;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One cached partition. It keeps nothing that an answer depends on but its rows, so any executor may rebuild it at any
 * time. Spark counts its size, the part off the heap included, and closes it when it leaves the cache.
 */
public final class Shard implements AutoCloseable {

    /** A label, a weight, their prepared copies, where a sparse row starts, and a place in a sample. */
    private static final int BYTES_PER_ROW = 40;

    public final Census census;
    private final double[] labels;
    private final double @Nullable [] weights;
    private final double @Nullable [] offsets;
    private @Nullable Matrix matrix;
    private @Nullable Examples examples;
    private @Nullable Prepared prepared;
    private @Nullable Sample lastSample;
    private int @Nullable [] lastRows;

    /** Creates a shard without rows. */
    Shard(Census census) {
        this(census, null, new double[0], null, null);
    }

    Shard(
            Census census,
            @Nullable Matrix matrix,
            double[] labels,
            double @Nullable [] weights,
            double @Nullable [] offsets) {
        this.census = census;
        this.matrix = matrix;
        this.labels = labels;
        this.weights = weights;
        this.offsets = offsets;
    }

    /** Reads and checks a partition. A fault in it is kept for the driver. */
    public static Shard of(Supplier<Iterator<Example>> rows, ColumnRoles columns, Loss loss) {
        return ShardBuilder.build(rows, columns, loss);
    }

    /** One or more rows of a partition. */
    record Picked(SparseMatrix matrix, double[] targets, double[] weights, double[] offsets) implements Serializable {}

    /** Answers a question on this shard's part of a sample, or returns nothing if it has no part. */
    public synchronized Optional<Answer> answer(Question question, Sample sample, Partitioning layout, int partition) {
        if (census.fault() != null || census.fingerprint() != layout.fingerprints()[partition]) {
            throw new BadInputException("partition " + partition + " had other rows when Spark computed it again. Make"
                    + " the input repeatable, for example by writing it out or with checkpoint()");
        }
        if (lastRows == null || !sample.equals(lastSample)) {
            lastRows = layout.rowsOf(sample, partition);
            lastSample = sample;
        }
        int[] picked = lastRows;
        if (picked.length == 0) {
            return Optional.empty();
        }
        examples =
                examples != null ? examples : layout.examples(Objects.requireNonNull(matrix), labels, weights, offsets);
        Prepared centred = prepared != null ? prepared : Prepared.ofPart(examples.matrix(), layout.centre());
        // A centred copy is kept only if Spark has counted it.
        prepared = layout.centre().isNone() || !census.centre().isNone() ? centred : null;
        // The picker decides the rows, whatever the sample says.
        Sample local = Sample.all(picked.length);
        // Spark already runs one task on each core. Workspaces are as large as the model, so none outlives its task.
        try (Workers workers = new Workers(1);
                MemoryRows rows = new MemoryRows(
                        centred, examples, layout.shape().loss(), layout.shape().intercept(), workers, any -> picked)) {
            return Optional.of(question.ask(rows, local, partition));
        }
    }

    /** Returns a copy of this shard's share of a sample, if it has any. */
    synchronized Optional<Picked> pick(Sample sample, Partitioning layout, int partition) {
        int[] rows = layout.rowsOf(sample, partition);
        if (rows.length == 0) {
            return Optional.empty();
        }
        Examples all = layout.examples(Objects.requireNonNull(matrix), labels, weights, offsets);
        return Optional.of(new Picked(
                Matrices.sparse(
                        rows.length,
                        all.matrix().columns(),
                        (i, columns, values) -> all.matrix().copyRow(rows[i], columns, values)),
                Arrays.stream(rows).mapToDouble(row -> all.targets()[row]).toArray(),
                Arrays.stream(rows).mapToDouble(all::weight).toArray(),
                Arrays.stream(rows)
                        .mapToDouble(row -> all.offsets() == null ? 0 : all.offsets()[row])
                        .toArray()));
    }

    /** Returns the memory that it takes, on the heap and off it. */
    public synchronized long bytes() {
        boolean isOnes = matrix != null && matrix.isIndicators();
        long values = (census.dense() ? 8 : isOnes ? 4 : 12) * census.entries();
        long centredCopy = census.centre().isNone()
                ? 0
                : values
                        + (census.dense()
                                ? 0
                                : 12L * census.rows() * census.centre().columns().length);
        return 256 + (BYTES_PER_ROW + (offsets == null ? 0L : Double.BYTES)) * census.rows() + values + centredCopy;
    }

    @Override
    public synchronized void close() {
        if (prepared != null && !prepared.centred().equals(matrix)) {
            prepared.centred().free();
        }
        if (matrix != null) {
            matrix.free();
        }
        matrix = null;
        examples = null;
        prepared = null;
    }

    /** Takes the serializable pieces of a shard. */
    @FunctionalInterface
    public interface Out {
        void put(@Nullable Object piece) throws IOException;
    }

    /** Gives them back. */
    @FunctionalInterface
    public interface In {
        Object next() throws IOException, ClassNotFoundException;
    }

    /**
     * A dense matrix goes row by row. A copy that is read for a single task is never closed, and these arrays make the collector,
     * which then frees it, run as often as such copies need.
     */
    public synchronized void write(Out out) throws IOException {
        out.put(census);
        out.put(new double[][] {labels, weights, offsets});
        if (census.dense() && matrix instanceof DenseMatrix dense) {
            double[] values = new double[dense.columns()];
            for (int row = 0; row < dense.rows(); row++) {
                dense.getRow(row, values);
                out.put(values);
            }
        } else {
            out.put(matrix);
        }
    }

    public static Shard read(In in) throws IOException, ClassNotFoundException {
        Census census = (Census) in.next();
        double[][] numbers = (double[][]) in.next();
        Matrix matrix = census.dense() ? new DenseMatrix(census.rows(), census.width()) : (Matrix) in.next();
        for (int row = 0; census.dense() && row < census.rows(); row++) {
            ((DenseMatrix) matrix).setRow(row, (double[]) in.next());
        }
        return new Shard(census, matrix, numbers[0], numbers[1], numbers[2]);
    }
}
