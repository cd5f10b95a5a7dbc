package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PredictionTest {
    @TempDir
    Path folder;

    private Path file(String rows) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "rows", ""), rows.replace(';', '\n') + "\n");
    }

    private Path train(String rows, String loss) throws IOException {
        Call.of("train", file(rows), "--loss", loss, "-o", folder.resolve("model"))
                .lines();
        return folder.resolve("model");
    }

    @ParameterizedTest
    @CsvSource({"+1, -1", "2.0, 10", "spam, café"})
    void labelsKeepTheirSpelling(String first, String second) throws IOException {
        Path model = train(first + " 1:1;" + second + " 2:1", "logistic");
        assertThat(Call.of("predict", model, file("2:1;1:1")).lines()).containsExactly(second, first);
    }

    @Test
    void aTestFileMayBeNarrowerOrWider() throws IOException {
        Path model = train("1 1:1 3:1;-1 2:1", "logistic");
        List<String> same =
                Call.of("predict", model, file("1 1:2 3:0"), "--probabilities").lines();
        assertThat(Call.of("predict", model, file("1 1:2"), "--probabilities").lines())
                .isEqualTo(same);
        assertThat(Call.of("predict", model, file("1 1:2 900:7"), "--probabilities")
                        .lines())
                .isEqualTo(same);
        assertThat(same.get(0)).matches("1\t0\\.[0-4]\\d+\t0\\.[5-9]\\d+");
    }

    @Test
    void whereIndicesStartIsAFactOfTheModel() throws IOException {
        Path fromZero = train("a 0:1;b 1:1;c 2:1", "logistic");
        assertThat(Call.of("predict", fromZero, file("a 1:1;a 2:1")).lines()).containsExactly("b", "c");
        assertThat(Call.json("inspect", fromZero).get("feature_names")).hasToString("[\"0\",\"1\",\"2\"]");
        Path fromOne = train("a 1:1;b 2:1;c 3:1", "logistic");
        assertThat(Call.of("predict", fromOne, file("a 0:9 1:1;a 2:1")).lines()).containsExactly("a", "b");
    }

    @Test
    void regressionPrintsNumbersAndHasNoProbabilities() throws IOException {
        // With l2 = 1/2, the slope is 2/(1 + 1/2) and the intercept 3.
        Path model = train("1 1:-1;5 1:1", "squared");
        Path out = folder.resolve("out");
        assertThat(Call.of("predict", model, file("0 1:3"), "-o", out).lines()).isEmpty();
        assertThat(Double.parseDouble(Files.readString(out))).isCloseTo(7, within(1e-2));
        Call.of("predict", model, file("0 1:3"), "--probabilities").assertFailed(2, "no probabilities");
    }

    @Test
    void anExportedModelServesWhereverAModelIsExpected() throws IOException {
        Path model = folder.resolve("model");
        Path exported = folder.resolve("exported");
        JsonNode cold = Call.json("train", Call.CANCER, "-o", model);
        Call.of("export", model, "--format", "liblinear", "-o", exported).lines();
        assertThat(Call.of("predict", exported, Call.CANCER).lines())
                .isEqualTo(Call.of("predict", model, Call.CANCER).lines());
        assertThat(Call.json("evaluate", exported, Call.CANCER)).isEqualTo(Call.json("evaluate", model, Call.CANCER));
        assertThat(Call.json("inspect", exported).get("weights"))
                .isEqualTo(Call.json("inspect", model).get("weights"));
        assertThat(Call.of("inspect", exported).out())
                .contains("imported", "L2R_LR")
                .doesNotContain("NaN");
        assertThat(Call.json("train", Call.CANCER, "--warm-start", exported)
                        .get("passes")
                        .asDouble())
                .isLessThan(cold.get("passes").asDouble());
        Call.of("export", exported, "--format", "onnx", "-o", folder.resolve("onnx"))
                .lines();
        assertThat(folder.resolve("onnx")).isNotEmptyFile();
    }
}
