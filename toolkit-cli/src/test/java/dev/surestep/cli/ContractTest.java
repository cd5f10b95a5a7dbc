package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The flags, names and JSON keys that scripts rely on. Add to these lists, and never take from them. */
class ContractTest {
    private static final String PROBLEM_AND_RUN =
            " --loss --l2 -C --l1 --no-intercept --hidden --label --tolerance --max-passes --max-seconds --seed --threads";
    private static final String TRAIN_KEYS =
            "rows features solver stop objective relative_gap passes iterations read_seconds fit_seconds";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "train, -o --test --solver --set --trace --audit --checkpoint --warm-start" + PROBLEM_AND_RUN,
        "predict, -o --probabilities",
        "evaluate, --label",
        "inspect, --help",
        "solvers, --help",
        "compare, --solvers --repeat -o" + PROBLEM_AND_RUN,
        "tune, --folds -o" + PROBLEM_AND_RUN,
        "export, --format -o"
    })
    void everyCommandHasItsFlags(String command, String flags) {
        assertThat(String.join(" ", Call.of(command, "--help").lines()).split("[\\s,=]+"))
                .contains(flags.split(" "))
                .contains("--json");
    }

    @Test
    void solversHaveTheirNames() throws IOException {
        String names = "auto line-search stochastic-fista gd fista heavy-ball cg subgradient sgd adam svrg l-svrg saga "
                + "sarah spider page katyusha catalyst-gd catalyst-svrg";
        assertThat(Call.json("solvers").get("solvers").findValuesAsText("name")).contains(names.split(" "));
        assertThat(Call.of("solvers", "line-search").out()).contains("sampling", "strict", "paired");
    }

    @Test
    void trainEvaluateAndInspectHaveTheirKeys() throws IOException {
        Path model = folder.resolve("m");
        JsonNode train = Call.json("train", Call.CANCER, "--test", Call.CANCER, "-o", model);
        assertKeys(train, TRAIN_KEYS);
        assertThat(train.get("stop").asText()).isEqualTo("converged");
        assertThat(train.get("relative_gap").asDouble()).isBetween(0.0, 1e-6);
        assertKeys(train.get("test"), "rows accuracy log_loss auc");
        assertThat(Call.json("evaluate", model, Call.CANCER)).isEqualTo(train.get("test"));
        JsonNode inspect = Call.json("inspect", model);
        assertThat(inspect.get("classes")).hasToString("[\"0\",\"1\"]");
        assertThat(inspect.get("weights")).hasSize(1).allMatch(weights -> weights.size() == 30);
        assertThat(inspect.get("intercepts")).hasSize(1);
    }

    @Test
    void theGapIsNullOnlyWithoutACertificate() throws IOException {
        Path data = Call.DATA.resolve("diabetes.svm");
        JsonNode unpenalised = Call.json("train", data, "--loss", "squared", "--l2", 0, "--test", data);
        assertThat(unpenalised.get("relative_gap").doubleValue()).isStrictlyBetween(0.0, 1e-6);
        assertKeys(unpenalised.get("test"), "rows rmse r2");
        JsonNode network = Call.json("train", data, "--loss", "squared", "--hidden", 2, "--max-passes", 3);
        assertThat(network.get("relative_gap").isNull()).isTrue();
    }

    @Test
    void aBudgetEndsARunWithAWarningATraceAndAnAudit() throws IOException {
        Path trace = folder.resolve("trace.csv");
        Object[] arguments = {
            "train", Call.CANCER, "--solver", "line-search", "--max-passes", 20, "--audit", "--trace", trace
        };
        assertThat(Call.of(arguments).err()).startsWith("warning: ").contains("20 passes", "max-passes");
        JsonNode train = Call.json(arguments);
        assertThat(train.get("stop").asText()).isEqualTo("max-passes");
        assertKeys(train.at("/audit/gradient"), "checked held promised");
        assertKeys(train.at("/audit/values"), "checked held promised");
        assertKeys(train.at("/audit/variance"), "checked ratio");
        assertThat(Files.readAllLines(trace).get(0))
                .startsWith("iteration,passes,seconds,objective,step,gradient_batch,function_batch");
    }

    @Test
    void compareHasOneRunForEachSolverAndRepeat() throws IOException {
        assertThat(Call.json("compare", Call.CANCER, "--solvers", "auto,line-search", "--repeat", 2, "--max-passes", 5)
                        .get("runs"))
                .hasSize(4)
                .allSatisfy(run -> assertKeys(run, TRAIN_KEYS + " seed"));
    }

    private static void assertKeys(JsonNode object, String keys) {
        assertThat(object.fieldNames()).toIterable().contains(keys.split(" "));
    }
}
