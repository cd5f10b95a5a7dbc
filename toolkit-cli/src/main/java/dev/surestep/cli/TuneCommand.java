package dev.surestep.cli;

import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Dataset;
import dev.surestep.models.Internals;
import dev.surestep.models.Model;
import dev.surestep.models.internal.experiment.Ranking;
import dev.surestep.models.internal.tuning.CrossValidation;
import dev.surestep.models.internal.tuning.PathPoint;
import dev.surestep.models.internal.tuning.Search;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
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
    @Parameters(
            paramLabel = "FILE",
            description = "A table (CSV, TSV, ARFF) or LIBSVM data, compressed or not; - for standard input.")
    private Path file;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "MODEL",
            order = 1,
            description = "Save the refitted model here.")
    private @Nullable Path modelFile;

    @Option(names = "--figure", paramLabel = "SVG", order = 2, description = "Draw the scores along the path.")
    private @Nullable Path figureFile;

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
        problem.check();
        OutputPaths.check(Collections.singletonList(file), modelFile, figureFile);
        long begun = System.nanoTime();
        Dataset data = input.read(file, run.threads);
        double readSeconds = (System.nanoTime() - begun) / 1e9;
        Search search = searchOptions.search(
                problem.trainer(data).withThreads(run.threads).withSolver(solver));
        CrossValidation result;
        try (StatusBar bar = new StatusBar("tuning")) {
            result = CrossValidation.run(
                    search,
                    Internals.table(data),
                    share -> bar.show(
                            share,
                            () -> Text.format(
                                    "fold %d of %d", (int) (share * search.folds() + 1e-9) + 1, search.folds())));
        }
        Model model = Internals.model(result.model());
        // Until here Ctrl-C just ends the command, since half a search picks nothing.
        Runnable unguard = Interruption.guard();
        try {
            if (modelFile != null) {
                model.save(modelFile);
            }
            if (output.json) {
                printJson(result, Results.ofTraining(data.rows(), data.features(), readSeconds, model.report()));
            } else {
                print(result, model, data);
            }
            warn(result);
            if (figureFile != null) {
                result.saveFigure(figureFile);
            }
        } finally {
            unguard.run();
        }
    }

    private void print(CrossValidation result, Model model, Dataset data) {
        Search search = result.search();
        List<List<String>> table = new ArrayList<>();
        table.add(List.of(search.strengthName(), search.metric().toString(), "s.e.", "nonzeros", "passes", "gap", ""));
        for (PathPoint point : result.path()) {
            String mark = point.equals(result.best())
                    ? "<- best"
                    : point.equals(result.withinOneError()) ? "<- strongest within 1 s.e." : "";
            table.add(List.of(
                    Text.format("%.3e", point.strength()),
                    Text.format("%.5g", point.score()),
                    Text.format("%.2g", point.standardError()),
                    Text.format("%,.0f", point.nonzeros()),
                    Text.format("%,.1f", point.passes()),
                    Ranking.spell("%.0e", point.relativeGap().orElse(Double.NaN)),
                    (point.stop().isSuccess() ? "" : point.stop() + " ") + mark));
        }
        output.out().println(Text.table(table, true));
        output.out().println();
        output.line("data", data.toString());
        output.line("best", result.toString());
        Summary.print(output, model);
        output.line("saved", modelFile == null ? "nothing; add -o MODEL to keep the model" : modelFile.toString());
    }

    private void printJson(CrossValidation result, Map<String, Object> keys) {
        keys.put("metric", result.search().metric());
        keys.put("folds", result.search().folds());
        keys.put("best", keys(result.search(), result.best()));
        keys.put(
                "path",
                result.path().stream()
                        .map(point -> keys(result.search(), point))
                        .toList());
        output.json(keys);
    }

    private static Map<String, Object> keys(Search search, PathPoint point) {
        Map<String, Object> keys = new LinkedHashMap<>();
        keys.put("strength", point.strength());
        if (search.l1Ratio() < 1) {
            keys.put("l2", point.strength() * (1 - search.l1Ratio()));
        }
        if (search.l1Ratio() > 0) {
            keys.put("l1", point.strength() * search.l1Ratio());
        }
        keys.put("score", point.score());
        keys.put("standard_error", point.standardError());
        keys.put("nonzeros", point.nonzeros());
        keys.put("passes", point.passes());
        keys.put("relative_gap", point.relativeGap());
        keys.put("stop", point.stop());
        return keys;
    }

    private void warn(CrossValidation result) {
        List<PathPoint> path = result.path();
        long cut = path.stream().filter(point -> !point.stop().isSuccess()).count();
        if (cut > 0) {
            output.warn("at " + cut + " of " + path.size()
                    + " strengths a fit ended short, so their scores are approximate");
        }
        if (!result.model().report().stop().isSuccess()) {
            output.warn("the refit ended short: " + result.model().report().reason());
        }
        PathPoint best = result.best();
        // On a level end of the path, a weaker penalty would gain nothing.
        if (path.size() > 2
                && best.equals(path.get(path.size() - 1))
                && Math.abs(best.score() - path.get(path.size() - 2).score()) > best.standardError() / 100) {
            output.warn("the weakest penalty scored best; --strengths can try weaker ones");
        }
    }
}
