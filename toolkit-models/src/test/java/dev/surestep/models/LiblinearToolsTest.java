package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.Solver;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both directions of LIBLINEAR's format, against the programs of Debian's liblinear-tools. */
@Tag("external")
class LiblinearToolsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"0", "1", "2", "3", "4", "5", "6", "7", "11", "12", "13"})
    void importedModelsPredictAsLiblinearPredictDoes(String solver) throws Exception {
        for (String classes : List.of("1 -1", "0 1", "30 -4 100 9")) {
            for (String bias : List.of("-1", "2.5")) {
                Blobs blobs = Blobs.withEmptyRow(classes);
                blobs.writeLibsvm(folder.resolve("data"));
                run("liblinear-train", "-s", solver, "-B", bias, "data", "model");
                assertAgreement(Model.load(folder.resolve("model")), blobs);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1 -1", "0 1", "30 -4 100 9"})
    void liblinearPredictReadsExportedModels(String classes) throws Exception {
        Blobs blobs = Blobs.withEmptyRow(classes);
        Dataset data = Dataset.read(blobs.writeLibsvm(folder.resolve("data")));
        for (Trainer<?> trainer :
                List.of(Trainer.logistic(), Trainer.logistic().withIntercept(false), Trainer.squared())) {
            Model model = trainer.fit(data);
            model.exportLiblinear(folder.resolve("model"));
            assertAgreement(model, blobs);
        }
    }

    @Test
    void theSameCGivesTheSameWeights() throws Exception {
        Dataset data = Dataset.read(Blobs.withEmptyRow("0 1").writeLibsvm(folder.resolve("data")));
        Trainer<Classifier> exact =
                Trainer.logistic().withIntercept(false).withSolver(Solver.auto().withTolerance(1e-12));
        run("liblinear-train", "-s", "0", "-c", "3", "-e", "1e-9", "data", "ridge");
        assertThat(exact.withC(3).fit(data).weights()[0])
                .containsExactly(Model.load(folder.resolve("ridge")).weights()[0], within(1e-4));
        run("liblinear-train", "-s", "6", "-c", "0.5", "-e", "1e-9", "data", "lasso");
        assertThat(exact.withL1(1 / (0.5 * data.rows())).fit(data).weights()[0])
                .containsExactly(Model.load(folder.resolve("lasso")).weights()[0], within(1e-4));
    }

    private void assertAgreement(Model model, Blobs blobs) throws Exception {
        run("liblinear-predict", "data", "model", "labels");
        double[] theirs = Files.readAllLines(folder.resolve("labels")).stream()
                .mapToDouble(Double::parseDouble)
                .toArray();
        assertThat(blobs.predictions(model)).containsExactly(theirs, within(1e-9));
    }

    private void run(String... command) throws Exception {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(said).isZero();
    }
}
