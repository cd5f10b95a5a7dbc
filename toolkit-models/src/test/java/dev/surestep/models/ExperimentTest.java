package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Progress;
import dev.surestep.core.Proximal;
import dev.surestep.core.Solver;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

class ExperimentTest {
    private static final Dataset DATA = Skewed.of(600, 12).data();
    private static final Solver SEARCH = Solver.named("line-search").withMaxPasses(10);

    @TempDir
    Path folder;

    private static Experiment experiment(Consumer<Progress> listener) {
        return Experiment.of(Solver.auto().withListener(listener), SEARCH.withListener(listener))
                .withProblem("skewed", Trainer.logistic(), DATA, DATA)
                .withRepeats(3);
    }

    /** The process that gets killed: it says so when it is inside its fourth run, and waits there. */
    public static void main(String[] arguments) {
        AtomicInteger ended = new AtomicInteger();
        experiment(progress -> {
                    if (progress.isLast()) {
                        ended.incrementAndGet();
                    } else if (ended.get() == 3 && progress.iteration() == 2) {
                        System.out.println("midway");
                        LockSupport.parkNanos(TimeUnit.MINUTES.toNanos(1));
                    }
                })
                .run(Path.of(arguments[0]));
    }

    @Test
    void aKilledExperimentResumesWithTheSameRuns() throws Exception {
        Path killed = folder.resolve("killed");
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        ExperimentTest.class.getName(),
                        killed.toString())
                .redirectErrorStream(true)
                .start();
        try {
            assertThat(process.inputReader().lines().filter("midway"::equals).findFirst())
                    .isPresent();
        } finally {
            process.destroyForcibly().waitFor();
        }
        assertThat(killed.resolve("report.html")).doesNotExist();

        AtomicInteger redone = new AtomicInteger();
        List<Experiment.Run> resumed = experiment(progress -> redone.addAndGet(progress.isLast() ? 1 : 0))
                .run(killed);
        List<Experiment.Run> whole = experiment(progress -> {}).run(folder.resolve("whole"));

