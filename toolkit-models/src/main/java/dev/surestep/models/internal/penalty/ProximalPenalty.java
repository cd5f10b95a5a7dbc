package dev.surestep.models.internal.penalty;

import dev.surestep.core.Proximal;
import dev.surestep.core.internal.Separable;
import java.util.Arrays;
import java.util.Map;

/**
 * A user's own term on all weights.
 *
 * @param term the term
 * @param spreads what the columns were divided by; empty if the term sees the weights as they are
 */
public record ProximalPenalty(Proximal term, double[] spreads) implements Penalty {
    public ProximalPenalty(Proximal term) {
        this(term, new double[0]);
    }

    @Override
    public void addTo(Parts parts) {
        double[] units = new double[spreads.length * parts.outputs()];
        Arrays.setAll(units, j -> 1 / spreads[j / parts.outputs()]);
        parts.add(units.length > 0 && term instanceof Separable box ? box.inUnits(units) : term);
    }

    @Override
    public void describe(Map<String, String> identity) {
        // A user's class may have no stable description of its own.
        identity.put("constraint", term.toString().replaceAll("@[0-9a-f]+", ""));
    }

    /** A box stays in the units of the data. Any other term acts on the scaled weights, as a strength does. */
    @Override
    public Penalty onScaledColumns(double[] scales) {
        return term instanceof Separable box && box.isBounded() ? new ProximalPenalty(term, scales) : this;
    }
}
