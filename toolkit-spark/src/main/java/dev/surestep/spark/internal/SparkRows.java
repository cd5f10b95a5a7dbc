package dev.surestep.spark.internal;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.Shape;

/** Rows on a cluster. Each request is one job, in which every partition serves its share as rows in memory. */
record SparkRows(Jobs jobs, Partitioning layout, boolean hasOffsets) implements Rows {
    @Override
    public double leastWeight() {
        return layout.leastWeight() / layout.meanWeight();
    }

    @Override
    public double[][] farAlongEachWeight() {
        Question question =
                (rows, part, partition) -> Answer.ofMeans(rows.shape().rows(), rows.farAlongEachWeight());
        return run(Sample.all(shape().rows()), 4.0 * shape().weights(), question)
                .means();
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
    public boolean isDistributed() {
        return true;
    }

    @Override
    public long leastSample() {
        return Math.max(layout.leastSample(), (long) (JOB_COST / 2 * layout.partitions() / shape().rowCost()));
    }

    @Override
    public Estimate value(double[] x, Sample sample) {
        return run(sample, 1, (rows, part, partition) -> Answer.of(rows.value(x, part)))
                .estimate();
    }

    @Override
    public Estimate gradient(double[] x, Sample sample) {
        return run(sample, x.length, (rows, part, partition) -> Answer.of(rows.gradient(x, part)))
                .estimate();
    }

    @Override
    public Estimate change(double[] from, double[] to, Sample sample) {
        return run(sample, 1, (rows, part, partition) -> Answer.of(rows.change(from, to, part)))
                .estimate();
    }

    @Override
    public Expansion expand(double[] centredPoint, Sample sample) {
        return SparkExpansion.at(this, centredPoint.clone(), sample);
    }

    @Override
    public double[][] columnMoments() {
        Question question =
                (rows, part, partition) -> Answer.ofMeans(rows.shape().rows(), rows.columnMoments());
        return run(Sample.all(shape().rows()), 3.0 * shape().columns(), question)
                .means();
    }

    Answer run(Sample sample, double numbers, Question question) {
        return jobs.run(layout, sample, numbers, question);
    }
}
