package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Assessment;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Tuner;
import dev.surestep.models.Tuning;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Pick the penalty by cross-validation, and refit on all rows.",
        footer = {
            "%nBudgets apply to each fit. Examples:",
            "  surestep tune data/breast-cancer.svm --metric auc -o cancer.model",
            "  surestep tune data/diabetes.svm --loss squared --penalty l1 --figure path.svg"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class TuneCommand implements Runnable {
    @Parameters(arity = "1..*", paramLabel = "DATA", description = "The rows to train on: " + InputOptions.DATA)
    private List<String> names;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "MODEL",
            order = 1,
            description = "Save the refitted model here.")
    private @Nullable Path modelFile;

    @Option(names = "--figure", paramLabel = "SVG", order = 20, description = "Draw the scores along the path.")
    private @Nullable Path figureFile;

    @Option(
            names = "--predictions",
            paramLabel = "OUT",
            order = 21,
            description = "Write the out-of-fold predictions at the best strength, as CSV or Parquet.")
    private @Nullable Path predictionFile;

    @Option(
            names = "--keep",
            paramLabel = "COLUMN",
            split = ",",
            order = 22,
            description = "Columns to repeat beside those predictions.")
    private String[] kept = {};

    @Mixin
    private TestOptions tests;

    @Mixin
    private DecisionOptions decision;

    @Mixin
    private SearchOptions searchOptions;

    @Mixin
    private ProblemOptions problem;

    @Mixin
    private SolverOptions solverOptions;

    @Mixin
    private RunOptions run;

    @Mixin
    private TrainingInputOptions input;

    @Mixin
    private Output output;

    @Override
    public void run() {
        Solver solver = run.configure(solverOptions.solver());
        decision.apply(problem.check());
        OutputPaths.check(InputOptions.paths(names, tests.file), modelFile, figureFile, predictionFile);
        tests.check(names);
        if (kept.length > 0 && predictionFile == null) {
            throw new BadInputException("--keep names columns for the out-of-fold predictions; add --predictions OUT");
        }
        Tuner<?> miniature = Tuner.of(problem.miniature()
                .withSolver(solverOptions.solver().withMaxPasses(20))
                .withThreads(1));
        try (Rehearsal rehearsal =
                new Rehearsal(rows -> searchOptions.miniature(miniature).fit(rows), run.threads)) {
            tune(solver, rehearsal);
        }
    }

    private void tune(Solver solver, Rehearsal rehearsal) {
        TrainingInputOptions.Read read = tests.holdOut(input.read(names, run.threads, kept), solver.seed());
        Dataset data = read.data();
        rehearsal.stop();

        Tuner<?> tuner = searchOptions.tuner(
                decision.apply(problem.trainer(data)).withThreads(run.threads).withSolver(solver));
        long searchBegun = System.nanoTime();
        Tuning<?> result;
        try (StatusBar bar = new StatusBar("tuning")) {
            result = tuner.withListener(share -> bar.show(share, () -> "fitting the folds"))
                    .fit(data);
        }
        double searchSeconds = (System.nanoTime() - searchBegun) / 1e9;
        Model model = result.model();
        // Until here Ctrl-C just ends the command, since half a search picks nothing.
        Runnable unguard = Interruption.guard();
        try {
            UncheckedIOException unsaved = save(model);
            Assessment test = tests.assess(model, input, unsaved == null ? modelFile : null);
            if (output.json) {
                Map<String, Object> keys = Results.ofTraining(read, model);
                keys.put("tune_seconds", searchSeconds);
                if (test != null) {
                    keys.put("test", Results.of(test));
                }
                printJson(result, keys);
            } else {
                print(result, model, data);
                Summary.printEnd(output, test, unsaved != null ? "nothing" : Summary.saved(modelFile));
            }
            warn(result);
            if (unsaved != null) {
                throw unsaved;
            }
            if (figureFile != null) {
                result.saveFigure(figureFile);
            }
            if (predictionFile != null) {
                result.crossValidate().savePredictions(predictionFile);
            }
        } finally {
            unguard.run();
        }
    }

    private void print(Tuning<?> result, Model model, Dataset data) {
        double ratio = searchOptions.ratio();
        String strength = ratio == 0 ? "l2" : ratio == 1 ? "l1" : "l1 + l2";
        List<List<String>> table = new ArrayList<>();
        table.add(List.of(strength, result.metric().toString(), "s.e.", "nonzeros", "passes", "gap", ""));
        for (PathLine point : PathLine.of(result)) {
            String mark = point.score().equals(result.best())
                    ? "<- best"
                    : point.score().equals(result.withinOneError()) ? "<- strongest within 1 s.e." : "";
            table.add(List.of(
                    Text.format("%.3e", point.score().strength()),
                    Text.format("%.5g", point.score().mean()),
                    Text.format("%.2g", point.score().standardError()),
                    Text.format("%,.0f", point.nonzeros()),
                    Text.format("%,.1f", point.passes()),
                    point.relativeGap().isPresent()
                            ? Text.format("%.0e", point.relativeGap().getAsDouble())
                            : "-",
                    (point.stop().isSuccess() ? "" : point.stop() + " ") + mark));
        }
        output.out().println(Text.table(table, true));
        output.out().println();
        output.line("data", data.toString());
        ColumnLines.print(output, data.columns());
        output.line("best", result.toString());
        Summary.print(output, model);
    }

    /** Returns what kept the model from its file, which must not cost the table too. */
    private @Nullable UncheckedIOException save(Model model) {
        try {
            if (modelFile != null) {
                OutputPaths.saveOrRescue(model, modelFile);
            }
            return null;
        } catch (UncheckedIOException fault) {
            return fault;
        }
    }

    private void printJson(Tuning<?> result, Map<String, Object> keys) {
        List<PathLine> path = PathLine.of(result);
        keys.put("metric", result.metric());
        keys.put("folds", result.best().reports().size());
        keys.put("best", keys(path.get(result.path().indexOf(result.best()))));
        keys.put("path", path.stream().map(this::keys).toList());
        output.json(keys);
    }

    private Map<String, Object> keys(PathLine point) {
        double ratio = searchOptions.ratio();
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("strength", point.score().strength());
        if (ratio < 1) {
            keys.put("l2", point.score().strength() * (1 - ratio));
        }
        if (ratio > 0) {
            keys.put("l1", point.score().strength() * ratio);
        }
        keys.put("score", point.score().mean());
        keys.put("standard_error", point.score().standardError());
        keys.put("nonzeros", point.nonzeros());
        keys.put("passes", point.passes());
        keys.put("relative_gap", point.relativeGap());
        keys.put("stop", point.stop());
        return keys;
    }

    private void warn(Tuning<?> result) {
        List<Tuning.Score> path = result.path();
        long cut = PathLine.of(result).stream()
                .filter(point -> !point.stop().isSuccess())
                .count();
        if (cut > 0) {
            output.warn("at " + cut + " of " + path.size()
                    + " strengths a fit ended short, so their scores are approximate");
        }
        if (!result.model().report().stop().isSuccess()) {
            output.warn("the refit ended short: " + result.model().report().reason());
        }
        Tuning.Score best = result.best();
        // On a level end of the path, a weaker penalty would gain nothing.
        if (path.size() > 2
                && best.equals(path.get(path.size() - 1))
                && Math.abs(best.mean() - path.get(path.size() - 2).mean()) > best.standardError() / 100) {
            output.warn("the weakest penalty scored best; --strengths can try weaker ones");
        }
    }
}
