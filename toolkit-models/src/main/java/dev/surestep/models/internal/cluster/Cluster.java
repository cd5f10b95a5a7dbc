package dev.surestep.models.internal.cluster;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;

/** Cached shards, and the jobs on them. It is all that an engine such as Spark must supply. */
public interface Cluster extends AutoCloseable {
    /** The work on one shard, whose result, if it has one, is serializable. */
    @FunctionalInterface
    interface Job<T> extends Serializable {
        Optional<T> on(Shard shard, int partition);
    }

    /** Joins the results of neighbouring partitions. */
    @FunctionalInterface
    interface Merger<T> extends BinaryOperator<T>, Serializable {}

    /** Returns the results in the order of the partitions. */
    <T> List<T> collect(Job<T> job);

    /** Merges results of about so many bytes each, in an order that the partitions alone decide. */
    <T> T reduce(Job<T> job, Merger<T> merger, double bytes);

    /** Returns the number of jobs so far. */
    int jobs();

    /** Releases the shards. */
    @Override
    void close();
}
