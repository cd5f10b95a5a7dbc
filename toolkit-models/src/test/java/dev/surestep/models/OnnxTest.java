package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import dev.surestep.core.Solver;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.features.CategoryField;
import dev.surestep.models.internal.features.NumberField;
import dev.surestep.models.internal.loss.Link;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Exported graphs, run by ONNX Runtime. */
class OnnxTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"1 -1", "0.5 1.5", "30 -4 100 9"})
    void linearModelsKeepTheirAnswers(String classes) throws OrtException {
        Blobs blobs = Blobs.withEmptyRow(classes);
        for (Trainer<?> trainer :
                List.of(Trainer.logistic(), Trainer.logistic().withIntercept(false), Trainer.squared())) {
            assertSameAnswers(trainer.fit(blobs.dataset()), blobs.features(), 1e-12);
        }
    }

    @ParameterizedTest
    @EnumSource(Activation.class)
    void networksKeepTheirAnswers(Activation activation) throws OrtException {
        for (List<String> classes : List.of(List.<String>of(), List.of("née", "yes"), List.of("a", "b", "c"))) {
            Model network = MadeModels.random(3, new Schema.Positional(6), classes, activation, 9, 5);
            assertSameAnswers(network, Blobs.withEmptyRow("0 1").features(), 1e-12);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0 1", "1 2 3"})
    void featuresWithLargeOffsetsKeepTheirLabels(String classes) throws OrtException {
        Blobs blobs = Blobs.withEmptyRow(classes);
        // As floats, all these values would be the same.
        Arrays.stream(blobs.features()).forEach(row -> Arrays.setAll(row, j -> row[j] + 1.7e9));
        Classifier model =
                Trainer.logistic().withSolver(Solver.auto().withMaxPasses(200)).fit(blobs.dataset());
        assertThat(Set.copyOf(List.of(model.predict(blobs.dataset())))).hasSameSizeAs(model.classes());
        assertSameAnswers(model, blobs.features(), 1e-4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"L2R_LR", "MCSVM_CS"})
    void importedModelsKeepTheirAnswersAlsoAtTiesAndHugeScores(String type) throws Exception {
        String text = "solver_type " + type + "\nnr_class 3\nlabel 5 1 3\nnr_feature 2\nbias -1\nw\n1 2 3 \n-1 0 2 \n";
        double[][] rows = {{0, 0}, {1, -1}, {0.3, 0.2}, {1, -0.5}, {-900, 0}, {900, 0}};
        assertSameAnswers(Model.load(Files.writeString(folder.resolve("m"), text)), rows, 1e-12);
    }

    @Test
    void aMeanTakesItsOffsetAsASecondInput() throws OrtException {
        Policies policies = Policies.of(50);
        Dataset data = policies.dataFor("poisson").withExposures(policies.exposures());
        Regressor model = Trainer.poisson().fit(data);
        double[][] offsets = Arrays.stream(policies.exposures())
                .mapToObj(exposure -> new double[] {Math.log(exposure)})
                .toArray(double[][]::new);

        try (OrtSession session = open(model);
                OnnxTensor features = OnnxTensor.createTensor(OrtEnvironment.getEnvironment(), policies.features());
                OnnxTensor offset = OnnxTensor.createTensor(OrtEnvironment.getEnvironment(), offsets);
                OrtSession.Result result = session.run(Map.of("features", features, "offset", offset))) {
            assertClose(
                    result,
                    "prediction",
                    Arrays.stream(model.predict(data))
                            .mapToObj(mean -> new double[] {mean})
                            .toArray(double[][]::new),
                    1e-12);
        }
    }

    @Test
    void metadataSaysWhatTheColumnsAre() throws OrtException {
        List<Field> fields = List.of(new NumberField("a \"b\""), new CategoryField("c", List.of("x", "y")));
        assertThat(metadata(new Schema.Named(fields, "label"), 3))
                .containsEntry("feature_names", "[\"a \\\"b\\\"\",\"c=x\",\"c=y\"]")
                .containsEntry("classes", "[\"no\",\"yes\"]");
        assertThat(metadata(new Schema.Indexed(0, new int[] {1, 4}), 5)).containsEntry("first_index", "0");
        assertThat(metadata(new Schema.Indexed(1, new int[] {7, Integer.MAX_VALUE}), 2))
                .containsEntry("feature_names", "[\"7\",\"2147483647\"]");
    }

    @Test
    void indicesThatNeverOccurredKeepTheirColumns() throws OrtException {
        Model model = MadeModels.random(
                1, new Schema.Indexed(0, new int[] {1, 2, 5}), List.of("a", "b", "c"), Activation.TANH, 4);
        assertSameAnswers(model, Blobs.withEmptyRow("0 1").features(), 1e-12);
    }

    private Map<String, String> metadata(Schema schema, int columns) throws OrtException {
        try (OrtSession session = open(MadeModels.random(1, schema, List.of("no", "yes"), Activation.RELU))) {
            assertThat(((ai.onnxruntime.TensorInfo)
                                    session.getInputInfo().get("features").getInfo())
                            .getShape())
                    .containsExactly(-1, columns);
            return session.getMetadata().getCustomMetadata();
        }
    }

    private OrtSession open(Model model) throws OrtException {
        Path file = folder.resolve("model.onnx");
        model.exportOnnx(file);
        return OrtEnvironment.getEnvironment().createSession(file.toString());
    }

    private void assertSameAnswers(Model model, double[][] rows, double slack) throws OrtException {
        Dataset data = Dataset.of(rows);
        try (OrtSession session = open(model);
                OnnxTensor input = OnnxTensor.createTensor(OrtEnvironment.getEnvironment(), rows);
                OrtSession.Result result = session.run(Map.of("features", input))) {
            assertClose(result, model instanceof Classifier ? "scores" : "prediction", model.scores(data), slack);
            if (model instanceof Classifier classifier) {
                Object labels = result.get("label").orElseThrow().getValue();
                assertThat(
                                labels instanceof long[] whole
                                        ? Arrays.stream(whole)
                                                .mapToObj(Long::toString)
                                                .toArray()
                                        : labels)
                        .isEqualTo(classifier.predict(data));
                if (model.data.link() == Link.NONE) {
                    assertThat(result.get("probabilities")).isEmpty();
                } else {
                    assertClose(result, "probabilities", classifier.probabilities(data), slack);
                }
            }
        }
    }

    private static void assertClose(OrtSession.Result result, String name, double[][] expected, double slack)
            throws OrtException {
        double[][] actual = (double[][]) result.get(name).orElseThrow().getValue();
        assertThat(actual).hasSameDimensionsAs(expected);
        for (int row = 0; row < expected.length; row++) {
            assertThat(actual[row]).as("%s of row %d", name, row).containsExactly(expected[row], within(slack));
        }
    }

    @Test
    void anAdditiveModelTakesFinishedFeaturesToo() throws OrtException {
        Dataset data = Dataset.of(AdditiveTest.noisy(1500, 4), "y");
        assertSameAnswers(
                AdditiveTest.SQUARED.fit(data),
                IntStream.range(0, 50).mapToObj(data::row).toArray(double[][]::new),
                1e-10);
    }
}
