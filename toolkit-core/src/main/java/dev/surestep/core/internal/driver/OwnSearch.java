package dev.surestep.core.internal.driver;

import dev.surestep.core.Objective;
import dev.surestep.core.internal.structure.Structured;
import org.jspecify.annotations.Nullable;

/** An objective that brings the search which {@code auto} runs on it. */
public interface OwnSearch {
    /** Returns null if it has none for its present loss and penalty. */
    Method.@Nullable Starter ownSearch();

    static Method.@Nullable Starter of(Objective objective) {
        return Structured.of(objective) instanceof OwnSearch own ? own.ownSearch() : null;
    }
}
