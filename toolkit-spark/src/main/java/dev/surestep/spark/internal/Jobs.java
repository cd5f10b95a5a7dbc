package dev.surestep.spark.internal;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.cluster.Cluster;
import dev.surestep.models.internal.cluster.ColumnRoles;
import dev.surestep.models.internal.cluster.Example;
import dev.surestep.models.internal.cluster.Shard;
import dev.surestep.models.internal.task.Recipe;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * The cached blocks of one fit, and the jobs on them. Results merge along a tree that is fixed by the partition numbers. Spark's own
 * {@code treeAggregate} merges in order of arrival, which would let timing change the last bits.
 */
final class Jobs implements Cluster {
    /** How much the driver, or any node of the tree, should receive for one job. */
    private static final double MERGED_BYTES = 64 << 20;

    private static final int MOST_BRANCHES = 64;

    private final JavaSparkContext context;
    private final JavaRDD<Block> blocks;
    private int count;

    /** Makes examples of a partition's rows. */
    @FunctionalInterface
    interface Reader extends Serializable {
        Iterator<Example> read(Iterator<Row> rows, int partition);
    }

    Jobs(JavaRDD<Row> data, Reader reader, ColumnRoles columns, Recipe recipe) {
        var loss = recipe.loss();
        context = JavaSparkContext.fromSparkContext(data.context());
        blocks = data.mapPartitionsWithIndex(
                        (partition, rows) -> List.of(
                                        new Block(Shard.of(() -> reader.read(rows, partition), columns, loss)))
                                .iterator(),
                        false)
                .setName("Surestep blocks")
                .persist(StorageLevel.MEMORY_AND_DISK());
    }

    @Override
    public <T> List<T> collect(Job<T> job) {
        return results(blocks.mapPartitionsWithIndex(
                        (partition, cached) -> numbered(partition, job.on(cached.next().shard, partition)), false))
                .stream()
                .map(result -> result._2().value())
                .toList();
    }

    @Override
    public <T> T reduce(Job<T> job, Merger<T> merger, double bytes) {
        Broadcast<Sent<Job<T>>> request = context.broadcast(new Sent<>(job));
        try {
            JavaRDD<Tuple2<Integer, Sent<T>>> level = blocks.mapPartitionsWithIndex(
                    (partition, cached) ->
                            numbered(partition, request.value().value().on(cached.next().shard, partition)),
                    false);
            int branches = (int) Math.max(2, Math.min(MOST_BRANCHES, MERGED_BYTES / bytes));
            while (level.getNumPartitions() > branches) {
                level = JavaPairRDD.fromJavaRDD(level)
                        .repartitionAndSortWithinPartitions(new Neighbours(level.getNumPartitions(), branches))
                        .mapPartitionsWithIndex((node, results) -> numbered(node, merged(results, merger)), false);
            }
            return merged(results(level).iterator(), merger).orElseThrow();
        } finally {
            if (!context.sc().isStopped()) {
                request.destroy();
            }
        }
    }

    @Override
    public int jobs() {
        return count;
    }

    private <T> List<T> results(JavaRDD<T> results) {
        count++;
        try {
            return results.collect();
        } catch (Exception e) { // Scala throws its checked SparkException without declaring it.
            if (e instanceof SparkException && e.getCause() instanceof BadInputException cause) {
                throw new BadInputException(String.valueOf(cause.getMessage()), e);
            }
            throw e;
        }
    }

    private static <T> Optional<T> merged(Iterator<Tuple2<Integer, Sent<T>>> results, Merger<T> merger) {
        T all = null;
        while (results.hasNext()) {
            T next = results.next()._2().value();
            all = all == null ? next : merger.apply(all, next);
        }
        return Optional.ofNullable(all);
    }

    private static <T> Iterator<Tuple2<Integer, Sent<T>>> numbered(int number, Optional<T> result) {
        return result.map(present -> new Tuple2<>(number, new Sent<>(present))).stream()
                .iterator();
    }

    @Override
    public void close() {
        // Spark may have been stopped under the fit, and a second failure would hide the first.
        if (!context.sc().isStopped()) {
            blocks.unpersist(false);
        }
    }

    /** All that travels asks for Java's serialization, because the Kryo in Spark cannot write records. */
    @DefaultSerializer(JavaSerializer.class)
    record Sent<T>(T value) implements Serializable {}

    /** Sends each run of consecutive numbers to one node of the next level. */
    private static final class Neighbours extends Partitioner {
        private static final long serialVersionUID = 1;

        private final int numbers;
        private final int branches;

        Neighbours(int numbers, int branches) {
            this.numbers = numbers;
            this.branches = branches;
        }

        @Override
        public int numPartitions() {
            return (numbers - 1) / branches + 1;
        }

        @Override
        public int getPartition(Object number) {
            return (Integer) number / branches;
        }
    }
}
