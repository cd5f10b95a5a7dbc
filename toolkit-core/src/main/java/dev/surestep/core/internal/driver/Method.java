package dev.surestep.core.internal.driver;

import dev.surestep.core.internal.structure.Trait;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * A solver as the catalogue lists it.
 *
 * @param name what users call it
 * @param suits one line on when to use it
 * @param settings its keys
 * @param takes the traits that it can handle
 * @param defaultPasses its budget when the user gives none
 * @param starter creates the state of one run
 */
public record Method(
        String name, String suits, List<Setting> settings, Set<Trait> takes, double defaultPasses, Starter starter) {
    /** The default budget of a method that can be expected to meet its stopping test. */
    public static final double AMPLE_PASSES = 10_000;

    /** Runs the search that an objective brings along, which makes its own proofs. */
    public static final Starter OWN_SEARCH = (run, start) ->
            Objects.requireNonNull(OwnSearch.of(run.unmetered())).start(run, start);

    /** Returns whether this method leaves the search to the objective, or to a choice among the others. */
    public boolean isAutomatic() {
        return starter.equals(OWN_SEARCH);
    }

    /** Creates the state of one run. It must not evaluate the objective: that belongs in the first step. */
    @FunctionalInterface
    public interface Starter {
        Iteration start(Run run, double[] start);
    }
}
