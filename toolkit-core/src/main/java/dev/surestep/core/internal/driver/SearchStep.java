package dev.surestep.core.internal.driver;

import dev.surestep.core.StepControl;
import dev.surestep.core.internal.Text;
import java.util.Locale;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** One iteration of an adaptive search, as listeners and traces see it. */
public record SearchStep(
        OptionalDouble control,
        StepControl.Outcome outcome,
        StepControl.Limit gradientLimit,
        StepControl.Limit valueLimit)
        implements StepControl {
    /** The headings of a trace's columns. */
    public static final String COLUMNS = "control,outcome,gradient_limit,value_limit";

    /** Returns the cells under {@link #COLUMNS}, which are empty where a solver has none. */
    public static String cells(@Nullable StepControl step) {
        return step == null
                ? ",,,"
                : (step.control().isPresent() ? Double.toString(step.control().getAsDouble()) : "") + ","
                        + step.outcome() + "," + step.gradientLimit() + "," + step.valueLimit();
    }

    /** Reads what {@link #cells} wrote. */
    public static @Nullable SearchStep parse(String cells) {
        String[] cell = cells.toUpperCase(Locale.ROOT).split(",", -1);
        return cell[1].isEmpty()
                ? null
                : new SearchStep(
                        cell[0].isEmpty() ? OptionalDouble.empty() : OptionalDouble.of(Text.parse(cell[0])),
                        Outcome.valueOf(cell[1]),
                        Limit.valueOf(cell[2]),
                        Limit.valueOf(cell[3]));
    }
}
