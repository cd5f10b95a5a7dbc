package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NetworkCommandTest {
    @Test
    void trainsInspectsEvaluatesAndPredicts(@TempDir Path folder) throws IOException {
        Path model = folder.resolve("model");

        JsonNode trained = Call.json("train", Call.CANCER, "--hidden", "8,4", "--activation", "tanh", "-o", model);

        assertThat(trained.get("stop").asText()).isEqualTo("no-improvement");
        assertThat(trained.get("relative_gap").isNull()).isTrue();
        assertThat(Call.of("inspect", model).out()).contains("8 inputs to 4 tanh units, 36 weights and biases");
        assertThat(Call.json("inspect", model).get("activation").asText()).isEqualTo("tanh");
        assertThat(Call.json("evaluate", model, Call.CANCER).get("accuracy").asDouble())
                .isGreaterThan(0.95);
        assertThat(Call.of("predict", model, Call.CANCER).lines()).hasSize(569);
    }
}
