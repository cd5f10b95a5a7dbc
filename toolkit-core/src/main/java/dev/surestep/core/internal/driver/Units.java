package dev.surestep.core.internal.driver;

import dev.surestep.core.Objective;
import dev.surestep.core.internal.NoProximal;
import dev.surestep.core.internal.Separable;
import dev.surestep.core.internal.scaling.Rescaled;
import dev.surestep.core.internal.structure.Geometry;
import dev.surestep.core.internal.structure.Structured;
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

    /** The key with which a step is tuned in the solver's metric. */
    public static final Setting STEP_SCALE = Setting.number(
            "step-scale", "a factor on the step; unlike the key step, it keeps the preconditioner", "1", "(0, inf)");

    private Units() {}

    /** Returns the objective in the variables that a method works in, or null if those are the data's. A resumed run keeps its own. */
    static @Nullable Rescaled rescale(
            Method method, Settings settings, Objective objective, @Nullable Boolean wasRescaled) {
        Geometry geometry = Structured.of(objective).linear().geometry();
        boolean isRowwise = method.settings().contains(ROW_METRIC);
        // A search has a better metric of its own, unless the proximal term ties variables together.
        boolean isTied = !(objective.proximal() instanceof NoProximal || objective.proximal() instanceof Separable);
        boolean able = isRowwise || method.settings().contains(METRIC) || (isTied && hasKey(method));
        boolean wanted = wasRescaled != null ? wasRescaled : able && areFree(settings);
        return geometry != null && wanted ? new Rescaled(objective, geometry.scaling(), isRowwise) : null;
    }

    public static boolean areFree(Settings settings) {
        return settings.word(METRIC).equals("auto") && settings.withUnits() == null;
    }

    /** Returns a warning if a key has cost the method a metric that it would have had on this objective. */
    static @Nullable String overruling(Method method, Settings settings, Objective objective) {
        boolean rescales =
                method.settings().contains(METRIC) || method.settings().contains(ROW_METRIC);
        boolean hasMetric = rescales ? Structured.of(objective).linear().geometry() != null : hasKey(method);
        return hasMetric
                        && settings.withUnits() != null
                        && settings.word(METRIC).equals("auto")
                ? method.name() + " runs with metric=none, because " + settings.withUnits()
                        + " is in the units of the data. "
                        + (method.settings().contains(STEP_SCALE)
                                ? "step-scale changes the step and keeps the preconditioner; "
                                : "")
                        + "metric=none silences this"
                : null;
    }

    private static boolean hasKey(Method method) {
        return method.settings().stream().anyMatch(setting -> setting.key().equals(METRIC.key()));
    }
}
