package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xml.sax.InputSource;

/** A whole job: honest splits, a threshold, segments, reasons and the page. */
class DecisionCommandTest {
    @TempDir
    Path folder;

    private Path claims(String kind) throws IOException {
        return Claims.save(Claims.rows(800, false), kind, folder.resolve(kind + ".csv"));
    }

    @Test
    void tuningHoldsOutWholeGroupsAndWritesItsPredictions() throws IOException {
        Path out = folder.resolve("folds.csv");
        JsonNode json = Call.json(
                "tune",
                claims("class"),
                "--group",
                "select",
                "--holdout",
                0.25,
                "--metric",
                "average-precision",
                "--positive",
                "pays",
                "--threshold",
                "f1",
                "--points",
                3,
                "--predictions",
                out,
                "--keep",
                "select");
        assertThat(json.get("positive").asText()).isEqualTo("pays");
        assertThat(json.get("threshold").asDouble()).isBetween(0.1, 0.9);
        assertThat(json.get("test").get("calibration")).hasSize(10);
        List<String> lines = Files.readAllLines(out);
        assertThat(lines.get(0)).startsWith("select,row,fold,outcome,predicted_outcome,probability_pays,");
        assertThat(lines).hasSize(1 + 800 - json.get("test").get("rows").asInt());
        assertThat(lines.stream()
                        .skip(1)
                        .map(line -> line.split(","))
                        .collect(Collectors.groupingBy(
                                cells -> cells[0], Collectors.mapping(cells -> cells[2], Collectors.toSet())))
                        .values())
                .allMatch(folds -> folds.size() == 1);
    }

    @Test
    void segmentsAddUpToTheWhole() throws IOException {
        Path model = folder.resolve("m");
        Words.call("train", claims("count"), "--loss poisson --weight years -o", model)
                .lines();
        JsonNode json = Call.json("evaluate", model, claims("count"), "--by", "town's name");
        double loss = 0;
        for (JsonNode segment : json.get("segments")) {
            loss += segment.get("rows").asInt() * segment.get("loss").asDouble() / 800;
        }
        assertThat(json.get("segments")).hasSize(7);
        assertThat(loss).isCloseTo(json.get("loss").asDouble(), within(1e-12));
        assertThat(json.get("deciles")).hasSize(10);
        assertThat(Call.of("evaluate", model, claims("count"), "--by", "town's name")
                        .out())
                .contains("gini", "(missing)", "L'Aquila");
        Call.of("evaluate", model, claims("count"), "--by", "yeers").assertFailed(2, "years");
    }

    @Test
    void reasonsAddUpToTheScore() throws IOException {
        Path model = folder.resolve("m");
        Words.call("train", claims("class"), "--additive --monotone years=up --pairs 1 -o", model)
                .lines();
        JsonNode told = Call.json("predict", model, claims("class"), "--explain", "--scores");
        double sum = told.get("base").asDouble();
        for (JsonNode part : told.get("contributions").get(7)) {
            sum += part.asDouble();
        }
        assertThat(sum)
                .isCloseTo(
                        Model.load(model)
                                .scores(Dataset.read(claims("class"), ReadOptions.forModel(Model.load(model))))[7][0],
                        within(1e-12));
        List<String> lines = Call.of("predict", model, claims("class"), "--explain", "--scores")
                .lines();
        assertThat(lines.get(0)).startsWith("outcome,score,base,").contains("part_placed:hour");
        assertThat(Stream.of(lines.get(8).split(","))
                        .skip(2)
                        .mapToDouble(Double::parseDouble)
                        .sum())
                .isCloseTo(sum, within(1e-12));
        assertThat(Call.of("inspect", model).out()).containsPattern("\\Rselect +[\\d.]+ +#+ +-[\\d.]+ at \\d+");
        assertThat(Call.json("inspect", model).get("terms").findValuesAsText("name"))
                .contains("select & town's name", "placed:hour");
    }

    @ParameterizedTest
    @CsvSource({
        "class, --additive, ROC curve",
        "count, --additive --loss poisson, ×1",
        "level, --additive, For the class",
        "class, --loss hinge, Lift",
        "count, --loss squared, missing",
        "class, --hidden 4 --max-passes 5, Nothing is proved"
    })
    void thePageIsWellFormedAndEscapesNames(String kind, String flags, String expected) throws Exception {
        Path model = folder.resolve("m");
        Path page = folder.resolve("page.html");
        Words.call("train", claims(kind), flags, "-o", model).lines();
        Call.of("report", model, "-o", page).lines();
        Call.of("report", model, claims(kind), "-o", page).lines();
        String html = Files.readString(page);
        assertThat(html)
                .contains(expected, "These are the training rows", "net &quot;income&quot;")
                .doesNotContain("NaN", "Infinity");
        DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new InputSource(new StringReader(html.substring(html.indexOf("<body>"), html.indexOf("</html>"))
                        .replace("<details open>", "<details>")
                        .replaceAll("&(nb|em)sp;", " "))));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--threshold high | --threshold takes",
                "--positive maybe | won't pay",
                "--time town's | town's",
                "--group placed | line 7",
                "--reference select=1 --l2 0 --standard-errors | categories"
            })
    void badFlagsAreRefused(String flags, String cause) throws IOException {
        Words.call("train", claims("class"), flags).assertFailed(2, cause);
    }
}
