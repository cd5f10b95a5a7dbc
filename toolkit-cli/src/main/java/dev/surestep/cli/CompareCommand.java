package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Comparison;
import dev.surestep.models.Dataset;
import dev.surestep.models.Experiment;
import dev.surestep.models.Model;
import dev.surestep.models.ReadOptions;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
            "  surestep compare data/digits.svm --solvers line-search,sgd --set sgd.step-scale=0.1,1,10 --best",
            "  surestep compare --experiment studies/bundled.txt"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class CompareCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", arity = "0..*", description = "LIBSVM or CSV data; each file is read once.")
    private List<String> files = List.of();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FOLDER",
            order = 1,
            description = "Save the runs, figures and report.html here; a later command runs only what is new.")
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

    @Option(
            names = "--best",
            order = 5,
            description = "Rank and draw only each solver's best settings on each problem.")
    private boolean best;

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

    /** The data of each problem, by its name. */
    private final Map<String, TrainingInputOptions.Read> inputs = new HashMap<>();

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
        Experiment experiment = Experiment.of(solvers.toArray(Solver[]::new))
                .withRepeats(grid.repeats())
                .withCommand("surestep compare " + ExperimentFile.quoted(arguments));
        experiment = best ? experiment.withBestSettings() : experiment;
        experiment = withProblems(target == null ? experiment : experiment.withTarget(target));
        Runnable unguard = Interruption.guard();
        try {
            List<Experiment.Run> runs = runAndPrint(experiment);
            return conclude(runs, inputs.size() * solvers.size() * grid.repeats());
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
        if (Stream.concat(files.stream(), testFiles.stream().map(Path::toString))
                        .filter("-"::equals)
                        .count()
                > 1) {
            throw new BadInputException("standard input can hold only one of the files");
        }
    }

    private Experiment withProblems(Experiment empty) {
        Experiment experiment = empty;
        boolean shortNames =
                files.stream().map(file -> name(file, true)).distinct().count() == files.size();
        for (int i = 0; i < files.size(); i++) {
            TrainingInputOptions.Read read = input.read(List.of(files.get(i)), run.threads);
            Dataset data = read.data();
            String base = name(files.get(i), shortNames);
            Function<Model, Dataset> test = testFiles.isEmpty() ? null : readOnce(testFiles.get(i));
            Map<String, Trainer<?>> trainers =
                    grid.trainers(problem.trainer(data).withThreads(run.threads));
            for (Map.Entry<String, Trainer<?>> trainer : trainers.entrySet()) {
                String name = base + trainer.getKey();
                inputs.put(name, read);
                experiment = test == null
                        ? experiment.withProblem(name, trainer.getValue(), data)
                        : experiment.withProblem(name, trainer.getValue(), data, test);
            }
        }
        return experiment;
    }

    private static String name(String data, boolean isShort) {
        if (data.startsWith("jdbc:")) {
            return Text.withoutPasswords(data).replaceFirst("(?s)[?;].*", "");
        }
        return data.equals("-")
                ? "standard input"
                : String.valueOf(isShort ? Path.of(data).getFileName() : Path.of(data));
    }

    private Function<Model, Dataset> readOnce(Path testFile) {
        Map<Path, Dataset> read = new HashMap<>();
        return model -> read.computeIfAbsent(
                testFile,
                file -> input.read(List.of(file.toString()), ReadOptions.forModel(model))
                        .labelled());
    }

    private List<Experiment.Run> runAndPrint(Experiment experiment) {
        Comparison comparison = null;
        List<Experiment.Run> runs;
        try (ExperimentBar bar = new ExperimentBar(output.err(), folder)) {
            Experiment watched = experiment.withListener(bar);
            if (output.json && folder == null && !best && target == null) {
                runs = watched.run();
            } else {
                comparison = folder == null ? watched.compare() : watched.compare(folder);
                runs = comparison.runs();
            }
        }
        Thread.interrupted();
        if (output.json) {
            output.json(keys(runs, comparison));
        } else {
            output.out().println(comparison);
            output.out().flush();
        }
        return runs;
    }

    private Map<String, Object> keys(List<Experiment.Run> runs, @Nullable Comparison comparison) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("runs", runs.stream().map(this::keys).toList());
        keys.put("reused", comparison == null ? 0 : comparison.reused());
        if (comparison != null && best) {
            keys.put(
                    "best",
                    comparison.best().stream()
                            .map(winner -> Json.object(
                                    "problem",
                                    winner.problem(),
                                    "solver",
                                    winner.solver(),
                                    "settings",
                                    winner.settings(),
                                    "at_edge",
                                    winner.isAtEdge(),
                                    "search_passes",
                                    winner.searchPasses()))
                            .toList());
        }
        if (comparison != null) {
            keys.put(
                    "summary",
                    comparison.summary().stream()
                            .map(standing -> Json.object(
                                    "solver",
                                    standing.solver(),
                                    "solved",
                                    standing.solved(),
                                    "passes_ratio",
                                    standing.passesRatio(),
                                    "seconds_ratio",
                                    standing.secondsRatio()))
                            .toList());
        }
        return keys;
    }

    private Map<String, Object> keys(Experiment.Run one) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("problem", one.problem());
        keys.put("label", one.solver());
        keys.put("seed", one.seed());
        // A failed run keeps every key, with null for each figure that it lacks.
        Report report = one.report()
                .orElseGet(() -> new Report(
                        one.solver().split(" ", 2)[0],
                        Stop.INTERRUPTED,
                        one.reason(),
                        Double.NaN,
                        OptionalDouble.empty(),
                        Double.NaN,
                        0,
                        Double.NaN,
                        Optional.empty()));
        TrainingInputOptions.Read read = Objects.requireNonNull(inputs.get(one.problem()));
        keys.putAll(Results.ofTraining(read, report));
        keys.put("stop", one.report().isEmpty() ? "failed" : report.stop());
        one.test().ifPresent(test -> keys.put("test", Results.of(test)));
        return keys;
    }

    private int conclude(List<Experiment.Run> runs, int planned) {
        if (!output.json) {
            output.line(
                    "report",
                    folder == null
                            ? "none; add -o FOLDER for figures and tables"
                            : folder.resolve("report.html").toString());
        }
        long failed = runs.stream().filter(one -> one.report().isEmpty()).count();
        long cut = runs.stream()
                .flatMap(one -> one.report().stream())
                .filter(report -> !report.stop().isSuccess())
                .count();
        if (runs.size() < planned) {
            output.warn(Text.format(
                    "interrupted after %d of %d runs; %s",
                    runs.size(),
                    planned,
                    folder == null ? "without -o they are not saved" : "the same command resumes"));
        } else if (cut > 0) {
            output.warn(cut + " of " + planned + " runs ended short of their stopping test");
        }
        if (failed > 0) {
            output.err()
                    .println("error: " + failed + " of " + planned + " runs failed"
                            + (folder == null ? "" : "; the same command tries them again"));
        }
        return failed > 0 ? 1 : 0;
    }
}
