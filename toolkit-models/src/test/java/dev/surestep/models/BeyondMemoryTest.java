package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With a heap that is said to be tiny, cells and features go to disk and rows are fitted in partitions. Nothing else changes. */
class BeyondMemoryTest {
    private static final int ROWS = 12_000;

    private static <T> T cramped(Supplier<T> work) {
        System.setProperty("surestep.heap", "400000");
        try {
            return work.get();
        } finally {
            System.clearProperty("surestep.heap");
        }
    }

    /** Returns a table that is stored densely or sparsely, or LIBSVM text. */
    private static String text(String kind) {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder(
                kind.equals("libsvm")
                        ? ""
                        : "id,seen,stamp,town,"
                                + IntStream.range(0, kind.equals("dense") ? 40 : 2)
                                        .mapToObj(j -> "x" + j + ",")
                                        .collect(Collectors.joining())
                                + "y\n");
        for (int row = 0; row < ROWS; row++) {
            double x = random.nextGaussian();
            int label = (int) Math.max(0, Math.min(2, 1.5 + x + random.nextGaussian()));
            if (kind.equals("libsvm")) {
                text.append(Text.format(
                        "%d 1:%.3f %d:1 %d:0.5%n", label, x, 2 + random.nextInt(40), 50 + random.nextInt(300)));
            } else {
                text.append(Text.format(
                        "k%d,%s,%d,t%d,%.3f,",
                        row,
                        LocalDateTime.of(2024, 1, 1, 0, 0).plusSeconds(random.nextInt(9_000_000)),
                        1_700_000_000 + random.nextInt(99),
                        random.nextInt(9),
                        x));
                random.doubles(kind.equals("dense") ? 39 : 1)
                        .forEach(value -> text.append(
                                        value < 0.01 && !kind.equals("dense") ? "" : Text.format("%.2f", value))
                                .append(','));
                text.append(label).append('\n');
            }
        }
        return text.toString();
    }

    @ParameterizedTest
    @ValueSource(strings = {"dense", "sparse", "libsvm"})
    void theDataAndTheProvedOptimumAreTheSame(String kind) {
        String text = text(kind);
        Dataset roomy = Texts.dataset(text, ReadOptions.defaults());
        Dataset mapped = cramped(() -> Texts.dataset(text, ReadOptions.defaults()));
        assertThat(mapped.table.matrix().isMapped()).isTrue();
        assertThat(mapped.table.fingerprint()).isEqualTo(roomy.table.fingerprint());
        for (Trainer<?> trainer : List.of(
                Trainer.logistic(),
                Trainer.poisson().withL1(1e-3),
                Trainer.squared().withStandardization(true),
                Trainer.absolute())) {
            Report report = cramped(() -> trainer.fit(mapped)).report();
            assertThat(report.stop()).isEqualTo(Stop.CONVERGED);
            assertThat(report.objective()).isCloseTo(trainer.fit(roomy).report().objective(), withinPercentage(2e-4));
        }
    }

    @Test
    void threadsSolversNetworksAndTuningWorkOnDisk() {
        String text = text("libsvm");
        Dataset roomy = Texts.dataset(text, ReadOptions.defaults());
        Dataset mapped = cramped(() -> Texts.dataset(text, ReadOptions.defaults()));
        Trainer<Regressor> ridge = Trainer.squared().withL2(0.01);
        assertThat(cramped(() -> ridge.withThreads(1).fit(mapped)).weights())
                .isEqualTo(cramped(() -> ridge.withThreads(3).fit(mapped)).weights());
        for (String solver : List.of("line-search", "svrg")) {
            assertThat(cramped(() -> ridge.withSolver(Solver.named(solver)).fit(mapped))
                            .report()
                            .stop())
                    .isEqualTo(Stop.CONVERGED);
        }
        Trainer<Regressor> network =
                ridge.withHiddenLayers(4).withSolver(Solver.auto().withMaxPasses(2));
        assertThat(cramped(() -> network.fit(mapped)).report().objective())
                .isEqualTo(network.fit(roomy).report().objective());
        Tuner<Regressor> tuner = Tuner.of(Trainer.squared()).withPoints(3).withFolds(2);
        assertThat(cramped(() -> tuner.fit(mapped)).best().mean())
                .isCloseTo(tuner.fit(roomy).best().mean(), withinPercentage(0.1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sparse", "libsvm"})
    void batchesArePredictedAndMeasuredAsTheWhole(String kind) {
        String text = text(kind);
        Dataset whole = Texts.dataset(text, ReadOptions.defaults());
        Classifier model = Trainer.logistic().fit(whole);
        Supplier<Stream<Dataset>> batches = () -> Dataset.batches(
                Source.stream(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "in"),
                ReadOptions.forModel(model));
        List<String[]> parts = cramped(() -> batches.get().map(model::predict).toList());
        assertThat(parts).hasSizeGreaterThan(1);
        assertThat(parts.stream().flatMap(Arrays::stream)).containsExactly(model.predict(whole));
        assertThat(cramped(() -> model.assess(batches.get())).evaluation()).isEqualTo(model.evaluate(whole));
    }
}
