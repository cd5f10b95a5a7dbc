package dev.surestep.core.internal.driver;

import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.internal.structure.Certifier;
import dev.surestep.core.internal.structure.NetworkStructure;
import dev.surestep.core.internal.structure.Structured;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The stopping test of a run. It keeps the best point it has seen, and throws a {@link Halt} when the run is done. */
interface StoppingCriterion {
    /**
     * What a run returns.
     *
     * @param point the best point
     * @param objective its objective
     * @param met the halt of the stopping test, if the point meets it
     * @param standing the test's measured value beside its threshold
     */
    record Verdict(
            double[] point, double objective, @Nullable Halt met, String standing) {}

    static StoppingCriterion of(Objective objective, Method method, double tolerance, Budget budget, double[] start) {
        Certifier certifier = Structured.of(objective).linear().certifier();
        if (certifier != null && (certifier.provesAnyPoint() || method.isAutomatic())) {
            return new GapCriterion(objective, certifier, tolerance, budget, start);
        }
        NetworkStructure network = Structured.of(objective).network();
        if (network != null) {
            return new HeldOutCriterion(objective, network, tolerance, budget, start);
        }
        return objective.rows() == Objective.ENDLESS
                ? new StreamCriterion(objective, tolerance, budget, start)
                : new GradientCriterion(objective, tolerance, budget, start);
    }

    /** Sees a finite gradient estimate on any sample. */
    void observe(double[] x, Estimate estimate);

    /** Takes a certificate from a search that makes its own, with the relative gap that the search expects. */
    default void take(Certifier.Certificate certificate, double expectedGap) {}

    /** Hears what a Newton step would gain from the point last observed, which tells when a proof is worth trying. */
    default void predict(double[] x, double gain) {}

    /** Gives a method that has just taken over its own time to make progress. */
    default void startOver() {}

    /** Runs before each iteration, and looks at the point if the solver has shown too little. */
    void review(double[] x, Run run);

    /** Returns a halt with a better cause, if the test knows one. */
    default Halt explain(Halt halt) {
        return halt;
    }

    /** Returns the best point so far, which is the start until a better one was seen. */
    double[] best();

    /** Picks the point to return, given the solver's last one, in at most one pass. */
    Verdict conclude(double[] x);

    default OptionalDouble relativeGap() {
        return OptionalDouble.empty();
    }

    default OptionalDouble validationLoss() {
        return OptionalDouble.empty();
    }

    void saveOrRestore(State state);
}
