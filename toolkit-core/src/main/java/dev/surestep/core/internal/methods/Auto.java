package dev.surestep.core.internal.methods;

import dev.surestep.core.Objective;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.objectives.Box;
import dev.surestep.core.internal.rowwise.Subgradient;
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

    private static final double NONSMOOTH_ROWS = 1e7;

    private Auto() {}

    static Method choose(Objective objective, Set<Trait> traits) {
        if (traits.contains(Trait.NETWORK)) {
            return NetworkSearch.METHOD;
        }
        if (traits.contains(Trait.NONSMOOTH)) {
            return traits.contains(Trait.DISTRIBUTED) ? Subgradient.FULL : patientSgd(objective.rows());
        }
        if (traits.contains(Trait.STREAM)) {
            return StreamSearch.METHOD;
        }
        boolean hasCurvature = Structured.of(objective).curvature() != null;
        if (objective.proximal() instanceof Box || (objective.proximal() instanceof NoProximal && !hasCurvature)) {
            return QuasiNewtonSearch.METHOD;
        }
        boolean hasSparseDirection = objective.proximal() instanceof L1Penalty && hasCurvature;
        return traits.contains(Trait.PROXIMAL) && !hasSparseDirection ? Fista.METHOD : METHOD;
    }

    /** The accuracy of sgd depends on its steps, so few rows get more passes. */
    private static Method patientSgd(long rows) {
        Method sgd = Subgradient.SGD;
        double passes = Math.max(sgd.defaultPasses(), Math.min(Method.AMPLE_PASSES, Math.rint(NONSMOOTH_ROWS / rows)));
        return new Method(sgd.name(), sgd.suits(), sgd.settings(), sgd.takes(), passes, sgd.starter());
    }
}
