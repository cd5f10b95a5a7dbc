package dev.surestep.models.internal.cluster;

import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.partitions.Answer;
import dev.surestep.models.internal.linear.partitions.PartitionedRows;
import dev.surestep.models.internal.linear.partitions.Question;
import dev.surestep.models.internal.matrix.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Rows on a cluster. */
public record ClusterRows(Cluster cluster, Partitioning layout, boolean hasOffsets) implements PartitionedRows {
    @Override
    public double leastWeight() {
        return layout.leastWeight() / layout.meanWeight();
    }

    @Override
    public Shape shape() {
        return layout.shape();
    }

    @Override
    public Centre centre() {
        return layout.centre();
    }

    @Override
    public double largest() {
        return layout.largest();
    }

    @Override
    public long leastSample() {
        return Math.max(layout.leastSample(), (long) (JOB_COST / 2 * layout.partitions() / shape().rowCost()));
    }

    @Override
    public Answer run(Sample sample, double numbers, Question question) {
        Partitioning shipped = layout;
        return cluster.reduce(
                (shard, partition) -> shard.answer(question, sample, shipped, partition),
                Answer::merge,
                Double.BYTES * numbers);
    }

    /** Runs one job that brings some rows to the driver. */
    Examples collect(Sample sample) {
        Partitioning shipped = layout;
        List<Shard.Picked> parts = cluster.collect((shard, partition) -> shard.pick(sample, shipped, partition));
        int[] starts = new int[parts.size() + 1];
        Arrays.setAll(starts, p -> p == 0 ? 0 : starts[p - 1] + parts.get(p - 1).targets().length);
        Function<Function<Shard.Picked, double[]>, double[]> joined = numbers ->
                parts.stream().map(numbers).flatMapToDouble(Arrays::stream).toArray();
        return new Examples(
                Matrices.sparse(starts[parts.size()], layout.shape().columns(), (row, columns, values) -> {
                    int part = Math.abs(Arrays.binarySearch(starts, row) + 1) - 1;
                    return parts.get(part).matrix().copyRow(row - starts[part], columns, values);
                }),
                joined.apply(Shard.Picked::targets),
                joined.apply(Shard.Picked::weights),
                joined.apply(Shard.Picked::offsets));
    }
}
