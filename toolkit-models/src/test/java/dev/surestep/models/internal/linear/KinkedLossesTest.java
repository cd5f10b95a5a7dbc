package dev.surestep.models.internal.linear;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The dual ascent, and the method of multipliers that takes over from it. */
class KinkedLossesTest {
    private static Model converged(Trainer<Model> trainer, Dataset data, double mostPasses) {
        Model model = trainer.fit(data);
        assertThat(model.report().stop()).as(model.report().toString()).isEqualTo(Stop.CONVERGED);
        assertThat(model.report().passes()).isLessThanOrEqualTo(mostPasses);
        return model;
    }

    @ParameterizedTest
    @CsvSource({
        "hinge, 2, 3000, 20, 0.3, false, 40",
        "hinge, 3, 2000, 10, 1, true, 40",
        "quantile=0.8, 0, 2000, 10, 0.5, false, 40",
        "squared-hinge, 3, 500, 1500, 0.004, false, 40"
    })
    void scaledRowsTakeFewPassesToTheOptimumOfNewtonsMethod(
            String loss, int classes, int rows, int columns, double filled, boolean dense, double mostPasses) {
        double[] weights = new Random(1).ints(rows, 0, 3).asDoubleStream().toArray();
        Dataset data =
                Synthetic.of(rows, columns, filled, classes, 1).dataset(dense).withRowWeights(weights);
        for (boolean intercept : new boolean[] {true, false}) {
            Trainer<Model> trainer = Trainer.named(loss).withL2(0.002).withIntercept(intercept);
            Model model = converged(trainer.withThreads(1), data, mostPasses);
            assertThat(trainer.withThreads(3).fit(data).weights()).isDeepEqualTo(model.weights());
            // Any L1 penalty rules the ascent out.
            double optimum =
                    converged(trainer.withL1(1e-14), data, 2000).report().objective();
            assertThat(model.report().objective() / optimum).isBetween(1 - 1.01e-6, 1 + 1.01e-6);
        }
    }

    @Test
    void wideRowsThatAreNearlyAlikeTakeFewPasses() {
        Synthetic data = Synthetic.of(600, 2000, 0.01, 2, 3);
        for (int row = 0; row < 40; row += 2) {
            data.rows()[row] = data.rows()[row + 1].clone();
            data.rows()[row][row] += 0.1;
            data.targets()[row] = data.targets()[row + 1];
        }
        converged(Trainer.named("hinge"), data.dataset(false), 100);
    }

    @ParameterizedTest
    @CsvSource({"2, 30", "3, 30", "2, 100", "3, 100"})
    void aHardMarginOnRawFeaturesIsProved(int classes, int rows) {
        Synthetic data = Synthetic.of(rows, 50, 1, classes, 4);
        for (double[] row : data.rows()) {
            Arrays.setAll(row, j -> row[j] * Math.pow(10, j % 5 - 1));
        }
        converged(Trainer.named("hinge").withL2(1e-7), data.dataset(false), 250);
    }

    /** The weaker penalties leave the ascent too slow, and the weakest ends in the interior-point method. */
    @ParameterizedTest
    @CsvSource({"0.01, 400, 0", "0.01, 400, 3", "0.0001, 400, 3", "0.0001, 400, 15", "1e-8, 40, 5", "1e-8, 40, 24"})
    void aResumedRunEndsAsAnUnbrokenOne(double l2, int rows, int iteration, @TempDir Path folder) {
        Dataset data = Synthetic.of(rows, 10, 1, 3, 2).dataset(false);
        Trainer<Model> trainer = Trainer.named("hinge").withL2(l2);
        Solver saving = Solver.auto().withCheckpoint(folder.resolve("checkpoint"));
        Report broken = trainer.withSolver(saving.withListener(progress -> {
                    if (progress.iteration() == iteration) {
                        Thread.currentThread().interrupt();
                    }
                }))
                .fit(data)
                .report();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(broken.stop()).isEqualTo(Stop.INTERRUPTED);
        Model whole = converged(trainer, data, 300);
        Model resumed = converged(trainer.withSolver(saving), data, 300);
        assertThat(resumed.weights()).isDeepEqualTo(whole.weights());
        assertThat(resumed.report().passes()).isEqualTo(whole.report().passes());
    }
}
