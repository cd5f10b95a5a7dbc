package dev.surestep.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.methods.Methods;
import dev.surestep.core.internal.structure.Trait;
import dev.surestep.models.Internals;
import dev.surestep.models.Term;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.cluster.ClusterFit;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.BroadcastBlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import scala.jdk.javaapi.CollectionConverters;

class SparkFitTest {
    private static final Generated SMALL = Generated.of(300, 5, 2, 1);
    private static final AtomicInteger COMPUTED = new AtomicInteger();

    private static void assertOptimal(ModelData model, Generated data, Recipe recipe, double tolerance) {
        Recipe exact = recipe.with(Recipe.SOLVER, Solver.auto().withTolerance(1e-11));
        double optimum = Fitting.fit(exact, Internals.table(data.inMemory()), null)
                .report()
                .objective();
        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        double gap = model.report().relativeGap().orElseThrow();
        assertThat(gap).isLessThanOrEqualTo(tolerance);
        assertThat(1 - optimum / model.report().objective()).isBetween(-1e-10, gap + 1e-12);
    }

    @ParameterizedTest
    @CsvSource({
        // rows, columns, classes, filled, l1, jobs for each iteration
        "2400, 100, 2, 1, 0, 1",
        "400, 8, 3, 0.5, 0, 1",
        "400, 8, 0, 1, 0, 1",
        "400, 30, 2, 0.3, 0.01, 1",
        "400, 8, 3, 1, 0.01, 1",
        "600, 600, 0, 0.02, 0, 2",
        "200, 5000, 2, 0.002, 0, 2"
    })
    void reachesTheOptimumOfWeightedSortedRows(int rows, int columns, int classes, double filled, double l1, int jobs) {
        Generated data = Generated.of(rows, columns, classes, filled).weighted();
        Recipe recipe = new Recipe(classes == 0 ? "squared" : "logistic").with(Recipe.L1, l1);
        try (ClusterFit fit = LocalSpark.COLUMNS.open(data.frame(2), recipe, false)) {
            ModelData model = Internals.data(fit.train());
            assertOptimal(model, data, recipe, 1e-6);
            // The rest are for reading, the first gradient and the certificate.
            assertThat(fit.jobs())
                    .isLessThanOrEqualTo(jobs * (int) model.report().iterations() + 7);
        }
    }

    static List<String> solvers() {
        return Solver.names();
    }

    @ParameterizedTest
    @MethodSource("solvers")
    void eachSolverReachesTheOptimumOrSaysWhyItRefuses(String name) {
        Recipe recipe = new Recipe("logistic")
                .with(Recipe.L2, 0.2)
                .with(Recipe.SOLVER, Solver.named(name).withTolerance(1e-2));
        if (Methods.named(name).takes().contains(Trait.DISTRIBUTED)) {
            assertOptimal(LocalSpark.fit(SMALL.frame(2), recipe), SMALL, recipe, 1e-2);
        } else {
            assertThatThrownBy(() -> LocalSpark.fit(SMALL.frame(2), recipe))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll(name + " cannot take rows in Spark", "a job", "auto");
        }
    }

    @Test
    void lostBlocksRetriedTasksAndAnotherRowOrderChangeNoBit() {
        ModelData calm = LocalSpark.fit(SMALL.frame(2), new Recipe("logistic"));
        COMPUTED.set(0);
        JavaRDD<Row> unreliable = LocalSpark.spread(SMALL.rows(), 2).mapPartitions(rows -> {
            if (TaskContext.get().attemptNumber() == 0) {
                throw new IOException("a first attempt");
            }
            List<Row> shuffled = new ArrayList<>();
            rows.forEachRemaining(shuffled::add);
            Collections.shuffle(shuffled, new Random(COMPUTED.incrementAndGet()));
            return shuffled.iterator();
        });

        ModelData troubled = LocalSpark.fit(LocalSpark.frame(unreliable), losingBlocks());

        assertThat(COMPUTED).hasValue(4);
        assertThat(troubled.layers().get(0).weights())
                .containsExactly(calm.layers().get(0).weights());
        assertThat(troubled.report().objective()).isEqualTo(calm.report().objective());
        assertThat(troubled.provenance()).isEqualTo(calm.provenance());
    }

    @Test
    void anInputThatChangesIsRefusedAndEverythingIsReleased() throws InterruptedException {
        JavaRDD<Row> fickle = LocalSpark.spread(SMALL.rows(), 2)
                .map(row -> RowFactory.create(row.get(0), 1.0 + COMPUTED.incrementAndGet(), row.get(2)));
        assertThatThrownBy(() -> LocalSpark.fit(LocalSpark.frame(fickle), losingBlocks()))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("had other rows when Spark computed it again");
        assertReleased();
    }

