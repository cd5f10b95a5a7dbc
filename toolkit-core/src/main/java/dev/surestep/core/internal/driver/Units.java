package dev.surestep.core.internal.driver;

import dev.surestep.core.Objective;
import dev.surestep.core.internal.L1Penalty;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.scaling.Rescaled;
import dev.surestep.core.internal.structure.Geometry;
import dev.surestep.core.internal.structure.Structured;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Whether a solver may change the variables, given the keys that the user set. */
public final class Units {
    /** The key of the solvers that work in centred and scaled variables. */
    public static final Setting METRIC = Setting.choice(
            "metric",
            "centre and scale a linear model's features inside, or take them as the paper does",
            "auto",
            "none");

    /** The same key for those that step on a few rows at a time. */
    public static final Setting ROW_METRIC = Setting.choice(
            "metric",
            "centre and scale a linear model's features inside and draw long rows more often, or do as the paper does",
            "auto",
            "none");

    /** These keys are lengths, slopes or curvatures in the units of the data, which other variables would not keep. */
    private static final Set<String> KEYS_WITH_UNITS = Set.of(
            "step",
            "max-step",
            "smoothness",
            "strong-convexity",
            "pull",
            "distance",
            "gradient-bound",
            "noise",
            "noise-growth",
            "accuracy",
            "gradient-variance",
            "value-accuracy",
            "allowance");

    private Units() {}

    /** Returns the objective in the variables that a method works in, or null if those are the data's. */
    static @Nullable Rescaled rescale(Method method, Settings settings, Objective objective) {
        Geometry geometry = Structured.of(objective).geometry();
        boolean isRowwise = method.settings().contains(ROW_METRIC);
        // A search has a better metric of its own, except under a constraint.
        boolean isConstrained =
                !(objective.proximal() instanceof NoProximal || objective.proximal() instanceof L1Penalty);
        boolean wanted = isRowwise
                || method.settings().contains(METRIC)
                || (isConstrained
                        && method.settings().stream()
                                .anyMatch(setting -> setting.key().equals(METRIC.key())));
        return geometry != null && wanted && areFree(settings)
                ? new Rescaled(objective, geometry.scaling(), isRowwise)
                : null;
    }

    public static boolean areFree(Settings settings) {
        return settings.word(METRIC).equals("auto")
                && settings.given().keySet().stream().noneMatch(KEYS_WITH_UNITS::contains);
    }
}
