package dev.surestep.bench;

import dev.surestep.core.Estimate;
import dev.surestep.core.Sample;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.linear.Examples;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Gram;
import dev.surestep.models.internal.linear.GramOrder;
import dev.surestep.models.internal.linear.MemoryRows;
import dev.surestep.models.internal.loss.LogisticLoss;
import dev.surestep.models.internal.matrix.Products;
import dev.surestep.models.internal.matrix.RowPicker;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** JMH timings of the passes on two threads, beside one bare read of the same matrix. Arguments go to JMH. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH calls setUp.
public class Kernels {
    private static final int THREADS = 2;

    @Param({"dense", "sparse"})
    public String storage;

    private Workers workers;
    private MemoryRows rows;
    private Products[] readers;
    private int[] allRows;
    private double[] x;
    private Expansion expansion;

    public static void main(String[] arguments) throws IOException {
        org.openjdk.jmh.Main.main(arguments);
    }

    @Setup
    public void setUp() {
        Table table = Internals.table(
                storage.equals("dense") ? Generated.dense(60_000, 784) : Generated.sparse(200_000, 800, 40));
        workers = new Workers(THREADS);
        rows = MemoryRows.of(Examples.of(table, table.labels().targets()), new LogisticLoss(), false, workers);
        allRows = RowPicker.range(table.rows());
        x = new SplittableRandom(3).doubles(table.matrix().columns(), -0.1, 0.1).toArray();
        readers = IntStream.range(0, THREADS)
                .mapToObj(thread -> table.matrix().products(1))
                .toArray(Products[]::new);
        expansion = rows.expand(x, Sample.all(allRows.length));
    }

    /** One matrix-vector product and nothing else, which for dense rows runs at the speed of memory. */
    @Benchmark
    public void readOnce() {
        workers.run(THREADS, (half, worker) -> {
            Products reader = readers[half];
            double[] scores = new double[reader.blockRows()];
            reader.setWeights(x);
            int end = allRows.length * (half + 1) / THREADS;
            for (int from = allRows.length * half / THREADS; from < end; from += scores.length) {
                reader.select(allRows, from, Math.min(scores.length, end - from));
                reader.scores(scores);
            }
        });
    }

    @Benchmark
    public Estimate valueAndGradient() {
        return rows.gradient(x, Sample.all(allRows.length));
    }

    @Benchmark
    public List<Gram> sampledHessian() {
        return expansion.grams(new GramOrder(
                RowPicker.range(x.length),
                GramOrder.diagonal(1),
                (double) 8.0 * x.length / allRows.length,
                GramOrder.Leverage.NONE,
                GramOrder.Precision.SINGLE,
                0,
                1));
    }

    @TearDown
    public void tearDown() {
        Arrays.stream(readers).forEach(Products::close);
        rows.close();
        workers.close();
    }
}
