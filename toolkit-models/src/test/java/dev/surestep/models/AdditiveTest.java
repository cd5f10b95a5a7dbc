package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Report;
import dev.surestep.core.Result;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdditiveTest {
    static final Trainer<Regressor> SQUARED = Trainer.squared().withAdditiveTerms();
    private static final List<String> TOWNS = List.of("Oslo", "Rome", "Lima", "Pune");

    /** A wave in a, a step in b, the product of c and d, a town's effect, and nothing in e. */
    private static double truth(Map<String, Object> row) {
        return Math.sin(3 * (double) row.get("a"))
                + ((double) row.get("b") > 0.5 ? 1 : 0)
                + (double) row.get("c") * (double) row.get("d") / 2
                + TOWNS.indexOf(row.get("town")) / 2.0;
    }

    static List<Map<String, Object>> rows(int count, long seed, BiFunction<Double, Random, Object> label) {
        Random random = new Random(seed);
        List<Map<String, Object>> rows = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Map<String, Object> row = new LinkedHashMap<>();
            Stream.of("a", "b", "c", "d", "e").forEach(name -> row.put(name, random.nextDouble(-2, 2)));
            row.put("town", TOWNS.get(random.nextInt(TOWNS.size())));
            row.put("y", label.apply(truth(row), random));
            rows.add(row);
        }
        return rows;
    }

    static List<Map<String, Object>> noisy(int count, long seed) {
        return rows(count, seed, (truth, random) -> truth + 0.5 * random.nextGaussian());
    }

    private static double error(Model model, DoubleUnaryOperator scoreOfTruth) {
        return Math.sqrt(noisy(500, 99).stream()
                .mapToDouble(row -> Math.pow(model.scores(row)[0] - scoreOfTruth.applyAsDouble(truth(row)), 2))
                .average()
                .orElseThrow());
    }

    static List<String> above(Model model, double importance) {
        return model.terms().stream()
                .filter(term -> term.importance() > importance)
                .map(Term::name)
                .toList();
    }

    @Test
    void itFindsTheCurvesAndThePairAndProvesThem() {
        Regressor model = SQUARED.fit(Dataset.of(noisy(3000, 1), "y"));

        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.report().reason()).endsWith("for the chosen terms and strengths");
        assertThat(above(model, 0.1)).containsExactlyInAnyOrder("a", "b", "c & d", "town");
        assertThat(error(model, truth -> truth)).isLessThan(0.14);
        assertThatThrownBy(model::weights)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("terms()");
    }

    @Test
    void aBandCoversTheTrueCurve() {
        Term wave = SQUARED.fit(Dataset.of(noisy(3000, 2), "y")).terms().stream()
                .filter(term -> term.name().equals("a"))
                .findAny()
                .orElseThrow();
        double[] points = wave.points(0);
        int[] inside = IntStream.range(0, points.length)
                .filter(at -> Math.abs(points[at]) < 2)
                .toArray();

        assertThat(Arrays.stream(inside)
                        .filter(at -> Math.abs(wave.values(0)[at] - Math.sin(3 * points[at]))
                                < 2.5 * wave.standardErrors()[at])
                        .count())
                .isGreaterThan(inside.length * 8L / 10);
        assertThat(Arrays.stream(inside)
                        .mapToDouble(at -> wave.standardErrors()[at])
                        .average()
                        .orElseThrow())
                .isBetween(0.015, 0.08);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "absolute",
                "quantile=0.8",
                "huber=0.01",
                "huber=2",
                "poisson",
                "gamma",
                "tweedie=1.5",
                "binomial",
                "logistic",
                "hinge",
                "squared-hinge"
            })
    void everyLossIsProvedAndBeatsTheLinearModel(String loss) {
        BiFunction<Double, Random, Object> label = (truth, random) -> switch (loss) {
            case "logistic", "hinge", "squared-hinge" -> truth - 1 + 0.5 * random.nextGaussian() > 0 ? "yes" : "no";
            case "poisson", "tweedie=1.5" -> Math.floor(Math.exp(truth / 2) * random.nextExponential());
            case "gamma" -> Math.exp(truth + 0.3 * random.nextGaussian());
            case "binomial" -> 1 / (1 + Math.exp(-truth - 0.5 * random.nextGaussian()));
            default -> truth + 0.5 * random.nextGaussian();
        };
        Dataset train = Dataset.of(rows(1500, 3, label), "y");
        Dataset test = Dataset.of(rows(1500, 4, label), "y");
        Model model = Trainer.named(loss).withAdditiveTerms().fit(train);

        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.evaluate(test).get(Metric.LOSS))
                .isLessThan(0.9 * Trainer.named(loss).fit(train).evaluate(test).get(Metric.LOSS));
    }

    @Test
    void thePartsOfEveryClassAddUpAndAverageZero() {
        List<Map<String, Object>> rows = rows(
                1200,
                5,
                (truth, random) -> "class " + Math.max(0, Math.min(2, Math.round(truth + random.nextGaussian() / 2))));
        Dataset data = Dataset.of(rows, "y");
        for (Trainer<Classifier> trainer :
                List.of(Trainer.logistic(), Trainer.logistic().withAdditiveTerms())) {
            Classifier model = trainer.fit(data);
            List<Explanation> all = model.explain(data);
            for (int score = 0; score < 3; score++) {
                int c = score;
                Explanation one = model.explain(rows.get(7));
                assertThat(one.base(c)
                                + one.parts(c).values().stream()
                                        .mapToDouble(part -> part)
                                        .sum())
                        .isCloseTo(model.scores(data)[7][c], within(1e-12));
                assertThat(all.get(7).parts(c)).isEqualTo(one.parts(c));
                model.terms()
                        .forEach(term -> assertThat(all.stream()
                                        .mapToDouble(row -> row.parts(c).get(term.name()))
                                        .average()
                                        .orElseThrow())
                                .isCloseTo(0, within(1e-10)));
            }
            Term first = model.terms().get(0);
            assertThat(Math.sqrt(all.stream()
                            .flatMapToDouble(row -> IntStream.range(0, 3)
                                    .mapToDouble(c -> Math.pow(row.parts(c).get(first.name()), 2)))
                            .average()
                            .orElseThrow()))
                    .isCloseTo(first.importance(), within(1e-9));
            assertThat(List.copyOf(all.get(7).reasons(2).values()))
                    .hasSize(2)
                    .isSortedAccordingTo(Comparator.comparingDouble(part -> -Math.abs(part)));
        }
    }

    @Test
    void aLinearModelRanksItsColumnsWhateverTheirUnits() {
        Random random = new Random(1);
        double[][] features = Stream.generate(
                        () -> new double[] {random.nextGaussian() / 100, 1e9 + 1000 * random.nextGaussian()})
                .limit(400)
                .toArray(double[][]::new);
        Regressor model = Trainer.squared()
                .withL2(0)
                .fit(Dataset.of(
                        features,
                        Arrays.stream(features)
                                .mapToDouble(row -> 100 * row[0] + (row[1] - 1e9) / 200)
                                .toArray()));

        assertThat(model.terms()).extracting(Term::name).containsExactly("2", "1");
        assertThat(model.terms().get(0).importance()).isCloseTo(5, withinPercentage(10));
        assertThat(model.explain(features[3]).parts().get("2"))
                .isCloseTo(
                        (features[3][1]
                                        - Arrays.stream(features)
                                                .mapToDouble(row -> row[1])
                                                .average()
                                                .orElseThrow())
                                / 200,
                        within(1e-6));
    }

    @Test
    void aPairHoldsNothingThatItsCurvesCould() {
        Random random = new Random(6);
        double[][] features = Stream.generate(random::nextGaussian)
                .limit(4000)
                .map(common -> new double[] {common + random.nextGaussian(), common + random.nextGaussian()})
                .toArray(double[][]::new);
        Dataset data = Dataset.of(
                features,
                Arrays.stream(features)
                        .mapToDouble(row -> row[0] * row[1] + random.nextGaussian() / 3)
                        .toArray());
        List<Explanation> parts = SQUARED.fit(data).explain(data);

        // The product itself averages about 2.9 where the first column is this far out.
        assertThat(IntStream.range(0, features.length)
                        .filter(i -> Math.abs(features[i][0]) > 2)
                        .mapToDouble(i -> parts.get(i).parts().get("1 & 2"))
                        .average()
                        .orElseThrow())
                .isCloseTo(0, within(0.2));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aMonotoneColumnIsMonotoneEverywhereAndInItsPairs(int seed) {
        List<Map<String, Object>> rows = noisy(1200, seed);
        Random random = new Random(seed);
        rows.stream()
                .filter(row -> random.nextInt(10) == 0)
                .forEach(row -> row.put(random.nextBoolean() ? "c" : "e", null));
        Regressor model = SQUARED.withIncreasing("a")
                .withDecreasing("c")
                .withPair("a", "c")
                .withPair("c", "d")
                .withPair("a", "town")
                .withPair("a", "e")
                .fit(Dataset.of(rows, "y"));

        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.terms().stream().filter(term -> term.axes().size() == 2))
                .hasSize(4);
        for (Map<String, Object> row : rows.subList(0, 30)) {
            for (String column : List.of("a", "c")) {
                Map<String, Object> moved = new HashMap<>(row);
                double before = Double.NEGATIVE_INFINITY;
                for (double t = -5; t <= 5; t += 0.02) {
                    moved.put(column, column.equals("a") ? Math.sinh(t) : -Math.sinh(t));
                    double score = model.predict(moved);
                    assertThat(score).isGreaterThan(before - 1e-12);
                    before = score;
                }
            }
        }
    }

    @Test
    void aMonotonePairCanBeFitted() {
        Random random = new Random(7);
        double[][] features = Stream.generate(() -> new double[] {random.nextDouble(), random.nextDouble()})
                .limit(2000)
                .toArray(double[][]::new);
        ToDoubleFunction<double[]> truth = row -> 4 * row[0] * (1 + Math.sin(6 * row[1]));
        Regressor model = SQUARED.withIncreasing("1")
                .fit(Dataset.of(
                        features,
                        Arrays.stream(features)
                                .mapToDouble(row -> truth.applyAsDouble(row) + random.nextGaussian() / 3)
                                .toArray()));

        assertThat(Arrays.stream(features)
                        .mapToDouble(row -> Math.abs(model.predict(row) - truth.applyAsDouble(row)))
                        .average()
                        .orElseThrow())
                .isLessThan(0.12);
    }

    @Test
    void pairsCanBeLimited() {
        Dataset data = Dataset.of(noisy(1000, 8), "y");

        assertThat(SQUARED.withPairs(0).fit(data).terms())
                .allMatch(term -> term.axes().size() == 1);
        assertThat(SQUARED.withPair("e", "town").fit(data).terms())
                .filteredOn(term -> term.axes().size() == 2)
                .extracting(Term::name)
                .containsExactly("e & town");
    }

    @Test
    void weightsOnAnyScaleAndExposuresCount() {
        List<Map<String, Object>> rows = noisy(1500, 9);
        Dataset data = Dataset.of(rows, "y");
        Random random = new Random(9);
        double[] weights = random.doubles(rows.size(), 0.5, 2).toArray();
        Regressor small = SQUARED.fit(data.withRowWeights(weights));
        Regressor large = SQUARED.fit(data.withRowWeights(
                Arrays.stream(weights).map(weight -> 1e6 * weight).toArray()));
        assertThat(large.predict(rows.get(0))).isCloseTo(small.predict(rows.get(0)), within(1e-3));

        Dataset amounts = data.withLabels(IntStream.range(0, rows.size())
                        .mapToDouble(i -> weights[i] * Math.exp(data.targets()[i] / 2))
                        .toArray())
                .withExposures(weights);
        Regressor model = Trainer.gamma().withAdditiveTerms().fit(amounts);
        assertThat(model.explain(amounts).get(3).parts().get("(offset)")).isEqualTo(Math.log(weights[3]));
        assertThat(above(model, 0.06)).containsExactlyInAnyOrder("a", "b", "c & d", "town");
    }

    @ParameterizedTest
    @ValueSource(strings = {"line-search", "cg", "fista", "svrg", "saga"})
    void otherSolversReachTheSameOptimum(String name) {
        Dataset data = Dataset.of(noisy(300, 10), "y");
        Report best = SQUARED.withC(0.1).fit(data).report();
        Report other = SQUARED.withC(0.1)
                .withSolver(Solver.named(name).withTolerance(1e-4).withMaxPasses(5000))
                .fit(data)
                .report();

        assertThat(other.objective()).isBetween(best.objective() * (1 - 1e-6), best.objective() * (1 + 2e-4));
    }

    @Test
    void aRunResumesWarmStartsAndDoesNotDependOnThreads(@TempDir Path folder) {
        Dataset data = Dataset.of(noisy(6000, 11), "y");
        Trainer<Regressor> trainer = SQUARED.withC(0.1).withPairs(1);
        Regressor whole = trainer.withThreads(1).fit(data);
        Solver saving = Solver.auto().withCheckpoint(folder.resolve("run"));

        assertThat(trainer.withThreads(3).fit(data).predict(data)).isEqualTo(whole.predict(data));
        assertThat(trainer.withSolver(saving.withMaxPasses(3))
                        .fit(data)
                        .report()
                        .stop())
                .isEqualTo(Stop.MAX_PASSES);
        assertThat(trainer.withSolver(saving).fit(data).report().objective())
                .isCloseTo(whole.report().objective(), withinPercentage(2e-4));
        assertThat(trainer.withWarmStart(whole).fit(data).report().passes())
                .isLessThan(whole.report().passes());
    }

    @Test
    void aSavedModelScoresEveryKindOfRowAlike(@TempDir Path folder) {
        List<Map<String, Object>> rows = noisy(800, 12);
        for (int i = 0; i < rows.size(); i++) {
            LocalDateTime time = LocalDateTime.of(2020, 1, 1, 0, 0).plusHours(37L * i);
            rows.get(i).put("y", (double) rows.get(i).get("y") + time.getHour() / 6.0);
            rows.get(i).put("when", i % 50 == 0 ? null : time);
            rows.get(i).put("note", "this is " + (i % 3 == 0 ? "very" : "not") + " much like note " + i / 2);
        }
        Dataset data = Dataset.of(rows, "y");
        for (Regressor model : List.of(
                SQUARED.fit(data),
                Trainer.squared()
                        .withHiddenLayers(4)
                        .withSolver(Solver.auto().withMaxPasses(10))
                        .fit(data))) {
            model.save(folder.resolve("model"));
            Regressor loaded = Regressor.load(folder.resolve("model"));
            for (int row : new int[] {0, 1, 77}) {
                double expected = model.predict(data)[row];
                assertThat(new double[] {
                            loaded.predict(rows.get(row)),
                            loaded.predict(data.row(row)),
                            loaded.predict(data.indices(row), data.values(row))
                        })
                        .containsExactly(new double[] {expected, expected, expected}, within(1e-10));
            }
            if (model.isAdditive()) {
                assertThat(loaded.terms().toString())
                        .isEqualTo(model.terms().toString())
                        .contains("when:hour");
            }
        }
    }

    @Test
    void aTunerTriesTheChosenPenaltiesStrongerAndWeaker() {
        Tuning<Regressor> tuning = Tuner.of(SQUARED).withFolds(3).fit(Dataset.of(noisy(600, 16), "y"));

        assertThat(tuning.path()).hasSize(3);
        assertThat(tuning.model().isAdditive()).isTrue();
        assertThat(error(tuning.model(), truth -> truth)).isLessThan(0.3);
    }

    @Test
    void aNetworkOnHatsStartsWhereAnEarlierOneEnded() {
        Trainer<Regressor> network = Trainer.squared().withHiddenLayers(8);
        Regressor earlier = network.fit(Dataset.of(noisy(500, 17), "y"));
        List<Map<String, Object>> later = noisy(400, 18);
        later.get(0).put("a", null);
        later.get(1).put("b", 50.0);
        Dataset data = Dataset.of(later, "y");
        try (TrainingObjective<Regressor> objective =
                network.withWarmStart(earlier).objective(data)) {
            Regressor start = objective.model(new Result(objective.start(), earlier.report()));
            assertThat(start.predict(data)).containsExactly(earlier.predict(data), within(1e-7));
        }
    }
}
