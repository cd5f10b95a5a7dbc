package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.models.Experiment;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Does the runs of a grid that its folder lacks. An interrupt ends it, and drops the run under way. */
public final class Runner {
    private static final double REFERENCE_PASSES = 2000;
    /** The reference proves this many times less than the smallest distance that is shown. */
    private static final double REFERENCE_MARGIN = 100;

    private final Grid grid;
    private final @Nullable Store store;
    private final boolean traced;
    private final Experiment.Listener listener;
    private final String machine;
    private final Map<String, Outcome> outcomes = new HashMap<>();
    private final Forecast forecast = new Forecast();

    /** Without a store nothing is saved. Without traces no listener is added, so that a fit runs as it does alone. */
    public Runner(Grid grid, @Nullable Store store, boolean traced, Experiment.Listener listener) {
        this.grid = grid;
        this.store = store;
        this.traced = traced;
        this.listener = listener;
        machine = store == null ? "" : Machine.describe();
    }

    public Findings run() {
        List<Cell> cells = grid.cells();
        Map<String, Cell> references = references();
        List<Cell> queue = new ArrayList<>(references.values());
        // Seeds vary slowest, so that a cold JVM or a busy minute touches one seed of many solvers.
        cells.stream().sorted(Comparator.comparingInt(Cell::repeat)).forEach(queue::add);
        if (store != null) {
            queue.stream()
                    .map(store::load)
                    .filter(Objects::nonNull)
                    .forEach(saved -> outcomes.put(saved.cell().id(), saved));
            queue.removeIf(cell -> outcomes.containsKey(cell.id()));
            listener.resumed(finished(cells).size(), cells.size());
        }
        int reused = finished(cells).size();
        queue.forEach(forecast::expect);
        for (Cell cell : queue) {
            if (Thread.currentThread().isInterrupted()) {
                break;
            }
            Outcome outcome = attempt(
                    cell,
                    () -> listener.running(
                            cell.toString(),
                            (double) outcomes.size() / (cells.size() + references.size()),
                            forecast.secondsLeft()));
            keep(outcome);
        }
        Map<String, Report> optima = new HashMap<>();
        for (Outcome reference : finished(references.values())) {
            if (reference.report() != null) {
                optima.put(reference.cell().problem().name(), reference.report());
            }
        }
        return new Findings(grid, finished(cells), cells.size(), reused, optima);
    }

    /** Returns a tight run of auto for each problem that has a certificate or an exact mean, if distances will be shown. */
    private Map<String, Cell> references() {
        Solver solver = Solver.auto()
                .withTolerance(Math.max(1e-14, grid.resolution() / REFERENCE_MARGIN))
                .withMaxPasses(REFERENCE_PASSES);
        double seconds = 10 * grid.loosest("max-seconds");
        Map<String, Cell> references = new LinkedHashMap<>();
        for (CheckedCase problem : grid.problems()) {
            CheckedCase exact = problem.reference();
            if (traced && exact != null) {
                references.put(
                        problem.name(),
                        new Cell(
                                exact,
                                "reference",
                                Double.isFinite(seconds) ? solver.withMaxSeconds(seconds) : solver,
                                -1));
            }
        }
        return references;
    }

    private Outcome attempt(Cell cell, Runnable heartbeat) {
        forecast.begin(cell);
        heartbeat.run();
        try {
            Recorder recorder = traced ? new Recorder(cell.problem(), heartbeat) : null;
            Case.Ending ending = cell.problem()
                    .source()
                    .run(cell.solver(), recorder, cell.problem().test());
            Report report = ending.report();
            return recorder == null
                    ? new Outcome(cell, report, report.reason(), ending.test(), List.of(), List.of(), "", machine)
                    : new Outcome(
                            cell,
                            report,
                            report.reason(),
                            ending.test(),
                            recorder.trace(report),
                            recorder.steps,
                            recorder.preconditioner(),
                            machine);
        } catch (RuntimeException | OutOfMemoryError e) {
            String reason = e instanceof BadInputException ? String.valueOf(e.getMessage()) : e.toString();
            return new Outcome(cell, null, reason, null, List.of(), List.of(), "", machine);
        } finally {
            forecast.end();
        }
    }

    /** A failed run is not saved, so that resuming tries it again. */
    private void keep(Outcome outcome) {
        Report report = outcome.report();
        if (report == null ? Thread.currentThread().isInterrupted() : report.stop() == Stop.INTERRUPTED) {
            return;
        }
        if (report == null) {
            LoggerFactory.getLogger(Runner.class).warn("{} failed: {}", outcome.cell(), outcome.reason());
        } else if (store != null) {
            store.save(outcome, report);
        }
        outcomes.put(outcome.cell().id(), outcome);
    }

    private List<Outcome> finished(Collection<Cell> cells) {
        return cells.stream()
                .map(cell -> outcomes.get(cell.id()))
                .filter(Objects::nonNull)
                .toList();
    }
}
