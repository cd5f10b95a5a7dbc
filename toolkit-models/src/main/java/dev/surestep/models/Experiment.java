package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.models.internal.experiment.Case;
import dev.surestep.models.internal.experiment.Findings;
import dev.surestep.models.internal.experiment.Grid;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Runner;
import dev.surestep.models.internal.report.ReportFiles;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs solvers side by side over problems and seeds. An experiment is immutable: each {@code with} method returns a new
 * one.
 *
 * <pre>{@code
 * Experiment.of(Solver.auto(), Solver.named("svrg")).withProblem("a9a", Trainer.logistic(), data).withRepeats(3).run(Path.of("out"));
 * }</pre>
 *
 * <p>A run that throws is reported and does not end the others. Interrupting the thread ends the experiment with the
 * runs that are finished.
 */
public final class Experiment {
    private final List<Solver> solvers;
    private final List<Case> cases;
    private final int repeats;

    /** One solver on one problem with one seed. */
    public static final class Run {
        private final String problem;
        private final String solver;
        private final long seed;
        private final @Nullable Report report;
        private final @Nullable Evaluation test;
        private final String reason;

        private Run(Outcome outcome) {
            problem = outcome.cell().problem().name();
            solver = outcome.cell().label();
            seed = outcome.cell().seed();
            report = outcome.report();
            test = outcome.test();
            reason = outcome.reason();
        }

        /** Returns the problem's name. */
        public String problem() {
            return problem;
        }

        /** Returns the solver's name, followed by the settings that tell it from the others. */
        public String solver() {
            return solver;
        }

        /** Returns the seed. */
        public long seed() {
            return seed;
        }

        /** Returns how the run ended, or nothing if it failed; {@link #toString} then gives the cause. */
        public Optional<Report> report() {
            return Optional.ofNullable(report);
        }

        /** Returns how the model did on the problem's test rows, if it has any. */
        public Optional<Evaluation> test() {
            return Optional.ofNullable(test);
        }

        @Override
        public String toString() {
            return problem + ", " + solver + ", seed " + seed + ": "
                    + (report == null ? "failed: " + reason : report.toString());
        }
    }

    private Experiment(List<Solver> solvers, List<Case> cases, int repeats) {
        this.solvers = solvers;
        this.cases = cases;
        this.repeats = repeats;
    }

    /** Returns an experiment with these solvers, each with its own settings, budgets and first seed. */
    public static Experiment of(Solver... solvers) {
        return new Experiment(List.of(solvers), List.of(), 1);
    }

    /** Adds a problem. The experiment's solvers take the place of the trainer's. */
    public Experiment withProblem(String name, Trainer<?> trainer, Dataset data) {
        return with(new Case(name, trainer.recipe, data.table, null));
    }

    /** Adds a problem with test rows, on which each model is evaluated, and a network also along its run. */
    public Experiment withProblem(String name, Trainer<?> trainer, Dataset data, Dataset test) {
        return with(new Case(name, trainer.recipe, data.table, model -> test.table));
    }

    /** Sets how often each solver runs on each problem, with seeds that count up from its own. The default is 1. */
    public Experiment withRepeats(int repeats) {
        return new Experiment(solvers, cases, Grid.checkRepeats(repeats));
    }

    /**
     * Does the runs without tracing or saving them, and returns them by problem, solver and seed.
     *
     * @throws BadInputException before the first run, if a solver cannot take a problem
     */
    public List<Run> run() {
        return runs(findings(null));
    }

    /**
     * Like {@link #run()}, but saves each run in a folder as it ends, skips those that are already there, and then writes
     * {@code report.html} with its figures and CSV tables.
     *
     * @throws BadInputException before the first run, also if the folder holds anything but this experiment
     * @throws UncheckedIOException if a file cannot be written
     */
    public List<Run> run(Path folder) {
        Findings findings = findings(folder);
        ReportFiles.write(folder, findings, findings.rankings(null), null);
        return runs(findings);
    }

    private Findings findings(@Nullable Path folder) {
        return new Runner(new Grid(cases, solvers, repeats), folder, false, Runner.Watcher.NONE).run();
    }

    private static List<Run> runs(Findings findings) {
        return findings.outcomes().stream().map(Run::new).toList();
    }

    private Experiment with(Case added) {
        if (added.name().isBlank()) {
            throw new BadInputException("a problem needs a name");
        }
        return new Experiment(
                solvers, Stream.concat(cases.stream(), Stream.of(added)).toList(), repeats);
    }
}
