package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableCommandTest {
    private static final Path PENGUINS = Call.DATA.resolve("penguins.csv");

    @TempDir
    private Path folder;

    @Test
    void theSummarySaysWhatBecameOfEachColumn() {
        assertThat(Call.of("train", PENGUINS, "--label", "species", "--drop", "sex", "--types", "year=category")
                        .lines())
                .contains("label      species", "categories island (3), year (3)", "left out   sex")
                .anyMatch(line -> line.startsWith("numbers    bill_length_mm (gaps filled with 44.45)"));
    }

    @Test
    void rowsWithoutALabelAreCountedAndTheRestAreSplit() throws IOException {
        JsonNode result = Call.json("train", PENGUINS, "--label", "sex", "--holdout", 0.25);
        assertThat(result.get("skipped_rows").asInt()).isEqualTo(11);
        assertThat(result.get("rows").asInt()).isEqualTo(250);
        assertThat(result.at("/test/rows").asInt()).isEqualTo(83);
        assertThat(result.at("/test/accuracy").asDouble()).isGreaterThan(0.8);
        Call.of("train", PENGUINS, "--holdout", 20).assertFailed(2, "between 0 and 1");
        Call.of("train", PENGUINS, "--holdout", 0.2, "--test", PENGUINS).assertFailed(2, "give one of them");
    }

    @Test
    void quantitiesAreFittedAsNumbersUnlessALossIsGiven() throws IOException {
        assertThat(Call.json("train", PENGUINS, "--label", "body_mass_g", "--test", PENGUINS)
                        .at("/test/r2")
                        .asDouble())
                .isGreaterThan(0.8);
        assertThat(Call.json("tune", PENGUINS, "--label", "body_mass_g", "--strengths", "0.1,0.01")
                        .get("metric")
                        .asText())
                .isEqualTo("rmse");
        assertThat(Call.of("train", PENGUINS, "--label", "body_mass_g", "--loss", "logistic", "--max-passes", 1)
                        .out())
                .contains("94 classes");
    }

    @Test
    void aCheckpointThatTookQuantitiesForClassesResumesWithoutALoss() {
        String train = "train --label body_mass_g --max-passes 3 --checkpoint";
        Path checkpoint = folder.resolve("checkpoint");
        assertThat(Words.call(train, checkpoint, PENGUINS, "--loss logistic").status())
                .isZero();
        assertThat(Words.call(train, checkpoint, PENGUINS).out()).contains("94 classes");
    }

    @Test
    void keptColumnsStayTextAndCannotBecomeFormulas() throws IOException {
        Path table = Files.writeString(
                folder.resolve("t.csv"),
                "id,x,kind\n007,1,@low\n=1+1,2,@low\n\"a,\"\"b\",8,high\n-1.50,9,\n+A1,9,high\n");
        Path model = folder.resolve("model");
        Call.of("train", table, "--features", "x", "-o", model).lines();

        assertThat(Call.of("predict", model, table, "--keep", "id").lines())
                .containsExactly("id,kind", "007,'@low", "'=1+1,'@low", "\"a,\"\"b\",high", "-1.50,high", "'+A1,high");
        assertThat(Call.of("predict", model, table, "--keep", "3,x", "--probabilities")
                        .lines()
                        .get(0))
                .isEqualTo("kind,x,predicted_kind,probability_@low,probability_high");
        assertThat(Call.of("predict", model, table).lines()).startsWith("@low").hasSize(5);
        Call.of("predict", model, table, "--keep", "kinds").assertFailed(2, "did you mean 'kind'");
    }

    @ParameterizedTest
    @CsvSource({
        "--drop, islnd, did you mean 'island'",
        "--types, year=yr, number",
        "--types, year, pairs",
        "--missing, refuse, line 5",
        "--missing, drop, fill",
        "--date-order, dmy, day-first",
        "--weight, island, is not a number"
    })
    void refusesFaultyChoices(String flag, String value, String cause) {
        Call call = Call.of("train", PENGUINS, "--label", "species", flag, value);
        call.assertFailed(2, cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"onnx", "liblinear"})
    void anExportSaysWhatItCannotCarry(String format) {
        Path model = folder.resolve("model");
        Call.of("train", PENGUINS, "--label", "species", "-o", model).lines();
        PrintStream standardError = System.err;
        ByteArrayOutputStream remarks = new ByteArrayOutputStream();
        System.setErr(new PrintStream(remarks, true, StandardCharsets.UTF_8));
        try {
            Call.of("export", model, "--format", format, "-o", folder.resolve("export"))
                    .lines();
        } finally {
            System.setErr(standardError);
        }
        assertThat(remarks.toString(StandardCharsets.UTF_8))
                .containsSubsequence("cannot carry", "'body_mass_g' (gaps filled with 4050)");
    }
}
