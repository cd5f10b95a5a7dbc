package dev.surestep.spark.internal;

import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.partitions.Answer;
import dev.surestep.models.internal.linear.partitions.PartitionedRows;
import dev.surestep.models.internal.linear.partitions.Question;

/** Rows on a cluster. */
record SparkRows(Jobs jobs, Partitioning layout, boolean hasOffsets) implements PartitionedRows {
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
        return jobs.run(layout, sample, numbers, question);
    }
}
