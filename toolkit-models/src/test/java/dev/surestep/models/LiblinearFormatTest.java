package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Stop;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.model.Layer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiblinearFormatTest {
    private static final String GOOD =
            "solver_type L2R_LR\nnr_class 2\nlabel 1 -1\nnr_feature 2\nbias 2\nw\n0.5 \n-1e-05 \n3 \n";

    @TempDir
    Path folder;

    @Test
    void readsTextAsEditorsSaveIt() throws IOException {
        for (String text :
                List.of(GOOD, GOOD.replace("\n", "\r\n"), "\uFEFF" + GOOD, "\n" + GOOD.replace(" \n", "\n"))) {
            Classifier model = Classifier.load(Files.writeString(folder.resolve("m"), text));
            assertThat(model.classes()).containsExactly("-1", "1");
            assertThat(model.weights()[0]).containsExactly(0.5, -1e-5);
            assertThat(model.intercepts()).containsExactly(6);
            assertThat(model.report().stop()).isEqualTo(Stop.IMPORTED);
        }
    }

    @Test
    void ofTwoCrammerSingerColumnsTheFirstDecides() throws IOException {
        String text = "solver_type MCSVM_CS\nnr_class 2\nlabel 3 8\nnr_feature 1\nbias -1\nw\n1 5 \n";
        Classifier model = Classifier.load(Files.writeString(folder.resolve("m"), text));
        assertThat(Stream.of(1, 0, -1).map(x -> model.predict(new double[] {x})))
                .containsExactly("3", "8", "8");
        assertThatThrownBy(() -> model.probabilities(new double[] {1})).hasMessageContaining("no probabilities");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            L2R_LR       | L3R_LR                | line 1: the solver_type 'L3R_LR' is unknown
            L2R_LR       | ONECLASS_SVM          | line 6: the header lacks rho
            nr_class 2   | nr_class 1            | line 2: nr_class must be a whole number from 2 to 10,000, but is 1
            nr_class 2   | nr_class 2000000000   | line 2: nr_class must be a whole number from 2 to 10,000
            label 1 -1   | label 1 1             | line 3: the label 1 is given twice
            label 1 -1   | label 1 no            | line 3: a label must be a finite number, but is 'no'
            label 1 -1   | ""                    | line 6: the header lacks label
            nr_feature 2 | nr_feature -2         | line 4: nr_feature must be a whole number
            nr_feature 2 | nr_feature 2147483647 | line 6: the header claims 2,147,483,648 weights, more than the file can hold
            nr_feature 2 | nr_feature 3          | line 9: the file is cut short: a weight is missing
            nr_feature 2 | nr_feature 1          | line 9: there is more than the 2 weights that the header claims
            bias 2       | bias 1e308            | line 9: the bias times its weight is not a finite number
            bias 2       | bias 2 bias 2         | line 5: bias is given twice
            bias 2       | offset 2              | line 5: 'offset' is not a key
            0.5          | nan                   | line 7: a weight must be a finite number, but is 'nan'
            0.5          | 0,5                   | line 7: a weight must be a finite number, but is '0,5'
            0.5          | 1e999                 | line 7: a weight must be a finite number
            solver_type  | svm_type              | it is a kernel model of LIBSVM
            """)
    void faultsNameTheirLineAndCause(String right, String wrong, String message) throws IOException {
        Path file = Files.writeString(folder.resolve("m"), GOOD.replace(right, wrong));
        assertThatThrownBy(() -> Model.load(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(file.toString())
                .hasMessageContaining(message);
    }

    @Test
    void aNumberThatWasCutIsNotReadAsAShorterOne() throws IOException {
        Path file = Files.writeString(folder.resolve("m"), GOOD.replace("3 \n", "3.1"));
        assertThatThrownBy(() -> Model.load(file)).hasMessageContaining("line 9: the file is cut short");
    }

    @Test
    void exportNumbersWordsAndShiftsIndicesFromZero() throws IOException {
        Layer layer = new Layer(new double[] {0.25, -2}, new double[] {1e-7});
        MadeModels.of(
                        new Schema.Indexed(0, new int[] {0, 2}),
                        List.of("no", "yes"),
                        Link.LOGISTIC,
                        Activation.RELU,
                        List.of(layer))
                .exportLiblinear(folder.resolve("m"));
        assertThat(Files.readString(folder.resolve("m")))
                .isEqualTo(
                        "solver_type L2R_LR\nnr_class 2\nlabel 1 0\nnr_feature 3\nbias 1\nw\n0.25 \n0 \n-2 \n1e-7 \n");
    }

    @Test
    void exportRefusesWhatTheFormatCannotHold() {
        Path file = folder.resolve("m");
        Model network = MadeModels.random(1, new Schema.Positional(2), List.of(), Activation.RELU, 3);
        assertThatThrownBy(() -> network.exportLiblinear(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("ONNX");
        Model hashed =
                MadeModels.random(1, new Schema.Indexed(0, new int[] {Integer.MAX_VALUE}), List.of(), Activation.RELU);
        assertThatThrownBy(() -> hashed.exportLiblinear(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("2,147,483,648 weights");
        assertThat(folder).isEmptyDirectory();
    }
}
