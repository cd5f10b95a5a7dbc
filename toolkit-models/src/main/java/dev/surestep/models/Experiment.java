package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Objective;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.experiment.Case;
import dev.surestep.models.internal.experiment.Findings;
import dev.surestep.models.internal.experiment.Grid;
import dev.surestep.models.internal.experiment.ObjectiveCase;
import dev.surestep.models.internal.experiment.Outcome;
import dev.surestep.models.internal.experiment.Runner;
import dev.surestep.models.internal.experiment.Store;
import dev.surestep.models.internal.experiment.Study;
import dev.surestep.models.internal.experiment.TrainingCase;
import dev.surestep.models.internal.report.ReportFiles;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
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
    private final Reporting reporting;

    /** What leaves the runs as they are. */
    private record Reporting(
            Listener listener,
            @Nullable Double target,
            @Nullable String command,
            boolean isTuned) {}

    /** Follows an experiment, in the thread that runs it. */
    @FunctionalInterface
    public interface Listener {
        /** Is called before a run and now and then during it. The seconds are NaN until a run has finished. */
        void running(String run, double shareDone, double secondsLeft);

        /** Is told once how many of the runs are already in the experiment's folder. */
        default void resumed(int done, int total) {}
    }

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

        /** Returns why the run ended or failed. */
        public String reason() {
            return reason;
        }

        /** Returns how the run ended, or nothing if it failed. */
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

    private Experiment(List<Solver> solvers, List<Case> cases, int repeats, Reporting reporting) {
        this.reporting = reporting;
        this.solvers = solvers;
        this.cases = cases;
        this.repeats = repeats;
    }

    /** Returns an experiment with these solvers, each with its own settings, budgets and first seed. */
    public static Experiment of(Solver... solvers) {
        return new Experiment(
                List.of(solvers), List.of(), 1, new Reporting((run, share, seconds) -> {}, null, null, false));
    }

    /** Adds a solver once for each value of one of its keys. */
    public Experiment withGrid(Solver solver, String key, double... values) {
        Stream<Solver> added = Arrays.stream(values).mapToObj(value -> solver.with(key, value));
        return new Experiment(Stream.concat(solvers.stream(), added).toList(), cases, repeats, reporting);
    }

    /** Ranks, draws and sums up only the best settings of each solver on each problem. */
    public Experiment withBestSettings() {
        return with(new Reporting(reporting.listener(), reporting.target(), reporting.command(), true));
    }

    /** Adds a problem. The experiment's solvers take the place of the trainer's. */
    public Experiment withProblem(String name, Trainer<?> trainer, Dataset data) {
        return with(new TrainingCase(name, trainer.recipe, data.table, null));
    }

    /** Adds a problem with test rows, on which each model is evaluated, and a network also along its run. */
    public Experiment withProblem(String name, Trainer<?> trainer, Dataset data, Dataset test) {
        return withProblem(name, trainer, data, model -> test);
    }

    /** Adds a problem whose test rows are read once a first model exists, as {@link ReadOptions#forModel} needs. */
    public Experiment withProblem(String name, Trainer<?> trainer, Dataset data, Function<Model, Dataset> test) {
        return with(new TrainingCase(name, trainer.recipe, data.table, model -> test.apply(Model.of(model)).table));
    }

    /** Adds any objective as a problem, on which each solver starts from {@code start}. */
    public Experiment withProblem(String name, Objective objective, double[] start) {
        return with(new ObjectiveCase(name, objective, start.clone()));
    }

    /** Sets how often each solver runs on each problem, with seeds that count up from its own. The default is 1. */
    public Experiment withRepeats(int repeats) {
        return new Experiment(solvers, cases, Grid.checkRepeats(repeats), reporting);
    }

    /**
     * Sets what solvers are ranked by reaching: a relative distance from the optimum, 1e-4 by default, or a network's
     * accuracy or RMSE.
     */
    public Experiment withTarget(double target) {
        return with(new Reporting(
                reporting.listener(), Checks.positive("the target", target), reporting.command(), reporting.isTuned()));
    }

    /** Sets a listener for the progress. */
    public Experiment withListener(Listener listener) {
        return with(new Reporting(listener, reporting.target(), reporting.command(), reporting.isTuned()));
    }

    /** Sets the command that repeats this experiment, which the report shows. */
    public Experiment withCommand(String command) {
        return with(new Reporting(reporting.listener(), reporting.target(), command, reporting.isTuned()));
    }

    /**
     * Does the runs without tracing or saving them, and returns them by problem, solver and seed.
     *
     * @throws BadInputException before the first run, if a solver cannot take a problem
     */
    public List<Run> run() {
        return runs(new Runner(new Grid(cases, solvers, repeats), null, false, reporting.listener()).run());
    }

    /**
     * Like {@link #run()}, but saves each run in a folder as it ends, skips those that are already there, and then writes
     * {@code report.html} with its figures and tables. Solvers, seeds and problems may be added to a folder.
     *
     * @throws BadInputException before the first run, also if the folder holds other files or problems, or is in use
     * @throws UncheckedIOException if a file cannot be written
     */
    public List<Run> run(Path folder) {
        return compare(folder).runs();
    }

    /** Like {@link #run()}, but traces each run to rank the solvers. */
    public Comparison compare() {
        Study study = study(new Grid(cases, solvers, repeats), null);
        return new Comparison(runs(study.findings()), study);
    }

    /** Like {@link #run(Path)}, and also returns the ranking. */
    public Comparison compare(Path folder) {
        Grid grid = new Grid(cases, solvers, repeats);
        // An interrupt ends the runs, but must cut short neither the claim of the folder nor the report.
        boolean interrupted = Thread.interrupted();
        try (Store store = new Store(folder, grid)) {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
            Study study = study(grid, store);
            interrupted = Thread.interrupted();
            ReportFiles.write(folder, study, reporting.command());
            return new Comparison(runs(study.findings()), study);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private Study study(Grid grid, @Nullable Store store) {
        return new Study(
                new Runner(grid, store, true, reporting.listener()).run(), reporting.target(), reporting.isTuned());
    }

    private static List<Run> runs(Findings findings) {
        return findings.outcomes().stream().map(Run::new).toList();
    }

    private Experiment with(Reporting changed) {
        return new Experiment(solvers, cases, repeats, changed);
    }

    private Experiment with(Case added) {
        if (added.name().isBlank()) {
            throw new BadInputException("a problem needs a name");
        }
        return new Experiment(
                solvers, Stream.concat(cases.stream(), Stream.of(added)).toList(), repeats, reporting);
    }
}
