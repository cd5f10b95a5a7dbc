package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import dev.surestep.core.Solver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both directions of LIBLINEAR's format, against liblinear-java. */
class LiblinearJavaTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(SolverType.class)
    void importedModelsPredictAsTheyDidAtHome(SolverType type) throws Exception {
        Linear.disableDebugOutput();
        for (String classes : List.of("1 -1", "0 1", "7 2", "1 2 3", "30 -4 100 9")) {
            for (double bias : type.isOneClass() ? new double[] {-1} : new double[] {-1, 0, 2.5}) {
                Blobs blobs = Blobs.withEmptyRow(classes);
                Problem problem = Problem.readFromFile(blobs.writeLibsvm(folder.resolve("data")), bias);
                Path file = folder.resolve("theirs");
                Linear.train(problem, new Parameter(type, 1, 0.1)).save(file);
                assertAgreement(Model.load(file), file, blobs, type.isLogisticRegressionSolver());

                // What was imported survives our own format and the way back.
                Model.load(file).save(folder.resolve("ours"));
                Model.load(folder.resolve("ours")).exportLiblinear(folder.resolve("back"));
                assertAgreement(Model.load(file), folder.resolve("back"), blobs, type.isLogisticRegressionSolver());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 -1", "0 1", "30 -4 100 9"})
    void exportedModelsPredictAsTheyDoHere(String classes) throws IOException {
        Blobs blobs = Blobs.withEmptyRow(classes);
        Solver brief = Solver.auto().withMaxPasses(30);
        for (Trainer<?> trainer : List.of(
                Trainer.logistic(),
                Trainer.logistic().withIntercept(false),
                Trainer.logistic().withL1(0.03),
                Trainer.squared())) {
            Model model = trainer.withSolver(brief).fit(blobs.dataset());
            Path file = folder.resolve("exported");
            model.exportLiblinear(file);
            assertAgreement(
                    model,
                    file,
                    blobs,
                    model instanceof Classifier own && own.classes().size() == 2);
            assertThat(Model.load(file).weights()).isDeepEqualTo(model.weights());
            assertThat(Model.load(file).intercepts()).isEqualTo(model.intercepts());
        }
    }

    private static void assertAgreement(Model ours, Path file, Blobs blobs, boolean withProbabilities)
            throws IOException {
        var theirs = Linear.loadModel(file);
        double[] predictions = blobs.predictions(ours);
        for (int row = 0; row < predictions.length; row++) {
            double[] values = blobs.features()[row];
            Feature[] features = IntStream.range(0, values.length + (theirs.getBias() < 0 ? 0 : 1))
                    .mapToObj(j -> new FeatureNode(j + 1, j < values.length ? values[j] : theirs.getBias()))
                    .toArray(Feature[]::new);
            assertThat(predictions[row])
                    .as("row %d with scores %s", row, Arrays.toString(ours.scores(values)))
                    .isCloseTo(Linear.predict(theirs, features), within(1e-11));
            if (withProbabilities) {
                Classifier classifier = (Classifier) ours;
                double[] expected = new double[theirs.getNrClass()];
                Linear.predictProbability(theirs, features, expected);
                for (int c = 0; c < expected.length; c++) {
                    int position = classifier.classes().indexOf(Integer.toString(theirs.getLabels()[c]));
                    assertThat(classifier.probabilities(values)[position]).isCloseTo(expected[c], within(1e-12));
                }
            }
        }
    }
}
