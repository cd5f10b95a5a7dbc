package dev.surestep.cli;

import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.Trace;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Assessment;
import dev.surestep.models.Dataset;
import dev.surestep.models.Model;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Train a model, and prove how close it is to the optimum.",
        footer = {
            "%nExamples:",
            "  surestep train data/penguins.csv --label species --holdout 0.2",
            "  surestep train data/breast-cancer.svm -o cancer.model",
            "  surestep train data/diabetes.svm --loss squared --l1 1",
            "  surestep train data/digits.svm --solver line-search --max-passes 50 --audit"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class TrainCommand implements Runnable {
    @Parameters(arity = "1..*", paramLabel = "DATA", description = "The rows to train on: " + InputOptions.DATA)
    private List<String> names;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "MODEL",
            order = 1,
            description = "Save the model here. Without it no model is written.")
    private @Nullable Path modelFile;

    @Option(
            names = "--standard-errors",
            order = 150,
            description = "Work out standard errors, tests and intervals, and keep them in the model. Needs --l2 0.")
    private boolean standardErrors;

    @Option(
            names = "--reference",
            paramLabel = "COLUMN=LEVEL,..",
            order = 151,
            description = "The level that a category's others are measured against. Default: the first.")
    private @Nullable String references;

    @Option(
            names = "--trace",
            paramLabel = "CSV",
            order = 400,
            description = "Write the objective, step and batch sizes along the run.")
    private @Nullable Path traceFile;

    @Option(
            names = "--audit",
            order = 401,
            description = "Measure how often an adaptive solver's accuracy conditions held.")
    private boolean audit;

    @Option(
            names = "--checkpoint",
            paramLabel = "FILE",
            order = 402,
            description = "Save the run every few seconds; the same command resumes it.")
    private @Nullable Path checkpointFile;

    @Option(names = "--warm-start", paramLabel = "MODEL", order = 403, description = "Start from an earlier model.")
    private @Nullable Path earlierFile;

    @Mixin
    private TestOptions tests;

    @Mixin
    private ProblemOptions problem;

    @Mixin
    private DecisionOptions decision;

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
        Trace trace = new Trace();
        Solver solver = solver(trace);
        Model earlier = earlierFile == null ? null : Model.load(earlierFile);
        decision.apply(problem.check());
        checkPaths();
        Solver brief = solverOptions.solver().withMaxPasses(20);
        try (Rehearsal rehearsal =
                new Rehearsal(problem.miniature().withSolver(brief).withThreads(1)::fit, run.threads)) {
            train(solver, trace, earlier, rehearsal);
        }
    }

    private void train(Solver solver, Trace trace, @Nullable Model earlier, Rehearsal rehearsal) {
        TrainingInputOptions.Read read = tests.holdOut(input.read(names, run.threads), solver.seed());
        rehearsal.stop();

        Runnable unguard = Interruption.guard();
        try {
            Model model = fit(earlier, solver, read.data());
            if (modelFile != null) {
                OutputPaths.saveOrRescue(model, modelFile);
            }
            if (traceFile != null) {
                trace.save(traceFile);
            }
            boolean interrupted = Thread.interrupted();
            print(read, model, interrupted ? null : tests.assess(model, input, modelFile));
        } finally {
            unguard.run();
        }
    }

    private Solver solver(Trace trace) {
        Solver solver = run.configure(solverOptions.solver());
        solver = audit ? solver.withAudit() : solver;
        solver = checkpointFile == null ? solver : solver.withCheckpoint(checkpointFile);
        return traceFile == null ? solver : solver.withListener(trace);
    }

    private void checkPaths() {
        OutputPaths.check(InputOptions.paths(names, tests.file), modelFile, traceFile, checkpointFile);
        // Only the new model may replace the one that it starts from.
        OutputPaths.check(Arrays.asList(earlierFile), traceFile, checkpointFile);
        tests.check(names);
    }

    private Model fit(@Nullable Model earlier, Solver solver, Dataset data) {
        Trainer<?> trainer = decision.apply(problem.trainer(data)).withThreads(run.threads);
        for (Map.Entry<String, String> level :
                Pairs.of("--reference", "COLUMN=LEVEL", references).entrySet()) {
            trainer = trainer.withReferenceLevel(level.getKey(), level.getValue());
        }
        trainer = standardErrors ? trainer.withStandardErrors() : trainer;
        trainer = earlier == null ? trainer : trainer.withWarmStart(earlier);
        try (StatusBar bar = new StatusBar("training")) {
            return trainer.withPreparationListener(share -> bar.show(share, () -> "choosing the terms"))
                    .withSolver(StatusBar.isShown() ? solver.withListener(new TrainingBar(bar, solver)) : solver)
                    .fit(data);
        }
    }

    private void print(TrainingInputOptions.Read read, Model model, @Nullable Assessment test) {
        Dataset data = read.data();
        Report report = model.report();
        if (output.json) {
            Map<String, Object> keys = Results.ofTraining(read, model);

            if (test != null) {
                keys.put("test", Results.of(test));
            }
            output.json(keys);
        } else {
            output.line("data", Text.format("%s, read in %.2f s", data, read.seconds()));
            ColumnLines.print(output, data.columns());
            Summary.print(output, model);
            Summary.printEnd(output, test, Summary.saved(modelFile));
            model.coefficientTable().ifPresent(table -> output.out().println(System.lineSeparator() + table));
        }
        if (report.stop() == Stop.INTERRUPTED) {
            output.warn("interrupted; "
                    + (modelFile == null
                            ? "without -o no model is saved"
                            : "the best model so far is saved in " + modelFile)
                    + (checkpointFile == null ? "" : ", and the same command resumes from " + checkpointFile));
        } else if (!report.stop().isSuccess()) {
            output.warn("the run ended short: " + report.reason());
        }
    }
}
