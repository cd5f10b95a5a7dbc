package dev.surestep.models.internal.linear;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.Sample;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.loss.Loss;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LongRowsTest {
    /** Short rows on the first feature, and one long row on both. */
    private static final Synthetic ROWS =
            new Synthetic(new double[][] {{1, 0}, {1, 0}, {1, 0}, {1, 0}, {100, 100}}, new double[] {0, 0, 0, 1, 1});

    private static final Sample ALL = Sample.all(5);

    /** Returns a point that has the two weights for class 1, and no others. */
    private static double[] favouringOne(int classes, double first, double second) {
        return classes == 2 ? new double[] {first, second} : new double[] {0, first, 0, 0, second, 0};
    }

    private static void at(double[] x, int classes, BiConsumer<MemoryRows, LongRows> check) {
        Examples examples = new Examples(ROWS.sparse(), ROWS.targets(), null);
        try (Workers workers = new Workers(1);
                MemoryRows rows = new MemoryRows(examples, Loss.named("logistic", classes), false, workers)) {
            MemorySlopes slopes = (MemorySlopes) rows.slopes(x, ALL);
            check.accept(rows, slopes.longRows(slopes.diagonal(), 0.01));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aStepThatOneLongRowSpoilsDescendsOnceItIsBent(int classes) {
        double[] x = favouringOne(classes, 0.2, 0);
        double[] step = favouringOne(classes, -0.5, 0);
        at(x, classes, (rows, longRows) -> {
            double before = rows.value(x, ALL).value();
            double[] bent =
                    longRows.bent(x, step, charged -> assertThat(charged).isEqualTo(1));
            assertThat(rows.value(Vectors.plus(x, 1, step), ALL).value()).isGreaterThan(5 * before);
            assertThat(rows.value(Vectors.plus(x, 1, bent), ALL).value()).isLessThan(before);
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aHarmlessStepIsLeftAlone(int classes) {
        double[] x = favouringOne(classes, 0.2, 0);
        double[] step = favouringOne(classes, -0.5, 0.5);
        at(
                x,
                classes,
                (rows, longRows) ->
                        assertThat(longRows.bent(x, step, charged -> {})).isSameAs(step));
    }

    @Test
    void bentRunsAreTheSameOnAnyThreadsAndWhenResumed(@TempDir Path folder) {
        Synthetic wide = Synthetic.of(600, 4200, 0.01, 3, 3);
        for (int i = 0; i < wide.rows().length; i += 20) {
            Vectors.scale(wide.rows()[i], 20);
        }
        Dataset data = wide.dataset(false);
        Classifier unbroken = Trainer.logistic().withThreads(1).fit(data);
        Solver saving = Solver.auto().withCheckpoint(folder.resolve("checkpoint"));
        Trainer<Classifier> trainer = Trainer.logistic().withThreads(4);

        Classifier broken = trainer.withSolver(saving.withListener(progress -> {
                    if (progress.iteration() == unbroken.report().iterations() / 2) {
                        Thread.currentThread().interrupt();
                    }
                }))
                .fit(data);
        Thread.interrupted();
        Classifier resumed = trainer.withSolver(saving).fit(data);

        assertThat(broken.report().stop()).isEqualTo(Stop.INTERRUPTED);
        assertThat(resumed.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(resumed.weights()).isDeepEqualTo(unbroken.weights());
    }
}
