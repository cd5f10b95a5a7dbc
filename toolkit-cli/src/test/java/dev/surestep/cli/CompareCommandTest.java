package dev.surestep.cli;

import static dev.surestep.cli.Call.CANCER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareCommandTest {
    @TempDir
    Path folder;

    @Test
    void eachRunHasTheKeysAndFiguresOfTrain() throws IOException {
        JsonNode runs = Words.json("compare", CANCER, "--repeat 2 --seed 7 --test", CANCER)
                .get("runs");
        JsonNode alone = Words.json("train", CANCER, "--seed 8 --test", CANCER);
        ((ObjectNode) alone.get("test"))
                .remove(List.of("classes", "confusion", "precision", "recall", "f1", "calibration"));
        assertThat(runs.findValuesAsText("seed")).containsExactly("7", "8");
        alone.fieldNames().forEachRemaining(key -> {
            assertThat(runs.get(1).has(key)).as(key).isTrue();
            assertThat(key.endsWith("_seconds") || runs.get(1).get(key).equals(alone.get(key)))
                    .as(key)
                    .isTrue();
        });
    }

    @Test
    void theTableRanksTheSolvers() {
        Call call = Words.call("compare", CANCER, "--solvers sgd,auto --max-passes 60 --repeat 2");
        assertThat(call.status()).isZero();
        assertThat(call.out())
                .containsPattern(
                        "stop\\Rauto +[\\d.]+ +1 +[\\d.]+ +1 +2 of 2 .* converged\\Rsgd +- .* 0 of 2 .* max-passes");
    }

    @Test
    void anExperimentFileSpansTheSameGridAsFlagsWhichOverrideIt() throws IOException {
        Files.copy(CANCER, folder.resolve("my rows.svm"));
        Path file = Files.writeString(folder.resolve("study.txt"), """
                # Paths are relative to this file.
                file = my rows.svm
                solvers = auto, line-search
                set = sampling = strict, paired  # only line-search has it
                vary = l2=0.1,1
                no-intercept
                max-passes = 99
                """);
        JsonNode filed = Words.json("compare --max-passes 5 --experiment", file);
        JsonNode flagged = Words.json(
                "compare",
                CANCER,
                "--solvers auto,line-search --set line-search.sampling=strict,paired --vary l2=0.1,1 --no-intercept --max-passes 5");
        assertThat(filed.findValuesAsText("label"))
                .hasSize(6)
                .startsWith("auto", "line-search sampling=strict", "line-search sampling=paired");
        assertThat(filed.findValuesAsText("problem")).containsOnly("my rows.svm l2=0.1", "my rows.svm l2=1");
        assertThat(filed.findValues("objective")).isEqualTo(flagged.findValues("objective"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "repaet = 2|did you mean repeat",
                "repeat = two|is not an int",
                "solvers|write solvers = VALUE",
                "seed = 2|only once"
            })
    void aMistakeInAnExperimentFileNamesItsLine(String line, String cause) throws IOException {
        Call call =
                Words.call("compare --experiment", Files.writeString(folder.resolve("study.txt"), "seed = 1\n" + line));
        call.assertFailed(2, "study.txt, line 2: ");
        call.assertFailed(2, cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--solvers auto,line-serch|did you mean line-search",
                "--solvers auto,|there is no solver ''",
                "--solvers auto,line-search --set sampling=strict,loose|but is 'loose'",
                "--solvers auto,line-search --set auto.sampling=strict|none of these solvers has the key",
                "--solvers line-search --set sampling=strict --set sampling=paired|twice",
                "--vary l2=1,-1|0 or more",
                "--vary l2=1,2 -C 1|already given",
                "--repeat 0|1 or more",
                "missing.svm|missing.svm",
                "--test missing.svm|missing.svm"
            })
    void aMistakeInTheGridIsReportedBeforeAnythingIsWritten(String flags, String cause) {
        Words.call("compare", CANCER, flags, "-o", folder.resolve("out")).assertFailed(2, cause);
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void theSameCommandResumesAndTheReportQuotesIt() throws IOException {
        Object[] command = {"compare", CANCER, "--repeat 2 -o", folder.resolve("my out")};
        JsonNode first = Words.json(command);
        assertThat(Words.call(command).err()).contains("2 of 2 runs are already in");
        assertThat(Words.json(command).findValues("fit_seconds")).isEqualTo(first.findValues("fit_seconds"));
        assertThat(folder.resolve("my out/report.html"))
                .content()
                .contains("surestep compare ", "--repeat 2 -o '", "my out'", "BLAS", "cores");
    }
}