        assertThat(redone).hasValue(3);
        assertThat(resumed)
                .hasSize(6)
                .usingRecursiveComparison()
                .ignoringFields("report.seconds")
                .isEqualTo(whole);
        assertThat(withoutSeconds(killed)).isEqualTo(withoutSeconds(folder.resolve("whole")));
    }

    private static List<String> withoutSeconds(Path folder) throws IOException {
        return Files.readAllLines(folder.resolve("traces.csv")).stream()
                .map(line -> line.replaceFirst("^((?:[^,]*,){5})[^,]*", "$1"))
                .toList();
    }

    @Test
    void tracingLeavesEachRunAsAPlainFitWithItsSeed() {
        List<Experiment.Run> runs = Experiment.of(SEARCH.withSeed(5))
                .withProblem("skewed", Trainer.logistic(), DATA)
                .withRepeats(2)
                .run(folder);
        assertThat(runs).extracting(Experiment.Run::seed).containsExactly(5L, 6L);
        assertThat(runs.get(1).report().orElseThrow())
                .usingRecursiveComparison()
                .ignoringFields("seconds")
                .isEqualTo(Trainer.logistic()
                        .withSolver(SEARCH.withSeed(6))
                        .fit(DATA)
                        .report());
    }

    @Test
    void aFailedRunIsReportedAndTriedAgain() throws IOException {
        AtomicInteger ended = new AtomicInteger();
        Experiment experiment = experiment(progress -> {
            if (progress.isLast() && ended.incrementAndGet() == 2) {
                throw new IllegalStateException("out of luck");
            }
        });
        assertThat(experiment.run(folder))
                .hasSize(6)
                .filteredOn(run -> run.report().isEmpty())
                .singleElement()
                .asString()
                .contains("line-search", "out of luck");
        assertThat(folder.resolve("report.html")).content().contains("1 failed");
        assertThat(experiment.run(folder)).allMatch(run -> run.report().isPresent());
        assertThat(ended).hasValue(7);
    }

    @Test
    void anInterruptKeepsTheFinishedRunsAndADamagedOneIsRedone() throws IOException {
        AtomicInteger ended = new AtomicInteger();
        Experiment experiment = experiment(progress -> {
            if (progress.isLast() && ended.incrementAndGet() == 2) {
                Thread.currentThread().interrupt();
            }
        });
        List<Experiment.Run> partial = experiment.run(folder);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(partial).hasSize(2);
        assertThat(folder.resolve("report.html")).content().contains("2 of 6 runs are done");
        try (Stream<Path> runs = Files.list(folder.resolve("state"))) {
            Files.writeString(
                    runs.filter(run -> run.getFileName().toString().matches("[-0-9a-f]+\\.run"))
                            .findAny()
                            .orElseThrow(),
                    "damaged");
        }
        assertThat(experiment.run(folder)).hasSize(6);
        assertThat(ended).hasValue(7);
    }

    @Test
    void aMistakeInTheLastProblemStopsTheFirstRun() {
        AtomicLong steps = new AtomicLong();
        Experiment experiment = experiment(progress -> steps.addAndGet(progress.iteration()))
                .withProblem("words", Trainer.squared(), DATA);
        assertThatThrownBy(() -> experiment.run(folder.resolve("out"))).isInstanceOf(BadInputException.class);
        assertThat(steps).hasValue(0);
        assertThat(folder).isEmptyDirectory();
        assertThatThrownBy(() -> Experiment.of(SEARCH, SEARCH)
                        .withProblem("a", Trainer.logistic(), DATA)
                        .run())
                .hasMessageContaining("'line-search' twice");
    }

    @Test
    void aFolderWithAnythingElseIsRefusedAndKept() throws IOException {
        Experiment.of(SEARCH).withProblem("a", Trainer.logistic(), DATA).run(folder);
        Map<Path, String> before = contents();
        Map<String, Experiment> others = Map.of(
                "'l2' of the problem a",
                        Experiment.of(SEARCH)
                                .withProblem("a", Trainer.logistic().withL2(1), DATA),
                "'data' of the problem a",
                        Experiment.of(SEARCH)
                                .withProblem(
                                        "a",
                                        Trainer.logistic(),
                                        Skewed.of(600, 13).data()),
                "the list of problems", Experiment.of(SEARCH).withProblem("b", Trainer.logistic(), DATA));
        others.forEach((difference, other) -> assertThatThrownBy(() -> other.run(folder))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("another experiment: " + difference));
        assertThatThrownBy(() -> experiment(progress -> {}).run(folder.resolve("state")))
                .hasMessageContaining("a folder with other files");
        assertThatThrownBy(() -> experiment(progress -> {}).run(folder.resolve("runs.csv")))
                .hasMessageContaining("it is a file");
        assertThat(contents()).isEqualTo(before);
    }

    private Map<Path, String> contents() throws IOException {
        Map<Path, String> contents = new HashMap<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                contents.put(file, Files.readString(file, StandardCharsets.ISO_8859_1));
            }
        }
        return contents;
    }

    @Test
    void namesStayText() throws Exception {
        String name = "=1+2,\"</title><script>&\u0001/../";
        Experiment.of(SEARCH).withProblem(name, Trainer.logistic(), DATA).run(folder);
        assertThat(folder.resolve("report.html"))
                .content()
                .doesNotContain("<script")
                .contains("&lt;script&gt;&amp;");
        for (String table : List.of("runs.csv", "traces.csv")) {
            assertThat(Files.readAllLines(folder.resolve(table)).get(1)).startsWith("\"'=1+2,\"\"</title>");
        }
        Document svg = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(folder.resolve("1-2-title-script-distance-passes.svg").toFile());
        assertThat(svg.getElementsByTagName("title").item(0).getTextContent()).isEqualTo(name.replace('\u0001', '?'));
        assertThat(svg.getElementsByTagName("script").getLength()).isZero();
    }

    @Test
    void theReportSaysWhatItMeasuresAgainst() throws IOException {
        List<Experiment.Run> runs = Experiment.of(Solver.auto().withMaxPasses(20))
                .withProblem("linear", Trainer.logistic(), DATA)
                .withProblem("free", Trainer.logistic().withL2(0).withProximal(Proximal.l2Ball(5)), DATA)
                .withProblem(
                        "network",
                        Trainer.logistic().withHiddenLayers(4),
                        DATA,
                        DATA.select(IntStream.range(0, 101).toArray()))
                .run(folder);
        assertThat(folder.resolve("report.html"))
                .content()
                .contains(
                        "certified to",
                        "has no certificate",
                        "test accuracy against passes",
                        "training loss against seconds");
        List<String> traces = Files.readAllLines(folder.resolve("traces.csv"));
        assertThat(Double.parseDouble(traces.get(traces.size() - 1).split(",")[10]))
                .isEqualTo(runs.get(2).test().orElseThrow().get(Metric.ACCURACY));
        double optimum = Trainer.logistic()
                .withSolver(Solver.auto().withTolerance(1e-13))
                .fit(DATA)
                .report()
                .objective();
        assertThat(Double.parseDouble(traces.get(1).split(",")[11])).isCloseTo(Math.log(2) / optimum - 1, within(1e-9));
    }
}
