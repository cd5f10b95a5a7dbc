package dev.surestep.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.cluster.Partitioning;
import dev.surestep.models.internal.cluster.Shard;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.linear.Rows;
import dev.surestep.models.internal.linear.partitions.Answer;
import dev.surestep.models.internal.loss.Losses;
import dev.surestep.models.internal.task.Recipe;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.apache.spark.SparkEnv;
import org.apache.spark.serializer.SerializerInstance;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.SizeEstimator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import scala.reflect.ClassTag;

class SparkRowsTest {
    private static final Generated DATA = Generated.of(60, 4, 3, 0.8);
    private static final double[] X = new Random(1).doubles(15, -1, 1).toArray();
    private static final Sample ALL = Sample.all(60);

    private static ClusterFit open(Generated data, int partitions) {
        return LocalSpark.COLUMNS.open(data.frame(partitions), new Recipe("logistic"), false);
    }

    private static MemoryRows inMemory() {
        Examples examples = Examples.of(Internals.table(DATA.inMemory()), DATA.labels());
        return MemoryRows.of(examples, Losses.named("logistic").forClasses(3), true, new Workers(1));
    }

    private static void assertSame(Estimate actual, Estimate expected) {
        assertThat(actual.count()).isEqualTo(expected.count());
        assertThat(actual.value()).isCloseTo(expected.value(), within(1e-12));
        assertThat(actual.valueVariance()).isCloseTo(expected.valueVariance(), within(1e-12));
        assertThat(actual.gradient()).containsExactly(expected.gradient(), within(1e-12));
        assertThat(actual.gradientVariance()).isCloseTo(expected.gradientVariance(), within(1e-12));
    }

    @Test
    void estimatesAndCurvatureEqualThoseInMemory() {
        try (ClusterFit fit = open(DATA, 3);
                MemoryRows memory = inMemory()) {
            Rows rows = fit.clusterRows();
            assertSame(rows.value(X, ALL), memory.value(X, ALL));
            assertSame(rows.change(new double[15], X, ALL), memory.change(new double[15], X, ALL));
            Expansion expansion = rows.expand(X, ALL);
            Expansion expected = memory.expand(X, ALL);
            double[] shift = {0.1, -0.2, 0.3};
            Expansion.Correction correction = expansion.corrected(X, null);
            Expansion.Correction expectedCorrection = expected.corrected(X, null);
            assertThat(correction.sums(shift)[2])
                    .containsExactly(expectedCorrection.sums(shift)[2], within(1e-12));
            assertThat(correction.gradientChange()).containsExactly(expectedCorrection.gradientChange(), within(1e-12));
            assertThat(expansion.curvatureMoments()[1]).containsExactly(expected.curvatureMoments()[1], within(1e-12));
            int[][] brought = {{1, 0}, {2, 0}, {2, 1}};
            int[][] fetched = {{0, 0}, {2, 2}};
            for (int[][] blocks : List.of(brought, fetched)) {
                int before = fit.jobs();
                GramOrder.Precision precision = blocks == brought ? GramOrder.Precision.DOUBLE : GramOrder.Precision.QR;
                GramOrder order = new GramOrder(
                        new int[] {1, 3}, blocks, Double.POSITIVE_INFINITY, GramOrder.Leverage.NONE, precision, 0, 1);
                assertThat(expansion.grams(order).get(1).triangle())
                        .containsExactly(expected.grams(order).get(1).triangle(), within(1e-12));
                assertThat(fit.jobs() - before).isEqualTo(blocks == brought ? 0 : 1);
            }
        }
    }

    @Test
    void aTreeOverMorePartitionsThanRowsGivesTheSameEstimate() {
        try (ClusterFit fit = open(DATA, 66);
                MemoryRows memory = inMemory()) {
            assertSame(fit.clusterRows().gradient(X, ALL), memory.gradient(X, ALL));
        }
    }

    @Test
    void rangesOfOneOrderMergeIntoAllRows() {
        try (ClusterFit fit = open(DATA, 3);
                MemoryRows memory = inMemory()) {
            Rows rows = fit.clusterRows();
            Estimate few = rows.gradient(X, new Sample(7, 0, 2));
            Estimate onePartitionsWorth = rows.gradient(X, new Sample(7, 2, 22));
            Estimate rest = rows.gradient(X, new Sample(7, 22, 60));
            assertSame(few.merge(onePartitionsWorth).merge(rest), memory.gradient(X, ALL));
        }
    }

    @Test
    void aSampleOfSortedRowsInSkewedPartitionsIsUnbiased() {
        Generated data = Generated.of(4000, 2, 2, 1);
        List<Row> rows = data.rows();
        Dataset<Row> skewed = LocalSpark.frame(
                LocalSpark.spread(rows.subList(0, 3700), 1).union(LocalSpark.spread(rows.subList(3700, 4000), 3)));
        try (ClusterFit fit = LocalSpark.COLUMNS.open(skewed, new Recipe("logistic"), false)) {
            // At zero the intercept's slope is a half less the share of positive rows.
            double share = 0.5
                    - fit.clusterRows()
                            .gradient(new double[3], new Sample(3, 0, 1000))
                            .gradient()[2];
            assertThat(share).isCloseTo(Arrays.stream(data.labels()).average().orElseThrow(), within(0.045));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1})
    void aBlockCountsItsMemoryAndSurvivesSpillingToDisk(double filled) {
        Recipe recipe = new Recipe("logistic");
        Block block = new Block(Shard.of(
                () -> LocalSpark.COLUMNS.examples(LocalSpark.COLUMNS
                        .select(Generated.of(1200, 100, 2, filled).weighted().frame(1))
                        .toLocalIterator()),
                LocalSpark.COLUMNS.roles(),
                Losses.named("logistic")));
        assertThat(block.shard.census.dense()).isEqualTo(filled == 1);
        assertThat(SizeEstimator.estimate(block))
                .isBetween(8 * block.shard.census.entries(), 20 * block.shard.census.entries());

        Partitioning layout = Partitioning.of(List.of(block.shard.census), LocalSpark.COLUMNS.roles(), recipe, false);
        double[] x = new Random(2).doubles(101, -0.1, 0.1).toArray();
        Function<Block, double[]> gradient = any -> any.shard
                .answer(
                        (rows, part, partition) -> Answer.of(rows.gradient(x, part)),
                        Sample.all(block.shard.census.rows()),
                        layout,
                        0)
                .orElseThrow()
                .estimate()
                .gradient();
        double[] expected = gradient.apply(block);
        LocalSpark.SPARK.version();
        for (SerializerInstance serializer : List.of(
                SparkEnv.get().serializer().newInstance(),
                SparkEnv.get().closureSerializer().newInstance())) {
            ClassTag<Block> tag = ClassTag.apply(Block.class);
            try (Block copy = serializer.deserialize(serializer.serialize(block, tag), tag)) {
                assertThat(gradient.apply(copy)).containsExactly(expected);
            }
        }
        block.close();
    }
}
