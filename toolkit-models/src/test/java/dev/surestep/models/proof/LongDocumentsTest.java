package dev.surestep.models.proof;

import static org.assertj.core.api.Assertions.assertThat;

import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Raw word counts, in which a few documents are hundreds of times longer than the rest. */
class LongDocumentsTest {
    private static final int DOCUMENTS = 2500;
    private static final int WORDS = 4000;
    private static final int TOPICS = 5;

    private static Dataset counts(long seed) {
        Random random = new Random(seed);
        int[][] indices = new int[DOCUMENTS][];
        double[][] values = new double[DOCUMENTS][];
        double[] topics = new double[DOCUMENTS];
        for (int row = 0; row < DOCUMENTS; row++) {
            int topic = random.nextInt(TOPICS);
            double repeats = Math.floor(Math.pow(1 - random.nextDouble(), -0.8));
            TreeMap<Integer, Double> counts = new TreeMap<>();
            for (int token = 0; token < 30; token++) {
                int rank = (int) Math.pow(WORDS, random.nextDouble());
                counts.merge((rank + (random.nextInt(10) == 0 ? 500 * topic : 0)) % WORDS, repeats, Double::sum);
            }
            indices[row] = counts.keySet().stream().mapToInt(word -> word).toArray();
            values[row] = counts.values().stream().mapToDouble(count -> count).toArray();
            topics[row] = topic;
        }
        return Dataset.sparse(0, indices, values).withLabels(topics);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void theyAreProvedInFewPasses(long seed) {
        Classifier model = Trainer.logistic().fit(counts(seed));
        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.report().passes()).isLessThan(250);
    }

    @Test
    void aResumedRunEndsLikeAnUnbrokenOne(@TempDir Path folder) {
        Dataset data = counts(1);
        Solver saving = Solver.auto().withCheckpoint(folder.resolve("checkpoint"));
        Solver broken = saving.withListener(progress -> {
            if (progress.iteration() == 20) {
                Thread.currentThread().interrupt();
            }
        });
        Stop stop = Trainer.logistic().withSolver(broken).fit(data).report().stop();
        Thread.interrupted();
        assertThat(stop).isEqualTo(Stop.INTERRUPTED);
        assertThat(Trainer.logistic().withSolver(saving).fit(data).scores(data))
                .isDeepEqualTo(Trainer.logistic().fit(data).scores(data));
    }
}
