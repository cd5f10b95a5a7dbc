package dev.surestep.core.internal.methods;

import dev.surestep.core.Objective;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.driver.Method;
import dev.surestep.core.internal.driver.OwnSearch;
import dev.surestep.core.internal.rowwise.Subgradient;
import dev.surestep.core.internal.structure.Trait;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The default solver, which picks the method that suits the objective. */
final class Auto {
    static final Method METHOD = new Method(
            "auto",
            "Start here. Newton steps on a growing sample, or what else suits the problem.",
            List.of(),
            EnumSet.allOf(Trait.class),
            Method.AMPLE_PASSES,
            Method.OWN_SEARCH);

    private static final double NONSMOOTH_ROWS = 1e7;

    private Auto() {}

    static Method choose(Objective objective, Set<Trait> traits, boolean mayUseOwnSearch) {
        if (traits.contains(Trait.NETWORK)) {
            return NetworkSearch.METHOD;
        }
        if (mayUseOwnSearch && OwnSearch.of(objective) != null) {
            return METHOD;
        }
        if (traits.contains(Trait.NONSMOOTH)) {
            return traits.contains(Trait.DISTRIBUTED) ? Subgradient.FULL : patientSgd(objective.rows());
        }
        if (traits.contains(Trait.STREAM)) {
            return StreamSearch.METHOD;
        }
        boolean boundsAtMost = (objective.proximal() instanceof Separable box && !box.shrinks())
                || objective.proximal() instanceof NoProximal;
        return boundsAtMost ? QuasiNewtonSearch.METHOD : Fista.METHOD;
    }

    /** The accuracy of sgd depends on its steps, so few rows get more passes. */
    private static Method patientSgd(long rows) {
        Method sgd = Subgradient.SGD;
        double passes = Math.max(sgd.defaultPasses(), Math.min(Method.AMPLE_PASSES, Math.rint(NONSMOOTH_ROWS / rows)));
        return new Method(sgd.name(), sgd.suits(), sgd.settings(), sgd.takes(), passes, sgd.starter());
    }
}
