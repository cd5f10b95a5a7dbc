package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Proximal;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every solver on features as they come: of unlike units, far from zero, rare, or with a rare class. */
class RawDataSolversTest {
    /** A seeded problem with any mix of hardships. */
    private record Drawn(String what, Trainer<?> trainer, Dataset data) {
        static Drawn of(long seed) {
            SplittableRandom random = new SplittableRandom(seed);
            int rows = (int) Math.pow(10, random.nextDouble(2, 3.7));
            int classes = new int[] {1, 2, 2, 4}[random.nextInt(4)];
            boolean rareClass = classes == 2 && rows > 1000 && random.nextBoolean();
            double[][] features = new double[rows][random.nextInt(3, 12)];
            double[] scores =
                    random.doubles(rows).map(unused -> random.nextGaussian()).toArray();
            for (int j = 0; j < features[0].length; j++) {
                double unit = Math.pow(10, random.nextDouble(-3, 4));
                double offset = new double[] {0, 0, 5, 1e6}[random.nextInt(4)];
                double filled = offset == 0 && random.nextBoolean() ? Math.max(0.003, 3.0 / rows) : 1;
                double weight = random.nextDouble(-1, 1);
                for (int i = 0; i < rows; i++) {
                    double value = random.nextDouble() < filled ? random.nextGaussian() : 0;
                    features[i][j] = unit * (offset + value);
                    scores[i] += weight * value;
                }
            }
            double[] sorted = Arrays.stream(scores).sorted().toArray();
            double[] labels = Arrays.stream(scores)
                    .map(score -> {
                        int rank = Arrays.binarySearch(sorted, score);
                        return classes == 1 ? 50 + 10 * score : rareClass ? (rank < 10 ? 1 : 0) : rank * classes / rows;
                    })
                    .toArray();
            Dataset data = Dataset.of(features, labels);
            if (rareClass) {
                data = data.withRowWeights(Arrays.stream(labels)
                        .map(label -> label == 1 ? rows / 10.0 : 1)
                        .toArray());
            }
            double l1 = random.nextInt(3) == 0 ? 1e-3 : 0;
            Trainer<?> trainer = (classes == 1 ? Trainer.squared() : Trainer.logistic())
                    .withL1(l1)
                    .withL2(1.0 / rows);
            return new Drawn(
                    Text.format("seed %d: %d rows, %d classes, rare %b, l1 %s", seed, rows, classes, rareClass, l1),
                    trainer,
                    data);
        }

        Report by(Solver solver) {
            return trainer.withSolver(solver).fit(data).report();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"line-search", "stochastic-fista"})
    void theSearchesProveTheOptimumInFewPasses(String name) {
        for (int seed = 0; seed < 25; seed++) {
            Drawn drawn = Drawn.of(seed);
            Report report = drawn.by(Solver.named(name).withSeed(seed).withMaxPasses(100));
            assertThat(report.stop()).as(drawn.what + ": " + report).isEqualTo(Stop.CONVERGED);
            assertThat(report.objective()).isCloseTo(drawn.by(Solver.auto()).objective(), withinPercentage(2e-4));
        }
    }

    static List<String> names() {
        return Solver.names();
    }

    @ParameterizedTest
    @MethodSource("names")
    void everySolverNearsTheOptimum(String name) {
        Drawn drawn = firstWith(" 2 classes, rare false, l1 0.0");
        Report report = drawn.by(Solver.named(name).withMaxPasses(1000));
        double share = Set.of("sgd", "subgradient", "adam").contains(name) ? 2 : 0.1;
        assertThat(report.objective()).isCloseTo(drawn.by(Solver.auto()).objective(), withinPercentage(share));
    }

    private static Drawn firstWith(String ending) {
        return LongStream.range(0, 1000)
                .mapToObj(Drawn::of)
                .filter(drawn -> drawn.what.endsWith(ending) && drawn.data.rows() > 500 && drawn.data.rows() < 1000)
                .findFirst()
                .orElseThrow();
    }

