package dev.surestep.core.internal.structure;

import dev.surestep.core.Objective;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An objective that knows more about itself than values and gradients. Each part is optional. */
public interface Structured {
    /** An objective that passes every question on to another, and so has that one's structure. */
    interface Facade {
        Objective behind();
    }

    /** Returns the structure of an objective, which is empty for most that users write. */
    static Structured of(Objective objective) {
        if (objective instanceof Facade facade) {
            return of(facade.behind());
        }
        return objective instanceof Structured structured ? structured : new Structured() {};
    }

    /** Returns what a solver must be able to take, beyond a proximal term or a stream, each with words for a refusal. */
    default Map<Trait, String> traits() {
        return Map.of();
    }

    default LinearStructure linear() {
        return LinearStructure.NONE;
    }

    default @Nullable NetworkStructure network() {
        return null;
    }

    /** Returns a new metric for one of the two searches. */
    default @Nullable RunningMetric runningMetric() {
        return null;
    }

    /** Returns the exact mean of a stream as a deterministic objective, which an audit needs. */
    default @Nullable Objective expectation() {
        return null;
    }

    /** Returns what identifies the data and the problem, so that a checkpoint of another one is refused. */
    default Map<String, String> identity() {
        return Map.of();
    }
}
