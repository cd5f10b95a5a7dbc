package dev.surestep.models.internal.linear.partitions;

import dev.surestep.core.Sample;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Prepared;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.storage.Spill;
import java.util.Arrays;
import java.util.Objects;

/** Rows in this process that are too many for a search to keep numbers for each. The partitions take turns, each on all threads. */
public final class LocalPartitions implements PartitionedRows {
    /** About what a search keeps for each row and score. */
    private static final int BYTES_PER_SCORE = 128;

    private final Examples given;
    private final Prepared prepared;
    private final Shape shape;
    private final Workers workers;
    private final RowPicker picker;
    private final int partitionRows;

    public LocalPartitions(Examples given, Loss loss, boolean intercept, Workers workers) {
        Matrix matrix = given.matrix();
        this.given = given;
        this.workers = workers;
        prepared = Prepared.ofPart(matrix, intercept ? Centre.of(matrix) : Centre.NONE);
        shape = new Shape(matrix.rows(), matrix.columns(), matrix.entries(), matrix.storage(), loss, intercept);
        picker = new RowPicker(matrix.rows());
        partitionRows = (int) Math.max(256, Math.min(1 << 18, Spill.heap() / 16 / BYTES_PER_SCORE / loss.outputs()));
    }

    /** Tells whether some rows should be fitted in this way. A loss with a kink cannot be. */
    public static boolean suit(Matrix matrix, Loss loss) {
        return loss.isSmooth()
                && (matrix.isMapped()
                        || (double) BYTES_PER_SCORE * matrix.rows() * loss.outputs() > Spill.heap() / 2.0);
    }

    @Override
    public Answer run(Sample sample, double numbers, Question question) {
        int[] picked = sample.size() == shape.rows() ? null : picker.apply(sample);
        Answer all = null;
        for (int partition = 0, next = 0; (long) partition * partitionRows < shape.rows(); partition++) {
            int first = partition * partitionRows;
            int count = (int) Math.min(partitionRows, shape.rows() - first);
            int from = next;
            while (picked != null && next < picked.length && picked[next] < first + count) {
                next++;
            }
            int[] own = picked == null
                    ? RowPicker.range(count)
                    : Arrays.stream(picked, from, next).map(row -> row - first).toArray();
            if (own.length > 0) {
                try (MemoryRows rows = new MemoryRows(
                        prepared.range(first, count),
                        given.range(first, count),
                        shape.loss(),
                        shape.intercept(),
                        workers,
                        any -> own)) {
                    Answer answer = question.ask(rows, Sample.all(own.length), partition);
                    all = all == null ? answer : all.merge(answer);
                }
            }
        }
        return Objects.requireNonNull(all);
    }

    @Override
    public Shape shape() {
        return shape;
    }

    @Override
    public Centre centre() {
        return prepared.centre();
    }

    @Override
    public double largest() {
        return prepared.largest();
    }

    @Override
    public Examples given() {
        return given;
    }

    @Override
    public double leastWeight() {
        return given.leastWeight();
    }

    @Override
    public boolean hasOffsets() {
        return given.offsets() != null;
    }

    @Override
    public long leastSample() {
        return Math.max(given.leastSample(shape.loss()), (long)
                Math.min((double) shape.rows(), JOB_COST / 2 / shape.rowCost()));
    }
}
