package dev.surestep.models.internal.linear.partitions;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Rows;

/**
 * Rows of which nothing is kept between two passes. Each request is one job, in which every partition serves its share as rows in memory.
 */
public interface PartitionedRows extends Rows {
    /** Runs one job, in which each answer has about so many numbers, and merges the answers in an order that is always the same. */
    Answer run(Sample sample, double numbers, Question question);

    @Override
    default boolean isDistributed() {
        return true;
    }

    @Override
    default double[][] farAlongEachWeight() {
        return run(
                        Sample.all(shape().rows()),
                        4.0 * shape().weights(),
                        (rows, part, partition) -> Answer.ofMeans(rows.shape().rows(), rows.farAlongEachWeight()))
                .means();
    }

    @Override
    default Estimate value(double[] x, Sample sample) {
        return run(sample, 1, (rows, part, partition) -> Answer.of(rows.value(x, part)))
                .estimate();
    }

    @Override
    default Estimate gradient(double[] x, Sample sample) {
        return run(sample, x.length, (rows, part, partition) -> Answer.of(rows.gradient(x, part)))
                .estimate();
    }

    @Override
    default Estimate change(double[] from, double[] to, Sample sample) {
        return run(sample, 1, (rows, part, partition) -> Answer.of(rows.change(from, to, part)))
                .estimate();
    }

    @Override
    default Expansion expand(double[] centredPoint, Sample sample) {
        return PartitionedExpansion.at(this, centredPoint.clone(), sample);
    }

    @Override
    default double[][] columnMoments() {
        return run(
                        Sample.all(shape().rows()),
                        3.0 * shape().columns(),
                        (rows, part, partition) -> Answer.ofMeans(rows.shape().rows(), rows.columnMoments()))
                .means();
    }

    @Override
    default double[][] meansAndSquares() {
        return run(
                        Sample.all(shape().rows()),
                        2.0 * shape().columns(),
                        (rows, part, partition) -> Answer.ofMeans(rows.shape().rows(), rows.meansAndSquares()))
                .means();
    }
}
