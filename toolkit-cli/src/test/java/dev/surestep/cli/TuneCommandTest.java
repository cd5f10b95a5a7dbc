package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.surestep.models.Model;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TuneCommandTest {
    private static final Path DIABETES = Call.DATA.resolve("diabetes.svm");

    @Test
    void theSavedModelIsTrainAtTheBestPenalty(@TempDir Path folder) throws IOException {
        JsonNode tuned = Words.json(
                "tune",
                DIABETES,
                "--loss squared --penalty elastic-net --metric r2 --points 8 -o",
                folder.resolve("model"),
                "--figure",
                folder.resolve("path.svg"));
        JsonNode best = tuned.get("best");
        assertThat(tuned.get("path"))
                .hasSize(8)
                .contains(best)
                .allMatch(point ->
                        point.get("score").asDouble() <= best.get("score").asDouble());
        JsonNode trained =
                Words.json("train", DIABETES, "--loss squared --l1 " + best.get("l1") + " --l2 " + best.get("l2"));
        assertThat(Model.load(folder.resolve("model")).report().objective())
                .isEqualTo(trained.get("objective").asDouble());
        assertThat(folder.resolve("path.svg")).content().contains("r2 over 5 folds against penalty");
    }

    @Test
    void theTableMarksTheBestStrength() {
        Call call = Words.call("tune", Call.CANCER, "--strengths 1e6,0.01 --class-weights balanced --folds 3");
        assertThat(call.out()).containsPattern("1.000e-02 .* <- best").contains("converged");
    }

    @Test
    void weakerPenaltiesAreSuggestedOnlyWhileTheScoreStillImproves() {
        assertThat(Words.call("tune", DIABETES, "--loss squared --strengths 1000,100,10")
                        .err())
                .contains("the weakest penalty scored best");
        assertThat(Words.call("tune", DIABETES, "--loss squared --penalty l1").err())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--penalty lasso|the choices are l2, l1, elastic-net",
                "--metric auc|the squared loss has no auc",
                "--l2 1|both given and to be tuned",
                "--penalty l1 --l1-ratio 0.2|belongs to --penalty elastic-net",
                "--folds 443|442 rows cannot fill 443 folds",
                "--figure no/such/folder.svg|its folder does not exist"
            })
    void mistakesAreRefused(String flags, String cause) {
        Words.call("tune", DIABETES, "--loss squared", flags).assertFailed(2, cause);
    }
}
