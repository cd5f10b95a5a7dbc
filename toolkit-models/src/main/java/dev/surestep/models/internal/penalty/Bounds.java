package dev.surestep.models.internal.penalty;

import dev.surestep.core.internal.PerEntry;
import java.util.Arrays;
import java.util.Map;

/**
 * Bounds on the weights of each column, in the units of the data.
 *
 * @param lower the lower bounds
 * @param upper the upper bounds
 * @param description the bounds as the user gave them
 */
public record Bounds(double[] lower, double[] upper, String description) implements Penalty {
    @Override
    public void addTo(Parts parts) {
        parts.addBounds(PerEntry.of(lower, Double.NEGATIVE_INFINITY), PerEntry.of(upper, Double.POSITIVE_INFINITY));
    }

    @Override
    public void describe(Map<String, String> identity) {
        identity.put("bounds", description);
    }

    @Override
    public Penalty onScaledColumns(double[] spreads) {
        double[][] scaled = {lower.clone(), upper.clone()};
        for (double[] bounds : scaled) {
            Arrays.setAll(bounds, j -> bounds[j] * spreads[j]);
        }
        return new Bounds(scaled[0], scaled[1], description);
    }
}
