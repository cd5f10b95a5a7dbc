package dev.surestep.core;

import dev.surestep.core.internal.Text;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * How a run ended.
 *
 * @param solver the solver's name
 * @param stop what ended the run
 * @param reason the measured value beside its threshold and, if the run ended short, what to change
 * @param objective the objective on all rows at the returned point; an estimate on a stream
 * @param relativeGap a proved upper bound on (F − F*) / F, where the objective has a certificate
 * @param passes the work done: a value and gradient on all rows is 1, a value alone ½
 * @param iterations the solver's iterations, failed ones included
 * @param seconds the time taken, without listeners, audits and checkpoints
 * @param audit how often the accuracy conditions held, if that was asked for
 */
public record Report(
        String solver,
        Stop stop,
        String reason,
        double objective,
        OptionalDouble relativeGap,
        double passes,
        long iterations,
        double seconds,
        Optional<Audit> audit) {
    /** Returns one line, such as {@code converged after 9.5 passes: relative gap 3.1e-07 <= 1e-06}. */
    @Override
    public String toString() {
        return stop == Stop.IMPORTED
                ? stop + ": " + reason
                : Text.format("%s after %.1f passes: %s", stop, passes, reason);
    }
}
