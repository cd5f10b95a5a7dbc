package dev.surestep.core;

import java.util.Locale;
import java.util.OptionalDouble;

/**
 * What an adaptive search did in one iteration, and why its batches had their sizes. Surestep implements this interface;
 * later releases may add methods.
 */
public interface StepControl {
    /** What became of the trial step. */
    enum Outcome {
        /** It did not give enough decrease. */
        REJECTED,
        /** It was taken. In the line search, the decrease that it predicted was below δ². */
        ACCEPTED,
        /** It was taken, and predicted a decrease of at least δ². */
        RELIABLE;

        /** Returns the name used in traces, such as {@code reliable}. */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What set the size of a batch. */
    enum Limit {
        /** The condition that the estimate is accurate with some probability. */
        ACCURACY,
        /** The bound on the estimate's variance. */
        VARIANCE,
        /** Neither: the rows that the batch started from were enough. */
        MINIMUM,
        /** A cap, which kept the batch below what a condition asked for. */
        CAP,
        /** The batch holds all rows, and is exact. */
        ALL;

        /** Returns the name used in traces, such as {@code variance}. */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Returns the variance control δ² that the iteration used, which only {@code line-search} has. */
    OptionalDouble control();

    /** Returns what became of the trial step. */
    Outcome outcome();

    /** Returns what set the gradient's batch. */
    Limit gradientLimit();

    /** Returns what set the batch of the values. */
    Limit valueLimit();
}
