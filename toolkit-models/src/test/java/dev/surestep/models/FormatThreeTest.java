package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Report;
import dev.surestep.core.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Models and checkpoints of format version 3 must open in every later release. The fixtures never change. */
class FormatThreeTest {
    private static final Path FIXTURES =
            Path.of(System.getProperty("surestep.root"), "toolkit-models/src/test/resources/format-3");
    private static final Path TABLE = FIXTURES.resolve("parcels.csv");

    static Dataset data(String name) {
        return Dataset.read(
                TABLE,
                name.equals("binomial")
                        ? ReadOptions.defaults()
                                .withLabel("share")
                                .withWeightColumn("trials")
                                .withDroppedColumns("late")
                        : ReadOptions.defaults().withLabel("late").withDroppedColumns("share"));
    }

    /** A checkpoint's name is a solver, and what sets its problem apart from logistic regression. */
    static Trainer<?> trainer(String name) {
        Trainer<?> trainer =
                Trainer.named(name.contains("hinge") ? "hinge" : name.equals("binomial") ? name : "logistic");
        trainer = name.contains("l1") ? trainer.withL1(0.01).withBounds("age", -1, 0) : trainer;
        trainer = name.contains("additive") ? trainer.withAdditiveTerms() : trainer;
        return name.contains("network") ? trainer.withHiddenLayers(3) : trainer;
    }

    /** Each line is a model's name, and its predictions or first probabilities for the first rows. */
    static List<String> models() throws IOException {
        return Files.readAllLines(FIXTURES.resolve("models.txt"));
    }

    /** Each line is a checkpoint's name, its objective when it was saved, and the objective at the end of its run. */
    static List<String> checkpoints() throws IOException {
        return Files.readAllLines(FIXTURES.resolve("checkpoints.txt"));
    }

    static double[] outputs(Model model) {
        Dataset rows = Dataset.read(TABLE, ReadOptions.forModel(model));
        return Arrays.copyOf(
                model instanceof Classifier classifier
                        ? Arrays.stream(classifier.probabilities(rows))
                                .mapToDouble(row -> row[0])
                                .toArray()
                        : ((Regressor) model).predict(rows),
                6);
    }

    @ParameterizedTest
    @MethodSource("models")
    void aModelKeepsItsPredictions(String line) {
        String[] words = line.split(" ", -1);
        assertThat(outputs(Model.load(FIXTURES.resolve(words[0] + ".model"))))
                .containsExactly(
                        Arrays.stream(words)
                                .skip(1)
                                .mapToDouble(Double::parseDouble)
                                .toArray(),
                        within(words[0].equals("network") ? 1e-5 : 1e-10));
    }

    @Test
    void aModelKeepsItsTermsItsDecisionAndItsErrors() {
        Classifier additive = Classifier.load(FIXTURES.resolve("additive.model"));
        assertThat(additive.terms())
                .filteredOn(term -> term.importance() > 0.3)
                .extracting(Term::name)
                .contains("age", "weight & shop");
        assertThat(additive.terms())
                .filteredOn(term -> term.name().equals("age"))
                .singleElement()
                .satisfies(term -> assertThat(term.standardErrors()).hasSameSizeAs(term.points(0)));
        assertThat(additive.positiveClass()).contains("no");
        assertThat(additive.threshold().orElseThrow()).isCloseTo(0.3, within(1e-15));
        assertThat(additive.isCalibrated()).isTrue();
        CoefficientTable table = Model.load(FIXTURES.resolve("binomial.model"))
                .coefficientTable()
                .orElseThrow();
        assertThat(table.coefficients().get(0))
                .filteredOn(Coefficient::isReference)
                .extracting(Coefficient::name)
                .containsExactly("shop=south");
        assertThat(table.deviance()).isPositive().isLessThan(table.nullDeviance());
    }

    @ParameterizedTest
    @MethodSource("checkpoints")
    void aCheckpointGoesOnFromItsPoint(String line, @TempDir Path folder) throws IOException {
        String[] words = line.split(" ", -1);
        Path copy = Files.copy(FIXTURES.resolve(words[0] + ".checkpoint"), folder.resolve("checkpoint"));
        Trace trace = new Trace();
        Report resumed = trainer(words[0])
                .withSolver(SecondReleaseCheckpointsTest.solver(words[0])
                        .withMaxPasses(300)
                        .withCheckpoint(copy)
                        .withListener(trace))
                .fit(data(words[0]))
                .report();
        assertThat(trace.entries().get(0).iteration()).isPositive();
        assertThat(trace.entries().get(0).objective()).isCloseTo(Double.parseDouble(words[1]), withinPercentage(1e-3));
        assertThat(resumed.objective())
                .isLessThan((words[0].contains("network") ? 1.2 : 1.001) * Double.parseDouble(words[2]));
    }
}