    @Test
    void aFinishedFitReleasesEverything() throws InterruptedException {
        Recipe recipe = new Recipe("logistic")
                .with(
                        Recipe.SOLVER,
                        Solver.auto()
                                .withListener(
                                        progress -> assertThat(ourBlocks()).isNotEmpty()));
        LocalSpark.fit(SMALL.frame(2), recipe);
        assertReleased();
    }

    private static Recipe losingBlocks() {
        return new Recipe("logistic").with(Recipe.SOLVER, Solver.auto().withListener(progress -> {
            if (progress.iteration() == 2) {
                CollectionConverters.asJava(LocalSpark.SPARK
                                .sparkContext()
                                .getPersistentRDDs()
                                .values())
                        .forEach(rdd -> SparkEnv.get().blockManager().removeRdd(rdd.id()));
            }
        }));
    }

    /** Spark removes blocks in the background. */
    private static void assertReleased() throws InterruptedException {
        assertThat(LocalSpark.SPARK.sparkContext().getPersistentRDDs().isEmpty())
                .isTrue();
        for (int waits = 0; waits < 500 && !ourBlocks().isEmpty(); waits++) {
            Thread.sleep(20);
        }
        assertThat(ourBlocks()).isEmpty();
    }

    /** Returns the cached partitions and the broadcasts of requests; Spark has broadcasts of its own. */
    private static List<BlockId> ourBlocks() {
        BlockManager manager = SparkEnv.get().blockManager();
        return CollectionConverters.asJava(manager.getMatchingBlockIds(any -> true)).stream()
                .filter(id -> id.isRDD()
                        || (id instanceof BroadcastBlockId whole
                                && whole.field().isEmpty()
                                && isRequest(manager, id)))
                .toList();
    }

    private static boolean isRequest(BlockManager manager, BlockId id) {
        return manager.memoryStore()
                .getValues(id)
                .exists(values -> values.next().getClass().getEnclosingClass() == Jobs.class);
    }

    static Stream<Arguments> badRows() {
        Vector good = new DenseVector(new double[5]);
        Vector infinite = new SparseVector(5, new int[] {3}, new double[] {Double.POSITIVE_INFINITY});
        return Stream.of(
                Arguments.of(RowFactory.create(null, 1.0, good), "column 'label': a value is null"),
                Arguments.of(RowFactory.create(Double.NaN, 1.0, good), "column 'label': NaN is not a finite number"),
                Arguments.of(RowFactory.create(1.0, null, good), "column 'weight': a value is null"),
                Arguments.of(RowFactory.create(1.0, -2.0, good), "column 'weight': the weight -2 is negative"),
                Arguments.of(RowFactory.create(1.0, 1.0, null), "column 'features': a value is null"),
                Arguments.of(RowFactory.create(1.0, 1.0, infinite), "column 'features': Infinity at index 3 is not"),
                Arguments.of(
                        RowFactory.create(1.0, 1.0, new DenseVector(new double[4])),
                        "column 'features': the rows differ in size: one has 5 features and another 4"));
    }

    @ParameterizedTest
    @MethodSource("badRows")
    void aBadRowFailsTheFitBeforeItsFirstIteration(Row bad, String message) throws InterruptedException {
        List<Row> rows = SMALL.rows();
        rows.add(200, bad);
        assertRefused(LocalSpark.spread(rows, 2), message);
    }

    @Test
    void dataThatCannotBeFittedIsRefused() throws InterruptedException {
        List<Row> rows = SMALL.rows();
        Row narrow = RowFactory.create(1.0, 1.0, new DenseVector(new double[4]));
        assertRefused(LocalSpark.spread(rows, 1).union(LocalSpark.spread(List.of(narrow), 1)), "differ in size");
        assertRefused(LocalSpark.spread(List.of(), 2), "there are no rows");
        assertRefused(LocalSpark.spread(rows.subList(0, 5), 2), "column 'label': every row has the class 0");
        Vector vast = new SparseVector(2_000_000_000, new int[0], new double[0]);
        assertRefused(
                LocalSpark.spread(List.of(RowFactory.create(0.0, 1.0, vast), RowFactory.create(1.0, 1.0, vast)), 1),
                "spark.driver.memory");
    }

    private static void assertRefused(JavaRDD<Row> rows, String message) throws InterruptedException {
        assertThatThrownBy(() -> LocalSpark.COLUMNS.open(LocalSpark.frame(rows), new Recipe("logistic"), false))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
        assertReleased();
    }

    @Test
    void theTermsVaryAsOnOneMachine() {
        Generated data = Generated.of(600, 5, 2, 0.6).weighted();
        assertThat(Internals.model(LocalSpark.fit(data.frame(3), new Recipe("logistic"))).terms().stream()
                        .mapToDouble(Term::importance)
                        .toArray())
                .containsExactly(
                        Trainer.logistic().fit(data.inMemory()).terms().stream()
                                .mapToDouble(Term::importance)
                                .toArray(),
                        within(2e-3));
    }
}
