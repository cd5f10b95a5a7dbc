package dev.surestep.models.internal.experiment;

import dev.surestep.core.Report;
import dev.surestep.models.Evaluation;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What became of one run.
 *
 * @param cell the run
 * @param report how it ended; null if it failed
 * @param reason why it ended or failed
 * @param test the final model on the test rows, if there are any
 * @param trace its trace, if one was recorded
 * @param steps the first iterations of an adaptive search, each one, without their objectives
 * @param preconditioner what its steps were preconditioned by; empty unless it was traced
 * @param machine where it ran; empty unless it was saved
 */
public record Outcome(
        Cell cell,
        @Nullable Report report,
        String reason,
        @Nullable Evaluation test,
        List<Point> trace,
        List<Point> steps,
        String preconditioner,
        String machine) {
    /** Returns what ended the run, or {@code failed}. */
    public String stop() {
        return report == null ? "failed" : report.stop().toString();
    }

    /** Returns a figure of the report; NaN if the run failed. */
    public double figure(ToDoubleFunction<Report> figure) {
        return report == null ? Double.NaN : figure.applyAsDouble(report);
    }

    /** Returns the last point of the trace, which is the one that the run returned. */
    public Optional<Point> end() {
        return trace.isEmpty() ? Optional.empty() : Optional.of(trace.get(trace.size() - 1));
    }
}
