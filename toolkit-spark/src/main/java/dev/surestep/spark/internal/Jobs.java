package dev.surestep.spark.internal;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.surestep.core.BadInputException;
import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.partitions.Answer;
import dev.surestep.models.internal.linear.partitions.Question;
import dev.surestep.models.internal.loss.Loss;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.SparseMatrix;
import java.io.Serializable;
import java.util.Arrays;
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
 * The cached blocks of one fit, and the jobs on them. Answers merge along a tree that is fixed by the partition
 * numbers. Spark's own {@code treeAggregate} merges in order of arrival, which would let timing change the last bits.
 */
final class Jobs implements AutoCloseable {
    /** How much the driver, or any node of the tree, should receive for one job. */
    private static final double MERGED_BYTES = 64 << 20;

    private static final int MOST_BRANCHES = 64;

    private final JavaSparkContext context;
    private final JavaRDD<Block> blocks;
    private int count;

    /** Takes rows as {@link InputColumns#select} gives them. */
    Jobs(JavaRDD<Row> data, InputColumns columns, Loss loss) {
        context = JavaSparkContext.fromSparkContext(data.context());
        blocks = data.mapPartitions(
                        rows -> List.of(BlockBuilder.build(rows, columns, loss)).iterator())
                .setName("Surestep blocks")
                .persist(StorageLevel.MEMORY_AND_DISK());
    }

    /** Reads, checks and caches the rows. */
    List<Census> census() {
        return collect(blocks.map(block -> block.census));
    }

    /** Runs one job, in which each answer has about {@code numbers} numbers. */
    Answer run(Partitioning layout, Sample sample, double numbers, Question question) {
        Broadcast<Request> request = context.broadcast(new Request(layout, sample, question));
        try {
            JavaRDD<Tuple2<Integer, Sent>> level = blocks.mapPartitionsWithIndex(
                    (partition, cached) -> request.value().answer(cached.next(), partition), false);
            int branches = (int) Math.max(2, Math.min(MOST_BRANCHES, MERGED_BYTES / (Double.BYTES * numbers)));
            while (level.getNumPartitions() > branches) {
                level = JavaPairRDD.fromJavaRDD(level)
                        .repartitionAndSortWithinPartitions(new Neighbours(level.getNumPartitions(), branches))
                        .mapPartitionsWithIndex((node, answers) -> numbered(node, merged(answers)), false);
            }
            return merged(collect(level).iterator()).orElseThrow();
        } finally {
            if (!context.sc().isStopped()) {
                request.destroy();
            }
        }
    }

    /** Runs one job that brings some rows to the driver. */
    Examples collect(Partitioning layout, Sample sample) {
        List<Picked> parts = collect(blocks.mapPartitionsWithIndex(
                (partition, cached) ->
                        cached.next().pick(sample, layout, partition).stream().iterator(),
                false));
        int[] starts = new int[parts.size() + 1];
        Arrays.setAll(starts, p -> p == 0 ? 0 : starts[p - 1] + parts.get(p - 1).targets.length);
        return new Examples(
                Matrices.sparse(starts[parts.size()], layout.shape().columns(), (row, columns, values) -> {
                    int part = Math.abs(Arrays.binarySearch(starts, row) + 1) - 1;
                    return parts.get(part).matrix.copyRow(row - starts[part], columns, values);
                }),
                parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.targets))
                        .toArray(),
                parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.weights))
                        .toArray(),
                parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.offsets))
                        .toArray());
    }

    /** One or more rows of a partition. */
    @DefaultSerializer(JavaSerializer.class)
    record Picked(SparseMatrix matrix, double[] targets, double[] weights, double[] offsets) implements Serializable {}

    /** Returns the jobs so far. */
    int count() {
        return count;
    }

    private <T> List<T> collect(JavaRDD<T> results) {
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

    private static Optional<Answer> merged(Iterator<Tuple2<Integer, Sent>> answers) {
        Answer all = null;
        while (answers.hasNext()) {
            Answer next = answers.next()._2().answer();
            all = all == null ? next : all.merge(next);
        }
        return Optional.ofNullable(all);
    }

    private static Iterator<Tuple2<Integer, Sent>> numbered(int number, Optional<Answer> answer) {
        return answer.map(present -> new Tuple2<>(number, new Sent(present))).stream()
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
    private record Sent(Answer answer) implements Serializable {}

    @DefaultSerializer(JavaSerializer.class)
    private record Request(Partitioning layout, Sample sample, Question question) implements Serializable {
        Iterator<Tuple2<Integer, Sent>> answer(Block block, int partition) {
            return numbered(partition, block.answer(question, sample, layout, partition));
        }
    }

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
