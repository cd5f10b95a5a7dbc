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
import dev.surestep.models.internal.experiment.Study;
import dev.surestep.models.internal.experiment.TrainingCase;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.NativeCode;
import dev.surestep.models.internal.page.Page;
import dev.surestep.models.internal.task.Recipe;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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
    private final Study study;
    private final Set<String> saved = new HashSet<>();
    private final Findings findings;
    private final Page page;

    private ReportFiles(Path folder, Study study) {
        this.folder = folder;
        this.study = study;
        findings = study.findings();
        page = new Page("Solvers on "
                + findings.grid().problems().stream().map(CheckedCase::name).collect(Collectors.joining(", ")));
    }

    /** Takes the command that reproduces the runs, or null if they came from Java. */
    public static void write(Path folder, Study study, @Nullable String command) {
        ReportFiles files = new ReportFiles(folder, study);
        files.save("runs.csv", Csv.runs(study));
        files.save("traces.csv", Csv.traces(study.all()));
        files.save("summary.csv", Csv.summary(study));
        files.save("summary.tex", Latex.summary(study));
        files.heading();
        files.summary();
        for (int i = 0; i < study.all().size(); i++) {
            files.section(study.shown().get(i), study.all().get(i));
        }
        files.provenance(command);
        files.removeOutdatedFigures();
        files.save(PAGE, files.page.finish());
    }

    /** Removes the figures that the earlier page links to and this one does not. */
    private void removeOutdatedFigures() {
        try {
            String earlier = Files.exists(folder.resolve(PAGE))
                    ? Files.readString(folder.resolve(PAGE), StandardCharsets.ISO_8859_1)
                    : "";
            for (Matcher link = Pattern.compile("<a href=\"([\\w-]+\\.svg)\">").matcher(earlier); link.find(); ) {
                if (!saved.contains(link.group(1))) {
                    Files.deleteIfExists(folder.resolve(link.group(1)));
                }
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(ReportFiles.class)
                    .warn("{}: outdated figures remain: {}", folder, SafeFiles.cause(e));
        }
    }

    private void summary() {
        if (study.shown().isEmpty()) {
            return;
        }
        Map<String, String> profiles = draw("", StudyPlots.profiles(study), name -> true);
        page.element("h2", "All problems");
        page.element(
                "p",
                "A profile gives the share of the problems that a solver solved within a multiple of the best solver's work. "
                        + Study.RATIOS);
        page.figures(profiles);
        page.table(study.table());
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

    private void section(Ranking ranking, Ranking all) {
        CheckedCase problem = ranking.problem();
        String stem = stem(problem) + "-";
        Map<String, Figure> figures = Plots.of(ranking, cell -> study.entrants().indexOf(study.entrant(cell)));
        Predicate<String> isProgress = name -> name.endsWith("-passes") || name.endsWith("-seconds");
        page.element("h2", problem.name());
        page.element(
                "p", problem.source().summary() + ". " + ranking.yardstick().basis());
        page.figures(draw(stem, figures, isProgress));
        if (!problem.network()) {
            page.element(
                    "p",
                    Text.format(
                            "Distances below %.0e are drawn at that value.",
                            ranking.yardstick().floor()));
        }
        page.element("h3", "Passes and seconds to " + ranking.yardstick().goal());
        page.table(ranking.table());
        study.tuning(ranking).forEach(line -> page.element("p", line));
        page.figures(draw(stem, StudyPlots.againstKeys(findings.grid(), all), name -> true));
        page.figures(draw(stem, StudyPlots.againstPenalties(study, ranking), name -> true));
        if (all.runs().size() > ranking.runs().size()) {
            page.foldingTable("All settings", all.table(), false);
        }
        page.element("h3", "Batches and steps");
        page.element(
                "p",
                "Solvers that step on a few rows at a time, such as sgd and svrg, count a whole round of steps as one iteration.");
        page.figures(draw(stem, figures, isProgress.negate()));
        control(stem, ranking.best());
        page.foldingTable("Each run, and why it stopped", runs(all), all.runs().size() <= MOST_RUNS_UNFOLDED);
    }

    private void control(String stem, Ranking best) {
        List<Outcome> searches = best.runs().stream()
                .filter(run -> run.cell().repeat() == 0 && !run.steps().isEmpty())
                .toList();
        if (!searches.isEmpty()) {
            page.element("h3", "The variance control");
            page.element(
                    "p",
                    "The first iterations of each search, with its best settings and first seed. Markers give each step's outcome,"
                            + " and what set each batch: the accuracy condition, the variance condition, its minimum, a cap, or all rows.");
            page.stacks(searches.stream()
                    .map(run -> draw(stem + run.cell().method() + "-", ControlPlots.of(run), name -> true))
                    .toList());
        }
    }

    /** Saves the wanted figures, and returns them under the names of their files. */
    private Map<String, String> draw(String prefix, Map<String, Figure> figures, Predicate<String> wanted) {
        Map<String, String> svgs = new LinkedHashMap<>();
        try {
            for (String name : figures.keySet().stream().filter(wanted).toList()) {
                String stem = (prefix + name).replaceAll("[^\\w-]", "-");
                svgs.put(
                        stem + ".svg", Objects.requireNonNull(figures.get(name)).svg("figure-" + stem));
            }
        } catch (UncheckedIOException noFonts) {
            LoggerFactory.getLogger(ReportFiles.class).warn("{}", noFonts.getMessage());
            page.element("p", String.valueOf(noFonts.getMessage()));
        }
        svgs.forEach(this::save);
        return svgs;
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
        saved.add(name);
        SafeFiles.write(folder.resolve(name), out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }
}
