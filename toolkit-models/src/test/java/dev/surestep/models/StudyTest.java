package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Archive;
import dev.surestep.core.internal.SafeFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StudyTest {
    private static final Dataset DATA = Skewed.of(600, 12).data();
    private static final Solver SVRG = Solver.named("svrg").withMaxPasses(200);
    private static final Solver SEARCH = Solver.named("line-search").withMaxPasses(200);

    @TempDir
    Path folder;

    private static Experiment study(double... scales) {
        return Experiment.of(SEARCH)
                .withGrid(SVRG, "step-scale", scales)
                .withProblem("a_1", Trainer.logistic().withL2(0.1), DATA)
                .withBestSettings();
    }

    private List<Map<String, String>> table(String name) throws IOException {
        List<String[]> lines = Files.readAllLines(folder.resolve(name)).stream()
                .map(line -> line.replaceAll("\"[^\"]*\"", "text").split(",", -1))
                .toList();
        return lines.stream()
                .skip(1)
                .map(cells -> IntStream.range(0, cells.length)
                        .boxed()
                        .collect(Collectors.toMap(j -> lines.get(0)[j], j -> cells[j])))
                .toList();
    }

    @Test
    void aGridGrowsByValuesSeedsAndProblems() throws IOException {
        Comparison first = study(0.01, 0.1).compare(folder);
        assertThat(first.reused()).isZero();
        assertThat(first.best())
                .extracting(Comparison.Best::settings, Comparison.Best::isAtEdge)
                .containsExactly(tuple(Map.of(), false), tuple(Map.of("step-scale", "0.1"), true));
        assertThat(first.toString())
                .contains("edge of the grid", "seeds that they are scored on", "hessian", "scaling");
        assertThat(folder.resolve("a-1-final-by-step-scale.svg")).exists();

        Comparison second = study(0.01, 0.1, 1, 1000)
                .withRepeats(2)
                .withProblem("b", Trainer.logistic().withL2(1), DATA)
                .compare(folder);
        assertThat(second.reused()).isEqualTo(3);
        assertThat(second.runs()).hasSize(20);
        assertThat(second.best()).noneMatch(Comparison.Best::isAtEdge);
        assertThat(folder.resolve("a-1-final-by-step-scale.svg")).doesNotExist();
        assertThat(folder.resolve("1-a-1-passes-by-l2.svg")).exists();
        assertThat(table("runs.csv").get(2))
                .containsEntry("method", "svrg")
                .containsEntry("step-scale", "0.01")
                .containsEntry("l2", "0.1");
    }

    @Test
    void theSummaryIsTheGeometricMeanAndKeepsASolverThatFails() throws IOException {
        Comparison comparison = Experiment.of(
                        SEARCH,
                        SVRG,
                        Solver.named("sgd")
                                .with("schedule", "constant")
                                .with("step-scale", 1e6)
                                .withMaxPasses(5))
                .withProblem("a", Trainer.logistic().withL2(0.1), DATA)
                .withProblem("b", Trainer.logistic().withL2(1), DATA)
                .compare(folder);
        double[] passes = table("runs.csv").stream()
                .filter(run -> !run.get("method").equals("sgd"))
                .mapToDouble(run -> Double.parseDouble(run.get("passes_to_target")))
                .toArray();
        double expected =
                Math.sqrt(passes[1] / Math.min(passes[0], passes[1]) * passes[3] / Math.min(passes[2], passes[3]));
        Comparison.Summary svrg = comparison.summary().stream()
                .filter(entry -> entry.solver().startsWith("svrg"))
                .findAny()
                .orElseThrow();
        assertThat(svrg.passesRatio().orElseThrow()).isCloseTo(expected, within(1e-12));
        Comparison.Summary last = comparison.summary().get(2);
        assertThat(last.solved()).isZero();
        assertThat(last.passesRatio()).isEmpty();
        assertThat(table("summary.csv").get(2))
                .containsEntry("solver", last.solver())
                .containsEntry("a passes", "");
        assertThat(folder.resolve("profile-passes.svg")).content().contains(last.solver());
    }

    @Test
    void theControlIsTracedAndDrawnAlsoFromSavedRuns() throws IOException {
        study(1).run(folder);
        String traces = Files.readString(folder.resolve("traces.csv"));
        Files.delete(folder.resolve("a-1-line-search-control.svg"));
        assertThat(study(1).compare(folder).reused()).isEqualTo(2);
        assertThat(folder.resolve("traces.csv")).hasContent(traces);
        assertThat(folder.resolve("a-1-line-search-control.svg")).exists();
        List<Map<String, String>> points = table("traces.csv");
        double factor = points.get(1).get("outcome").equals("reliable") ? 2 : 0.5;
        assertThat(Double.parseDouble(points.get(2).get("control")))
                .isEqualTo(factor * Double.parseDouble(points.get(1).get("control")));
        assertThat(points.get(points.size() - 1)).containsEntry("outcome", "");
    }

    @Test
    void aFolderInUseIsRefused() {
        List<String> refusals = new ArrayList<>();
        study(1).withListener((run, share, seconds) -> {
                    try {
                        study(2).run(folder.resolve("."));
                    } catch (BadInputException e) {
                        refusals.add(e.getMessage());
                    }
                })
                .run(folder);
        assertThat(refusals).isNotEmpty().allMatch(message -> message.contains("another experiment is running"));
        assertThat(study(2).compare(folder).reused()).isEqualTo(1);
    }

    @Test
    void aFolderOfAnEarlierReleaseIsLeftWhole() throws IOException {
        Archive manifest = new Archive("experiment");
        manifest.putMap("identity", Map.of("the version", "1.1.0"));
        Path state = Files.createDirectory(folder.resolve("state"));
        SafeFiles.write(state.resolve("experiment"), manifest::writeTo);
        byte[] before = Files.readAllBytes(state.resolve("experiment"));
        assertThatThrownBy(() -> study(1).run(folder)).hasMessageContaining("the version is 1.1.0 there");
        assertThat(state.toFile().list()).containsExactly("experiment");
        assertThat(state.resolve("experiment")).hasBinaryContent(before);
    }

    @Test
    @Tag("external")
    void theTableCompilesAloneAndInAPaperWhateverTheNames() throws Exception {
        Experiment.of(
                        SEARCH,
                        Solver.of(
                                        "[x]\\input{/no}",
                                        () -> (x, oracle) -> oracle.gradient(x, oracle.sample(600))
                                                .gradient())
                                .withMaxPasses(3))
                .withProblem("50% #1 $a_b^c~ & }é中 [--", Trainer.logistic(), DATA)
                .run(folder);
        Files.writeString(
                folder.resolve("paper.tex"),
                "\\documentclass{article}\\begin{document}\\input{summary}After.\\end{document}");
        for (String name : List.of("summary", "paper")) {
            Process latex = new ProcessBuilder("pdflatex", "-interaction=nonstopmode", "-halt-on-error", name)
                    .directory(folder.toFile())
                    .start();
            String log = new String(latex.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1);
            assertThat(latex.waitFor()).as(log).isZero();
            assertThat(log).contains("(1 page");
        }
    }
}
