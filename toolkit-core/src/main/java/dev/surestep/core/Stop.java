package dev.surestep.core;

import java.util.Locale;

/** Why a run ended. Later releases may add reasons. */
public enum Stop {
    /** The certificate proved that the objective is within the tolerance of its optimum. */
    CONVERGED,
    /** The objective has no certificate, and both its gradient and its predicted decrease fell below the tolerance. */
    SMALL_GRADIENT,
    /** The loss on held-back rows stopped improving. */
    NO_IMPROVEMENT,
    /** The objective has no minimiser, as with unpenalised logistic regression on separable rows. */
    NO_MINIMIZER,
    /** No step makes progress any more. */
    STALLED,
    /** The budget of passes ran out. */
    MAX_PASSES,
    /** The budget of seconds ran out. */
    MAX_SECONDS,
    /** The accuracy conditions ask for a larger batch than the cap allows. */
    BATCH_LIMIT,
    /** The thread was interrupted. */
    INTERRUPTED,
    /** The objective grew without bound. */
    DIVERGED,
    /** The objective returned NaN. */
    NOT_A_NUMBER,
    /** There was no run here: the model comes from another program's file. */
    IMPORTED;

    /** Returns whether the run met its own stopping test, rather than ending short of it. */
    public boolean isSuccess() {
        return this == CONVERGED || this == SMALL_GRADIENT || this == NO_IMPROVEMENT;
    }

    /** Returns the name used in reports and JSON, such as {@code max-passes}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
