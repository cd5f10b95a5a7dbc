package dev.surestep.cli;

import dev.surestep.core.Progress;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Text;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Shows a run's gap and batch size. The bar is the share of the digits proved, or of a budget if that is further on. */
record TrainingBar(StatusBar bar, Map<String, String> settings) implements Consumer<Progress> {
    TrainingBar(StatusBar bar, Solver solver) {
        this(bar, solver.settings());
    }

    @Override
    public void accept(Progress progress) {
        OptionalDouble gap = progress.relativeGap();
        double digits = gap.isPresent() ? Math.log(gap.getAsDouble()) / Math.log(setting("tolerance")) : 0;
        double budget =
                Math.max(progress.passes() / setting("max-passes"), progress.seconds() / setting("max-seconds"));
        bar.show(
                Math.max(digits, budget),
                () -> (gap.isPresent() ? Text.format("gap %.0e, ", gap.getAsDouble()) : "")
                        + Text.format("batch %,d, pass %.0f", progress.gradientBatch(), progress.passes()));
    }

    private double setting(String key) {
        return Double.parseDouble(settings.getOrDefault(key, "Infinity"));
    }
}
