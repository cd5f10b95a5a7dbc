package dev.surestep.models.internal.experiment;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Progress;
import dev.surestep.core.Report;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.model.Metrics;
import dev.surestep.models.internal.model.ModelData;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * Traces a run at points that thin out geometrically, since each costs half a pass and more for a network. Which points
 * are kept never depends on a clock, so a repeated run has the same trace.
 */
final class Recorder implements Fitting.Observer {
    private static final double PASS_STEP = 0.25;
    private static final double PASS_GROWTH = 1.02;
    private static final double ITERATION_GROWTH = 1.25;

    private static final int MOST_STEPS = 300;

    final List<Point> steps = new ArrayList<>();
    private final Set<String> preconditioners = new LinkedHashSet<>();
    private final CheckedCase problem;
    private final Runnable heartbeat;
    private final List<Point> points = new ArrayList<>();

    Recorder(CheckedCase problem, Runnable heartbeat) {
        this.problem = problem;
        this.heartbeat = heartbeat;
    }

    @Override
    public void see(Progress progress, Supplier<ModelData> model) {
        CheckedCase.Scoring scoring = problem.scoring();
        record(progress, () -> scoring == null ? Double.NaN : score(model, scoring));
    }

    /** Sees a run that has no model. */
    void see(Progress progress) {
        record(progress, () -> Double.NaN);
    }

    private void record(Progress progress, DoubleSupplier score) {
        if (progress.iteration() > 0) {
            preconditioners.add(progress.preconditioner());
        }
        if (progress.stepControl().isPresent() && !progress.isLast() && steps.size() < MOST_STEPS) {
            steps.add(point(progress, Double.NaN, Double.NaN));
        }
        if (points.isEmpty() || progress.isLast() || isDue(progress, points.get(points.size() - 1))) {
            points.add(point(progress, progress.objective(), score.getAsDouble()));
            heartbeat.run();
        }
    }

    private static Point point(Progress progress, double objective, double score) {
        return new Point(
                (double) progress.iteration(),
                progress.passes(),
                progress.seconds(),
                objective,
                progress.stepSize(),
                (double) progress.gradientBatch(),
                (double) progress.functionBatch(),
                score,
                progress.stepControl().orElse(null));
    }

    /** Returns the preconditioners in the order of their first use, such as {@code hessian/none}. */
    String preconditioner() {
        return String.join("/", preconditioners);
    }

    private static boolean isDue(Progress progress, Point last) {
        return progress.passes() >= PASS_GROWTH * last.passes() + PASS_STEP
                || progress.iteration() >= ITERATION_GROWTH * last.iteration();
    }

    private static double score(Supplier<ModelData> model, CheckedCase.Scoring scoring) {
        try {
            return Metrics.headline(model.get(), scoring.rows());
        } catch (BadInputException notFinite) {
            // A diverging run has no model here, and the solver will report that itself.
            return Double.NaN;
        }
    }

    /** Returns the trace on the clock of the whole fit, which also counts the work before the solver starts. */
    List<Point> trace(Report report) {
        double setup =
                Math.max(0, report.seconds() - points.get(points.size() - 1).seconds());
        return points.stream().map(point -> point.delayed(setup)).toList();
    }
}
