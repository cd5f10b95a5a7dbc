package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Proximal;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The solvers' own paths for linear rows, on weighted sparse data with several classes. */
class RowwiseSolversTest {
    private static final int ROWS = 1500;

    /** The features grow rarer from left to right, so that lazy steps span both short and long gaps. */
    private static Dataset data(int classes) {
        SplittableRandom random = new SplittableRandom(classes);
        double[][] features = new double[ROWS][20];
        double[] labels = new double[ROWS];
        for (int i = 0; i < ROWS; i++) {
            int label = random.nextInt(classes);
            labels[i] = label;
            Arrays.setAll(
                    features[i],
                    j -> random.nextInt(2 + j * j) > 0 ? 0 : random.nextDouble(-1, 1) + (j % 5 == label ? 0.5 : 0));
        }
        return Dataset.of(features, labels)
                .withRowWeights(random.doubles(ROWS, 0.5, 2).toArray());
    }

    private static double[] flat(Model model) {
        return DoubleStream.concat(
                        Arrays.stream(model.weights()).flatMapToDouble(Arrays::stream),
                        Arrays.stream(model.intercepts()))
                .toArray();
    }

    /** A user's own operator is applied to every weight after every step, which is the method as it is written. */
    private static Proximal eager(Proximal proximal) {
        return new Proximal() {
            @Override
            public double value(double[] x) {
                return proximal.value(x);
            }

            @Override
            public void apply(double[] x, double stepSize) {
                proximal.apply(x, stepSize);
            }
        };
    }

    @ParameterizedTest
    @CsvSource({"svrg, 2, 0, 1", "svrg, 3, 0.001, 1", "saga, 2, 0.001, 1", "saga, 3, 0, 4", "saga, 3, 0.001, 4"})
    void lazyStepsFollowTheEagerOnes(String name, int classes, double l1, int batch) {
        // A user's operator allows no scaling, so only the plain variables are the same for both.
        Solver solver = Solver.named(name)
                .with("metric", "none")
                .with("batch", batch)
                .withMaxPasses(6)
                .withTolerance(0);
        Trainer<Classifier> trainer = Trainer.logistic().withL2(1e-3).withSolver(solver);
        Dataset data = data(classes);
        assertThat(flat(trainer.withL1(l1).fit(data)))
                .containsExactly(
                        flat(trainer.withProximal(eager(Proximal.l1(l1))).fit(data)), within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "fista",
                "stochastic-fista",
                "svrg",
                "l-svrg",
                "saga",
                "sarah",
                "spider",
                "page",
                "katyusha",
                "catalyst-gd",
                "catalyst-svrg"
            })
    void eachProvesTheOptimumOfAutoWithItsZeros(String name) {
        Trainer<Classifier> trainer = Trainer.logistic().withL2(1e-4).withL1(3e-3);
        Dataset data = data(3);
        Model expected = trainer.fit(data);
        // At a gap of 1e-6 a weight whose slope nearly equals the penalty may not have reached zero.
        Model model = trainer.withSolver(Solver.named(name).withTolerance(1e-8)).fit(data);
        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(model.report().objective()).isCloseTo(expected.report().objective(), withinPercentage(1e-4));
        assertThat(model.weights()).isDeepEqualTo(withZerosOf(expected, model));
    }

    private static double[][] withZerosOf(Model expected, Model model) {
        double[][] weights = model.weights();
        double[][] pattern = expected.weights();
        for (int c = 0; c < weights.length; c++) {
            for (int j = 0; j < weights[c].length; j++) {
                weights[c][j] = pattern[c][j] == 0 ? 0 : weights[c][j];
            }
        }
        return weights;
    }

    @ParameterizedTest
    @ValueSource(strings = {"svrg", "saga", "katyusha", "catalyst-svrg", "sgd"})
    void aResumedRunEndsWithTheSameWeights(String name, @TempDir Path folder) {
        Dataset data = data(3);
        Trainer<Classifier> trainer = Trainer.logistic().withL1(1e-3);
        Solver solver = Solver.named(name).withMaxPasses(20);
        Solver saving = solver.withCheckpoint(folder.resolve("state"), Duration.ZERO);
        trainer.withSolver(saving.withMaxPasses(10)).fit(data);
        assertThat(flat(trainer.withSolver(saving).fit(data)))
                .containsExactly(flat(trainer.withSolver(solver).fit(data)));
    }

    @Test
    void autoTakesTheHingeLossThatSvrgRefuses() {
        Dataset data = data(2);
        Solver brief = Solver.auto().withMaxPasses(200);
        double rough = Trainer.hinge()
                .withL2(0.01)
                .withSolver(brief)
                .fit(data)
                .report()
                .objective();
        Solver proved =
                Solver.named("subgradient").with("schedule", "strongly-convex").withMaxPasses(2000);
        assertThat(rough)
                .isCloseTo(
                        Trainer.hinge()
                                .withL2(0.01)
                                .withSolver(proved)
                                .fit(data)
                                .report()
                                .objective(),
                        withinPercentage(0.5));
        assertThatThrownBy(
                        () -> Trainer.hinge().withSolver(Solver.named("svrg")).fit(data))
                .hasMessageContainingAll("svrg cannot take the hinge loss", "sgd");
    }
}
