package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Proximal;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.penalty.BlockPenalty;
import dev.surestep.models.internal.penalty.Penalty;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Strengths and bounds for single columns, and sums of penalties. */
class PenaltiesTest {
    private static final Path DATA = Path.of(System.getProperty("surestep.root"), "data");
    private static final Dataset CANCER = Dataset.read(DATA.resolve("breast-cancer.svm"));
    private static final Dataset PENGUINS =
            Dataset.read(DATA.resolve("penguins.csv"), ReadOptions.defaults().withLabel("body_mass_g"));

    private static double weight(Model model, String feature) {
        return model.weights()[0][model.featureNames().indexOf(feature)];
    }

    private static Dataset table(Path folder, String text) throws IOException {
        return Dataset.read(Files.writeString(folder.resolve("table.csv"), text));
    }

    @Test
    void aFactorIsTheSameAsAScaledColumn() {
        double[][] rows = {{1, 2}, {2, 1}, {3, 5}, {4, 3}, {5, 9}};
        double[] labels = {1, 3, 2, 6, 4};
        double[][] halved = Arrays.stream(rows)
                .map(row -> new double[] {row[0], row[1] / 2})
                .toArray(double[][]::new);
        Trainer<Regressor> ridge = Trainer.squared().withL2(0.5);
        Regressor factored = ridge.withPenaltyFactor("2", 4).fit(Dataset.of(rows, labels));
        assertThat(factored.report().objective())
                .isCloseTo(ridge.fit(Dataset.of(halved, labels)).report().objective(), within(1e-9));
    }

    @Test
    void aNameIsAColumnOrOneOfItsLevels() {
        Regressor model = Trainer.squared()
                .withL1(5000)
                .withPenaltyFactor("species", 0)
                .withBounds("species", 0, 900)
                .withBounds("species=Gentoo", -2, 7)
                .fit(PENGUINS);
        assertThat(model.report().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(weight(model, "species=Gentoo")).isEqualTo(7);
        assertThat(weight(model, "species=Adelie")).isZero();
        assertThat(model.provenance()).containsKeys("bounds", "penalty-factors");
    }

    @Test
    void boundsAreInTheUnitsOfTheDataUnderStandardisation() {
        Trainer<Classifier> trainer = Trainer.logistic().withStandardization(true);
        Classifier boxed = trainer.withProximal(Proximal.box(-1, 1)).fit(CANCER);
        Classifier named = trainer.withBounds("15", -0.3, 0.3).fit(CANCER);
        assertThat(List.of(boxed, named)).allMatch(model -> model.report().stop() == Stop.CONVERGED);
        assertThat(Vectors.largest(boxed.weights()[0], 30))
                .isCloseTo(1, within(1e-15))
                .isLessThanOrEqualTo(1);
        assertThat(Math.abs(weight(named, "15"))).isCloseTo(0.3, within(1e-15));
    }

    @ParameterizedTest
    @ValueSource(strings = {"line-search", "stochastic-fista", "fista", "svrg", "saga"})
    void everyKindOfSolverTakesTheSumOfAllPenalties(String name) {
        Dataset data = Dataset.read(DATA.resolve("diabetes.svm"));
        Trainer<Regressor> trainer = Trainer.squared()
                .withL2(0.1)
                .withL1(2)
                .withPenaltyFactor("3", 5)
                .withBounds("4", -1, 0.5)
                .withBounds("7", 0, 9);
        for (List<Penalty> block :
                List.<List<Penalty>>of(List.of(), List.of(new BlockPenalty(4, new double[][] {{2, -1}, {-1, 2}})))) {
            Report report = Backstage.fit(trainer.withSolver(Solver.named(name)), data, block)
                    .report();
            assertThat(report.stop()).isEqualTo(Stop.CONVERGED);
            assertThat(report.objective())
                    .isCloseTo(Backstage.fit(trainer, data, block).report().objective(), withinPercentage(2e-4));
        }
    }

    @Test
    void l1GoesWithABallAndTheSimplex() {
        Dataset data = Skewed.of(300, 6).data();
        Trainer<Classifier> net = Trainer.logistic().withL2(0.01);
        Report simplex = net.withProximal(Proximal.simplex()).fit(data).report();
        assertThat(net.withL1(0.1)
                        .withProximal(Proximal.simplex())
                        .fit(data)
                        .report()
                        .objective())
                .isCloseTo(simplex.objective() + 0.1, within(1e-5));
        assertThat(net.withL1(0.01)
                        .withProximal(Proximal.l2Ball(1000))
                        .fit(data)
                        .report()
                        .objective())
                .isCloseTo(net.withL1(0.01).fit(data).report().objective(), within(1e-5));
    }

    @Test
    void mistakesAreRefusedByName() {
        assertThatThrownBy(() -> Trainer.squared().withBounds("age", 2, 1)).hasMessageContaining("'age'");
        assertThatThrownBy(() -> Trainer.squared().withPenaltyFactor("age", -1)).hasMessageContaining("'age'");
        assertThatThrownBy(() -> Trainer.squared().withBounds("specie", 0, 1).fit(PENGUINS))
                .hasMessageContaining("did you mean species");
        assertThatThrownBy(() -> Trainer.logistic()
                        .withBounds("3", 2, 3)
                        .withProximal(Proximal.box(0, 1))
                        .fit(CANCER))
                .hasMessageContaining("'3'");
    }

    @ParameterizedTest
    @CsvSource({"poisson, auto", "tweedie=1.5, auto", "logistic, auto", "poisson, line-search"})
    void aLevelWithoutEventsIsNamed(String loss, String solver, @TempDir Path folder) throws IOException {
        Dataset data = table(folder, "g,y\n" + "a,0\nb,1\nb,0\nc,0\nc,1\nc,1\n".repeat(5));
        Report report = Trainer.named(loss)
                .withL2(0)
                .withSolver(Solver.named(solver))
                .fit(data)
                .report();
        assertThat(report.stop()).isEqualTo(Stop.NO_MINIMIZER);
        assertThat(report.reason()).contains("'g=a'").doesNotContain("g=b", "g=c");
    }

    @Test
    void soIsALevelThatLacksOneOfSeveralClasses(@TempDir Path folder) throws IOException {
        Report report = Trainer.logistic()
                .withL2(0)
                .fit(table(folder, "g,y\n" + "a,p\na,q\nb,p\nb,q\nb,r\nc,r\nc,p\nc,q\n".repeat(5)))
                .report();
        assertThat(report.stop()).isEqualTo(Stop.NO_MINIMIZER);
        assertThat(report.reason()).contains("'g=a'").doesNotContain("g=b", "g=c");
    }
}
