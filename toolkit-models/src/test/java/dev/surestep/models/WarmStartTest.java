package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WarmStartTest {
    /** Ends before its first step, so that the model is the start. */
    private static final Solver STILL = Solver.named("sgd").withMaxPasses(1e-6);

    @TempDir
    Path folder;

    /** Rows of a day, a number with gaps and a category, from some first day on. */
    private Dataset table(int firstDay, int days, double level, String... towns) throws IOException {
        SplittableRandom random = new SplittableRandom(firstDay);
        StringBuilder csv = new StringBuilder("day,size,town,y\n");
        for (int row = 0; row < 400; row++) {
            int day = firstDay + random.nextInt(days);
            double size = level + random.nextDouble();
            int town = random.nextInt(towns.length);
            csv.append(Text.format(
                    "%s,%s,%s,%s\n",
                    row % 17 == 0 ? "" : LocalDate.ofEpochDay(19_000 + day),
                    row % 9 == 0 ? "" : size,
                    towns[town],
                    level * (day / 50.0 + size + town)));
        }
        return Dataset.read(
                Files.writeString(folder.resolve(firstDay + ".csv"), csv),
                ReadOptions.defaults().withLabel("y"));
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0, true", "8, false"})
    void itBeginsAtTheOldPredictionsWhateverIsLearntAgain(int hidden, boolean standardized) throws IOException {
        Trainer<Regressor> trainer = Trainer.squared()
                .withStandardization(standardized)
                .withHiddenLayers(hidden == 0 ? new int[0] : new int[] {hidden});
        Regressor old =
                trainer.withSolver(Solver.auto().withMaxPasses(20)).fit(table(0, 365, 1, "Oslo", "Rome", "Bern"));
        Dataset later = table(300, 400, 100, "ROME", "Bern", "Kyiv");

        Regressor begun = trainer.withWarmStart(old).withSolver(STILL).fit(later);

        assertThat(begun.predict(later)).containsExactly(old.predict(later), within(1e-8));
    }

    @ParameterizedTest
    @CsvSource({"0 1 2, 0 2", "0 2, 0 1 2", "0 1 2, 1 2 3", "0 1, 1 2"})
    void classesMayComeAndGo(String before, String after) {
        double[] known =
                Stream.of(before.split(" ")).mapToDouble(Double::parseDouble).toArray();
        Dataset later = Blobs.of(
                        300,
                        4,
                        1,
                        Stream.of(after.split(" "))
                                .mapToDouble(Double::parseDouble)
                                .toArray())
                .dataset();
        for (Trainer<Classifier> trainer :
                List.of(Trainer.logistic(), Trainer.hinge(), Trainer.logistic().withHiddenLayers(4))) {
            Classifier old = trainer.withSolver(Solver.auto().withMaxPasses(20))
                    .fit(Blobs.of(300, 4, 1, known).dataset());
            Classifier begun = trainer.withWarmStart(old).withSolver(STILL).fit(later);

            String[] then = old.predict(later);
            String[] now = begun.predict(later);
            for (int row = 0; row < now.length; row++) {
                assertThat(now[row]).isIn(begun.classes().contains(then[row]) ? List.of(then[row]) : old.classes());
            }
        }
    }

    @Test
    void aNetworkGainsFromNewRows() {
        Dataset all = Dataset.read(Path.of(System.getProperty("surestep.root"), "data/digits.svm"));
        Dataset.Split split = all.split(0.4, 1);
        Trainer<Classifier> trainer =
                Trainer.logistic().withHiddenLayers(16).withSolver(Solver.auto().withMaxPasses(40));
        Classifier old =
                trainer.fit(split.train().select(IntStream.range(0, 300).toArray()));

        Classifier warm = trainer.withWarmStart(old)
                .withSolver(Solver.auto().withMaxPasses(40).withSeed(9))
                .fit(split.train());

        double before = old.evaluate(split.test()).metrics().get(Metric.LOG_LOSS);
        double cold =
                trainer.fit(split.train()).evaluate(split.test()).metrics().get(Metric.LOG_LOSS);
        assertThat(warm.evaluate(split.test()).metrics().get(Metric.LOG_LOSS)).isLessThan((before + cold) / 2);
    }
}
