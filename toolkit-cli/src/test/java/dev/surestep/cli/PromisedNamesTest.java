package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares every flag, solver key and JSON key with {@code promised-names.txt}, from which no line may be taken. */
class PromisedNamesTest {
    private final Set<String> names = new TreeSet<>();

    @Test
    void noNameIsLostAndEachNewOneIsListed(@TempDir Path folder) throws IOException {
        Main.commandLine("").getSubcommands().forEach((command, line) -> {
            for (String flag : line.getCommandSpec().optionsMap().keySet()) {
                names.add("flag " + command + " " + flag);
            }
        });
        for (JsonNode solver : keys("solvers").get("solvers")) {
            names.add("solver " + solver.get("name").asText());
            solver.findValuesAsText("key")
                    .forEach(key -> names.add("solver " + solver.get("name").asText() + " " + key));
        }
        Path model = folder.resolve("model");
        Path diabetes = Call.DATA.resolve("diabetes.svm");
        keys("train", diabetes, "--loss squared --hidden 2 --max-passes 3 --test", diabetes, "-o", model);
        keys("evaluate", model, diabetes);
        keys("inspect", model);
        keys("train", Call.CANCER, "--solver line-search --max-passes 3 --audit --test", Call.CANCER, "-o", model);
        keys("evaluate", model, Call.CANCER);
        keys("inspect", model);
        keys("train", diabetes, "--loss squared --l2 0 --standard-errors -o", folder.resolve("errors"));
        keys("inspect", folder.resolve("errors"));
        keys("predict", model, Call.CANCER, "--probabilities");
        keys("export", model, "--format onnx -o", folder.resolve("onnx"));
        keys("compare", Call.CANCER, "--best --test", Call.CANCER);
        keys("tune", Call.CANCER, "--penalty elastic-net --strengths 0.1,0.01 --folds 2");
        keys("train", Call.DATA.resolve("penguins.csv"), "--label species --holdout 0.2 -o", model);
        keys("inspect", model);
        keys("predict", model, Call.DATA.resolve("penguins.csv"), "--keep island");
        Path penguins = Call.DATA.resolve("penguins.csv");
        keys("train", penguins, "--label sex --additive --threshold 0.4 -o", model);
        keys("inspect", model);
        keys("evaluate", model, penguins, "--by island");
        keys("report", model, "-o", folder.resolve("page"));
        keys(
                "train",
                penguins,
                "--label body_mass_g --features species --loss gamma --l2 0 --standard-errors --holdout 0.2 -o",
                model);
        keys("inspect", model);
        keys("evaluate", model, penguins);
        keys("predict", model, penguins, "--explain --scores");
        keys("tune", Call.CANCER, "--strengths 0.1 --folds 2 --holdout 0.2 --calibrate");
        keys("fetch", "--cache", folder);

        Path promised = Call.DATA.resolveSibling("toolkit-cli/src/test/resources/promised-names.txt");
        List<String> listed = Files.readAllLines(promised);
        assertThat(listed.stream().filter(name -> !names.contains(name)))
                .as("lost names")
                .isEmpty();
        assertThat(names.stream().filter(name -> !listed.contains(name)))
                .as("names to list")
                .isEmpty();
    }

    private JsonNode keys(Object... call) throws IOException {
        JsonNode result = Words.json(call);
        collect("json " + call[0] + " ", result);
        return result;
    }

    private void collect(String prefix, JsonNode node) {
        if (node.isArray()) {
            node.forEach(element -> collect(prefix, element));
        }
        node.properties().forEach(property -> {
            names.add(prefix + property.getKey());
            collect(prefix + property.getKey() + ".", property.getValue());
        });
    }
}
