package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Dataset;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.experiment.Case;
import dev.surestep.models.internal.experiment.Cell;
import dev.surestep.models.internal.experiment.Findings;
import dev.surestep.models.internal.experiment.Grid;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.experiment.Runner;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.report.ReportFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "compare",
        description = "Run solvers side by side over files, settings and seeds, and draw a report.",
        footer = {
            "%nExamples:",
            "  surestep compare data/digits.svm --solvers auto,svrg,sgd --repeat 3 --max-passes 100 -o out",
            "  surestep compare data/digits.svm --solvers line-search --set sampling=strict,paired",
            "  surestep compare --experiment study.txt"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class CompareCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", arity = "0..*", description = "LIBSVM or CSV data; each file is read once.")
    private List<Path> files = List.of();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FOLDER",
            order = 1,
            description = "Save the runs, figures and report.html here; the same command resumes.")
    private @Nullable Path folder;

    @Option(
            names = "--test",
            paramLabel = "FILE",
            order = 2,
            description = "Test rows; give it once for each FILE, in order.")
    private List<Path> testFiles = List.of();

    @Option(
            names = "--experiment",
            paramLabel = "FILE",
            order = 3,
            description = "Take flags from a file of 'name = value' lines.")
    private @Nullable Path experimentFile;

    @Option(
            names = "--target",
            paramLabel = "X",
            order = 4,
            description =
                    "Rank by the work to this distance from the optimum (default: 1e-4), or to this accuracy or RMSE of a network.")
    private @Nullable Double target;

    @Mixin
    private ProblemOptions problem;

    @Mixin
    private GridOptions grid;

    @Mixin
    private RunOptions run;

    @Mixin
    private TrainingInputOptions input;

    @Mixin
    private Output output;

    @Spec
    private CommandSpec spec;

    private final Map<String, Double> readSeconds = new HashMap<>();

    @Override
    public Integer call() {
        if (experimentFile == null) {
            return compare(ExperimentFile.arguments(spec));
        }
        List<String> arguments =
                ExperimentFile.merge(experimentFile, spec, () -> new CommandLine(new CompareCommand()));
        CompareCommand merged = new CompareCommand();
        new CommandLine(merged)
                .setExpandAtFiles(false)
                .setOut(output.out())
                .setErr(output.err())
                .parseArgs(arguments.toArray(String[]::new));
        return merged.compare(arguments);
    }

    private int compare(List<String> arguments) {
        List<Solver> solvers = grid.solvers(run);
        grid.trainers(problem.check());
        check();
        Grid checked = new Grid(cases(), solvers, grid.repeats());
        Runnable unguard = Interruption.guard();
        try {
            Findings findings;
            try (ExperimentBar bar = new ExperimentBar(output.err(), folder)) {
                findings = new Runner(checked, folder, !output.json, bar).run();
            }
            Thread.interrupted();
            List<Ranking> rankings = folder == null && output.json ? List.of() : findings.rankings(target);
            print(findings, rankings);
            if (folder != null) {
                ReportFiles.write(folder, findings, rankings, "surestep compare " + ExperimentFile.quoted(arguments));
            }
            return conclude(findings);
        } finally {
            unguard.run();
        }
    }

    private void check() {
        if (files.isEmpty()) {
            throw new BadInputException("compare needs a data FILE, or an --experiment that names one");
        }
        if (!testFiles.isEmpty() && testFiles.size() != files.size()) {
            throw new BadInputException("give --test once for each of the " + files.size() + " files, or not at all");
        }
        if (Stream.concat(files.stream(), testFiles.stream())
                        .filter(InputOptions::isStandardInput)
                        .count()
                > 1) {
            throw new BadInputException("standard input can hold only one of the files");
        }
        if (target != null) {
            Checks.positive("--target", target);
        }
    }

    private List<Case> cases() {
        List<Case> cases = new ArrayList<>();
        boolean shortNames = files.stream().map(Path::getFileName).distinct().count() == files.size();
        for (int i = 0; i < files.size(); i++) {
            Path file = files.get(i);
            long begun = System.nanoTime();
            Dataset data = input.read(file, run.threads);
            Table table = Internals.table(data);
            double seconds = (System.nanoTime() - begun) / 1e9;
            String name = InputOptions.isStandardInput(file)
                    ? table.source()
                    : String.valueOf(shortNames ? file.getFileName() : file);
            Function<ModelData, Table> test = testFiles.isEmpty() ? null : readOnce(testFiles.get(i));
            grid.trainers(problem.trainer(data).withThreads(run.threads)).forEach((suffix, trainer) -> {
                cases.add(new Case(name + suffix, Internals.recipe(trainer), table, test));
                readSeconds.put(name + suffix, seconds);
            });
        }
        return cases;
    }

    private Function<ModelData, Table> readOnce(Path testFile) {
        Map<Path, Table> read = new HashMap<>();
        return model ->
                read.computeIfAbsent(testFile, file -> Internals.table(input.readFor(Internals.model(model), file)));
    }

    private void print(Findings findings, List<Ranking> rankings) {
        if (output.json) {
            output.json(
                    Map.of("runs", findings.outcomes().stream().map(this::keys).toList()));
            return;
        }
        for (Ranking ranking : rankings) {
            output.out()
                    .println(ranking.problem().name() + ": passes and seconds to "
                            + ranking.yardstick().goal()
                            + (grid.repeats() > 1 ? ", median over the seeds" : "") + "\n");
            output.out().println(Text.table(ranking.table(), true));
            output.out().println("\n" + ranking.yardstick().basis() + "\n");
        }
        output.out().flush();
    }

    private Map<String, Object> keys(Outcome outcome) {
        Cell cell = outcome.cell();
        Table data = cell.problem().source().train();
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("problem", cell.problem().name());
        keys.put("label", cell.label());
        keys.put("seed", cell.seed());
        // A failed run keeps every key, with null for each figure that it lacks.
        Report report = outcome.report() != null
                ? outcome.report()
                : new Report(
                        cell.solver().name(),
                        Stop.INTERRUPTED,
                        outcome.reason(),
                        Double.NaN,
                        OptionalDouble.empty(),
                        Double.NaN,
                        0,
                        Double.NaN,
                        Optional.empty());
        keys.putAll(Results.ofTraining(
                data.rows(),
                data.schema().features(),
                readSeconds.getOrDefault(cell.problem().name(), Double.NaN),
                report));
        keys.put("stop", outcome.stop());
        if (outcome.test() != null) {
            keys.put("test", Results.of(outcome.test()));
        }
        return keys;
    }

    private int conclude(Findings findings) {
        if (!output.json) {
            output.line(
                    "report",
                    folder == null
                            ? "none; add -o FOLDER for figures and tables"
                            : folder.resolve(ReportFiles.PAGE).toString());
        }
        long failed = findings.outcomes().stream()
                .filter(outcome -> outcome.report() == null)
                .count();
        long cut = findings.outcomes().stream()
                .filter(outcome ->
                        outcome.report() != null && !outcome.report().stop().isSuccess())
                .count();
        if (findings.outcomes().size() < findings.planned()) {
            output.warn(Text.format(
                    "interrupted after %d of %d runs; %s",
                    findings.outcomes().size(),
                    findings.planned(),
                    folder == null ? "without -o they are not saved" : "the same command resumes"));
        } else if (cut > 0) {
            output.warn(cut + " of " + findings.planned() + " runs ended short of their stopping test");
        }
        if (failed > 0) {
            output.err()
                    .println("error: " + failed + " of " + findings.planned() + " runs failed"
                            + (folder == null ? "" : "; the same command tries them again"));
        }
        return failed > 0 ? 1 : 0;
    }
}
