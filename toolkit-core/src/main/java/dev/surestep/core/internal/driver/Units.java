package dev.surestep.core.internal.driver;

import java.util.Set;

/** Whether a solver may change the variables, given the keys that the user set. */
public final class Units {
    /** The key of the solvers that work in centred and scaled variables. */
    public static final Setting METRIC = Setting.choice(
            "metric",
            "centre and scale a linear model's features inside, or take them as the paper does",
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

    public static boolean areFree(Settings settings, Setting metric) {
        return settings.word(metric).equals("auto")
                && settings.given().keySet().stream().noneMatch(KEYS_WITH_UNITS::contains);
    }
}
