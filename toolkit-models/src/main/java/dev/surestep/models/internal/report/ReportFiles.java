package dev.surestep.models.internal.report;

import dev.surestep.core.Report;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Version;
import dev.surestep.models.internal.chart.Figure;
import dev.surestep.models.internal.experiment.CheckedCase;
import dev.surestep.models.internal.experiment.Findings;
import dev.surestep.models.internal.experiment.Grid;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.experiment.TrainingCase;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.NativeCode;
import dev.surestep.models.internal.task.Recipe;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Writes the tables, figures and page of an experiment into its folder. */
public final class ReportFiles {
    public static final String PAGE = "report.html";

    private static final int MOST_RUNS_UNFOLDED = 24;
    private static final int LONGEST_FILE_STEM = 60;

    private final Path folder;
    private final Findings findings;
    private final Page page;

    private ReportFiles(Path folder, Findings findings) {
        this.folder = folder;
        this.findings = findings;
        page = new Page("Solvers on "
                + findings.grid().problems().stream().map(CheckedCase::name).collect(Collectors.joining(", ")));
    }

    /** Takes the command that reproduces the runs, or null if they came from Java. */
    public static void write(Path folder, Findings findings, List<Ranking> rankings, @Nullable String command) {
        ReportFiles files = new ReportFiles(folder, findings);
        files.save("runs.csv", Csv.runs(rankings));
        files.save("traces.csv", Csv.traces(rankings));
        files.heading();
        rankings.forEach(files::section);
        files.provenance(command);
        files.save(PAGE, files.page.finish());
    }

    private void heading() {
        Grid grid = findings.grid();
        page.element("h1", "Comparison of solvers");
        page.element(
                "p",
                count(grid.problems().size(), "problem") + " × "
                        + count(grid.solvers().size(), "solver") + " × " + count(grid.repeats(), "seed") + "."
                        + (findings.outcomes().size() < findings.planned()
                                ? Text.format(
                                        " Unfinished: %d of %d runs are done.",
                                        findings.outcomes().size(), findings.planned())
                                : "")
                        + (grid.repeats() > 1
                                ? " Lines and tables give the median over the seeds, and bands their whole range."
                                : "")
                        + " One pass is a value and a gradient on all rows. Tracing counts in neither passes nor seconds.");
    }

    private void section(Ranking ranking) {
        CheckedCase problem = ranking.problem();
        Map<String, Figure> figures =
                Plots.of(ranking, List.copyOf(findings.grid().solvers().keySet()));
        Predicate<String> isProgress = name -> name.endsWith("-passes") || name.endsWith("-seconds");
        page.element("h2", problem.name());
        page.element(
                "p", problem.source().summary() + ". " + ranking.yardstick().basis());
        draw(problem, figures, isProgress);
        if (!problem.network()) {
            page.element(
                    "p",
                    Text.format(
                            "Distances below %.0e are drawn at that value.",
                            ranking.yardstick().floor()));
        }
        page.element("h3", "Passes and seconds to " + ranking.yardstick().goal());
        page.table(ranking.table());
        page.element("h3", "Batches and steps");
        page.element(
                "p",
                "Solvers that step on a few rows at a time, such as sgd and svrg, count a whole round of steps as one iteration.");
        draw(problem, figures, isProgress.negate());
        page.foldingTable(
                "Each run, and why it stopped", runs(ranking), ranking.runs().size() <= MOST_RUNS_UNFOLDED);
    }

    private void draw(CheckedCase problem, Map<String, Figure> figures, Predicate<String> wanted) {
        Map<String, String> svgs = new LinkedHashMap<>();
        try {
            for (String name : figures.keySet().stream().filter(wanted).toList()) {
                String stem = stem(problem) + "-" + name;
                svgs.put(
                        stem + ".svg", Objects.requireNonNull(figures.get(name)).svg("figure-" + stem));
            }
        } catch (UncheckedIOException noFonts) {
            LoggerFactory.getLogger(ReportFiles.class).warn("{}", noFonts.getMessage());
            page.element("p", String.valueOf(noFonts.getMessage()));
        }
        svgs.forEach(this::save);
        page.figures(svgs);
    }

    /** Returns a name that is safe on every file system. The number keeps apart names that differ in other characters. */
    private String stem(CheckedCase problem) {
        List<String> names =
                findings.grid().problems().stream().map(CheckedCase::name).toList();
        String stem = problem.name().replaceAll("[^A-Za-z0-9]+", "-").replaceAll("^-|-$", "");
        stem = stem.isEmpty() ? "data" : stem.substring(0, Math.min(stem.length(), LONGEST_FILE_STEM));
        return names.size() == 1 ? stem : (names.indexOf(problem.name()) + 1) + "-" + stem;
    }

    private static List<List<String>> runs(Ranking ranking) {
        List<List<String>> table = new ArrayList<>();
        table.add(List.of(
                "solver", "seed", "passes", "seconds", ranking.yardstick().name(), "stop"));
        for (Outcome run : ranking.runs()) {
            table.add(List.of(
                    run.cell().label(),
                    Long.toString(run.cell().seed()),
                    Ranking.spell("%,.1f", run.figure(Report::passes)),
                    Ranking.spell("%,.3f", run.figure(Report::seconds)),
                    ranking.yardstick().spell(ranking.yardstick().atEnd(run)),
                    run.stop() + ": " + run.reason().replaceFirst("\\. (Raise|Lower|Check|Add) .*", "")));
        }
        return table;
    }

    private void provenance(@Nullable String command) {
        Grid grid = findings.grid();
        Map<String, String> terms = new LinkedHashMap<>();
        terms.put("Command", command == null ? "none: run from Java, with the settings below" : command);
        terms.put("Version", "Surestep " + Version.NUMBER);
        terms.put(
                "Seeds",
                distinct(
                        findings.outcomes().stream()
                                .map(run -> Long.toString(run.cell().seed())),
                        ", "));
        terms.put("BLAS", NativeCode.isLoaded() ? Blas.version() + ", through ND4J" : "none was loaded");
        terms.put("Machine", distinct(findings.outcomes().stream().map(Outcome::machine), "\n"));
        terms.put(
                "Problems",
                distinct(
                        grid.problems().stream()
                                .map(problem -> problem.name() + ": " + pairs(problem.settings())
                                        + (problem.source() instanceof TrainingCase training
                                                ? " threads="
                                                        + training.recipe().get(Recipe.THREADS)
                                                : "")),
                        "\n"));
        terms.put("Solvers", distinct(grid.solvers().values().stream().map(solver -> pairs(solver.settings())), "\n"));
        page.element("h2", "To reproduce");
        page.definitions(terms);
    }

    private static String pairs(Map<String, String> settings) {
        return distinct(settings.entrySet().stream().map(setting -> setting.getKey() + "=" + setting.getValue()), " ");
    }

    private static String distinct(Stream<String> texts, String separator) {
        return texts.distinct().collect(Collectors.joining(separator));
    }

    private static String count(int number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    private void save(String name, String text) {
        SafeFiles.write(folder.resolve(name), out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }
}
