package dev.surestep.core.internal.methods;

import dev.surestep.core.Objective;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.structure.Structured;
import dev.surestep.core.internal.structure.Trait;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The default solver, which picks the method that suits the objective. */
final class Auto {
    static final Method METHOD = new Method(
            "auto",
            "Start here. The line search with a curvature direction on a growing sample, or what else suits the problem.",
            List.of(),
            EnumSet.allOf(Trait.class),
            Method.AMPLE_PASSES,
            CurvatureSearch::new);

    private Auto() {}

    static Method choose(Objective objective, Set<Trait> traits) {
        if (traits.contains(Trait.NETWORK)) {
            return NetworkSearch.METHOD;
        }
        if (traits.contains(Trait.STREAM)) {
            return LineSearch.METHOD;
        }
        boolean hasSparseDirection = objective.proximal() instanceof L1Penalty
                && Structured.of(objective).curvature() != null;
        return traits.contains(Trait.PROXIMAL) && !hasSparseDirection ? LineSearch.METHOD : METHOD;
    }
}