    /** With w = b = 0 the gradient of the mean squared loss is −mean(y·x) and −mean(y). */
    @Test
    void aStepThatTheUserSetsIsInTheUnitsOfTheData() {
        Dataset data = Dataset.of(new double[][] {{100}, {300}}, new double[] {1, 2});
        List<double[]> points = new ArrayList<>();
        Solver solver = Solver.named("gd")
                .with("step", 1e-5)
                .withMaxPasses(4)
                .withListener(progress -> points.add(progress.point()));
        Trainer.squared().withSolver(solver).fit(data);
        assertThat(points.get(1)).containsExactly(new double[] {350e-5, 1.5e-5}, within(1e-15));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "fista", "saga", "line-search", "stochastic-fista"})
    void boundsHoldExactlyAndOtherConstraintsSayThatTheyRanUnscaled(String name) {
        Drawn drawn = firstWith(" 2 classes, rare false, l1 0.0");
        Trainer<?> trainer = drawn.trainer.withSolver(Solver.named(name).withMaxPasses(2000));
        Model bounded = trainer.withProximal(Proximal.box(1e-3, 0.3)).fit(drawn.data);
        assertThat(bounded.report().stop()).as(bounded.report().toString()).isEqualTo(Stop.CONVERGED);
        assertThat(Arrays.stream(bounded.weights()[0]).boxed())
                .contains(1e-3)
                .allMatch(weight -> weight >= 1e-3 && weight <= 0.3);
        assertThat(trainer.withProximal(Proximal.l2Ball(0.1))
                        .fit(drawn.data)
                        .report()
                        .reason())
                .contains("were not scaled");
    }

    @ParameterizedTest
    @ValueSource(strings = {"line-search", "stochastic-fista", "cg", "saga", "katyusha", "sgd"})
    void aRunResumesToTheSameAnswer(String name, @TempDir Path folder) {
        Drawn drawn = firstWith(" 2 classes, rare false, l1 0.0");
        Solver solver = Solver.named(name).withMaxPasses(60);
        Solver saving = solver.withCheckpoint(folder.resolve("state"), Duration.ZERO);
        drawn.by(saving.withMaxPasses(7));
        Report resumed = drawn.by(saving);
        assertThat(resumed.objective()).isEqualTo(drawn.by(solver).objective());
        assertThat(resumed.passes()).isEqualTo(drawn.by(solver).passes());
    }

    @ParameterizedTest
    @ValueSource(strings = {"line-search", "fista", "svrg", "saga", "katyusha"})
    void aLossWhoseCurvatureHasNoBoundIsMinimisedToo(String name) {
        SplittableRandom random = new SplittableRandom(2);
        double[][] features = new double[500][];
        Arrays.setAll(features, i -> random.doubles(4, 0, 100).toArray());
        double[] counts = Arrays.stream(features)
                .mapToDouble(row -> Math.floor(Math.exp(2 + row[0] / 30) * random.nextDouble()))
                .toArray();
        Report report = Trainer.poisson()
                .withSolver(Solver.named(name).withMaxPasses(1000))
                .fit(Dataset.of(features, counts))
                .report();
        assertThat(report.stop()).as(report.toString()).isEqualTo(Stop.CONVERGED);
    }

    @Test
    void oneLongRowDoesNotSetTheStep() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] features = new double[3000][];
        Arrays.setAll(
                features,
                i -> random.doubles(5, -1, 1)
                        .map(value -> i == 7 ? 1000 * value : value)
                        .toArray());
        Dataset data = Dataset.of(
                features,
                Arrays.stream(features)
                        .mapToDouble(row -> row[0] + random.nextGaussian())
                        .toArray());
        Solver saga = Solver.named("saga").withMaxPasses(60);
        assertThat(Trainer.squared()
                        .withL2(100)
                        .withSolver(saga)
                        .fit(data)
                        .report()
                        .stop())
                .isEqualTo(Stop.CONVERGED);
        assertThat(Trainer.squared()
                        .withL2(100)
                        .withSolver(saga.with("metric", "none"))
                        .fit(data)
                        .report()
                        .passes())
                .isGreaterThan(Trainer.squared()
                        .withL2(100)
                        .withSolver(saga)
                        .fit(data)
                        .report()
                        .passes());
    }
}
