package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.surestep.core.Report;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Archive;
import dev.surestep.models.Model;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The command as a process of its own, under signals, closed pipes and a limit on file size. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(180)
class ProcessTest {
    @TempDir
    Path folder;

    private Process process;

    @AfterEach
    void endProcess() {
        process.destroyForcibly();
    }

    @Test
    void aKilledRunResumesToTheWeightsOfAnUnbrokenOne() throws Exception {
        start("JDK_JAVA_OPTIONS=-Dsurestep.columns=80 exec", slowRun(1e12, "--checkpoint", checkpoint()));
        awaitIterations(1);
        process.toHandle().destroyForcibly();
        Call killed = finish();
        assertThat(killed.status()).isEqualTo(128 + 9);
        assertThat(killed.err())
                .as("the progress bar")
                .containsPattern("training \\[.{20}] \\d+ s, .*batch \\d+, pass \\d+");

        double budget = Math.ceil(Archive.read(checkpoint(), "checkpoint").number("budget.rows") / 569) + 500;
        Path resumed = folder.resolve("resumed");
        Path unbroken = folder.resolve("unbroken");
        start("exec", slowRun(budget, "--checkpoint", checkpoint(), "-o", resumed));
        JsonNode whole = Call.json(slowRun(budget, "-o", unbroken));
        assertThat(finish().err()).contains("resuming from");
        assertThat(whole.get("stop").asText()).isEqualTo("max-passes");
        assertThat(Model.load(resumed).weights())
                .isDeepEqualTo(Model.load(unbroken).weights());
        assertThat(Model.load(resumed).intercepts())
                .isEqualTo(Model.load(unbroken).intercepts());
        assertThat(Model.load(resumed).report().iterations())
                .isEqualTo(whole.get("iterations").asLong());
    }

    @Test
    void terminationSavesTheBestModelAndSaysSo() throws Exception {
        assertSavesOn("exec", "TERM", 128 + 15);
    }

    /** A build that runs in the background passes on an ignored SIGINT, which takes GNU's env to undo. */
    @Test
    @Tag("external")
    void controlCSavesTheBestModelAndSaysSo() throws Exception {
        assertSavesOn("exec env --default-signal=INT", "INT", 128 + 2);
    }

    private void assertSavesOn(String shell, String signal, int status) throws Exception {
        Path model = folder.resolve("model");
        start(shell, slowRun(1e12, "--checkpoint", checkpoint(), "-o", model));
        awaitIterations(0);
        new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid())
                .start()
                .waitFor();
        Call call = finish();
        assertThat(call.status()).isEqualTo(status);
        assertThat(call.err()).contains("the best model so far is saved in " + model, "resumes from " + checkpoint());
        Report report = Model.load(model).report();
        assertThat(report.stop()).isEqualTo(Stop.INTERRUPTED);
        assertThat(report.objective()).isLessThanOrEqualTo(Math.log(2) + 1e-12);
        assertThat(Archive.read(checkpoint(), "checkpoint").number("iterations"))
                .isEqualTo(report.iterations());
    }

    @Test
    void aWriteThatRunsOutOfRoomKeepsTheEarlierModel() throws Exception {
        Path model = Files.writeString(folder.resolve("model"), "earlier");
        start("ulimit -f 1; exec", "train", Call.CANCER, "-o", model);
        finish().assertFailed(1, model + ": cannot write");
        assertThat(model).hasContent("earlier");
        assertThat(folder.toFile().list()).containsExactly("model");
    }

    @Test
    void itReadsAPipeAndIsQuietWhenItsReaderLeaves() throws Exception {
        start("exec", "train", "-", "-o", folder.resolve("model"));
        process.getInputStream().close();
        try (OutputStream in = process.getOutputStream()) {
            Files.copy(Call.CANCER, in);
        }
        assertThat(process.getErrorStream()).isEmpty();
        assertThat(process.waitFor()).isZero();
        assertThat(Model.load(folder.resolve("model")).report().stop()).isEqualTo(Stop.CONVERGED);
    }

    /** Subgradient steps would need years to converge here. */
    private static Object[] slowRun(double passes, Object... more) {
        Stream<Object> common = Stream.of(
                "train",
                Call.CANCER,
                "--solver",
                "subgradient",
                "--l2",
                1e-9,
                "--tolerance",
                0,
                "--max-passes",
                passes);
        return Stream.concat(common, Stream.of(more)).toArray();
    }

    private Path checkpoint() {
        return folder.resolve("checkpoint");
    }

    private void awaitIterations(int least) throws InterruptedException {
        while (!Files.exists(checkpoint())
                || Archive.read(checkpoint(), "checkpoint").number("iterations") < least) {
            assertThat(process.isAlive()).isTrue();
            Thread.sleep(20);
        }
    }

    private void start(String shell, Object... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of("sh", "-c", shell + " \"$@\"", "sh"));
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(
                "-XX:-UsePerfData",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        Stream.of(arguments).map(Object::toString).forEach(command::add);
        ProcessBuilder builder = new ProcessBuilder(command);
        // The JVM would announce these on standard error.
        builder.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        process = builder.start();
    }

    private Call finish() throws Exception {
        String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Call(process.waitFor(), out, err);
    }
}
