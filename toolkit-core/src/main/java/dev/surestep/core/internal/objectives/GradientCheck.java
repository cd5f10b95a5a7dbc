package dev.surestep.core.internal.objectives;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Estimate;
import dev.surestep.core.Objective;
import dev.surestep.core.Sample;
import dev.surestep.core.internal.Checks;
import dev.surestep.core.internal.Text;
import java.util.function.ToDoubleFunction;

/** Compares an objective's gradient with central differences of its values. */
public final class GradientCheck {
    private static final long MAX_ROWS = 1000;
    private static final double TOLERANCE = 1e-5;
    /** The rounding error of a difference quotient, over the size of the value. */
    private static final double ROUNDING = 1e-9;

    private GradientCheck() {}

    public static void require(Objective objective, double[] x) {
        Checks.point("the point", x, objective.dimension());
        Sample sample = new Sample(0, 0, Math.min(objective.rows(), MAX_ROWS));
        Estimate given = objective.gradient(x, sample);
        ToDoubleFunction<double[]> value =
                point -> objective.value(point, sample).value();
        double[] moved = x.clone();
        int wrong = 0;
        double worstExcess = 0;
        String worst = "";
        for (int j = 0; j < x.length; j++) {
            double slope = given.gradient()[j];
            double difference = Differences.ofExact(value, moved, j, 1);
            // A shorter step shows how far the difference itself can be trusted.
            double doubt = 2 * Math.abs(difference - Differences.ofExact(value, moved, j, 0.5));
            double allowed = TOLERANCE * Math.abs(difference) + doubt + ROUNDING * Math.abs(given.value()) + 1e-12;
            double excess = Math.abs(slope - difference) / allowed;
            if (!(excess <= 1)) {
                wrong++;
                if (!(excess <= worstExcess)) {
                    worstExcess = Double.isNaN(excess) ? Double.POSITIVE_INFINITY : excess;
                    worst = Text.format("entry %d is %.8g, but the values give %.8g", j, slope, difference);
                }
            }
        }
        if (wrong > 0) {
            throw new BadInputException(
                    Text.format("the gradient is wrong in %d of %d entries: %s", wrong, x.length, worst));
        }
    }
}
