package dev.surestep.models.internal.penalty;

import dev.surestep.core.internal.PerEntry;
import dev.surestep.core.internal.Text;
import java.util.Map;

/**
 * Σ factorⱼ·((l2/2)·wⱼ² + l1·|wⱼ|).
 *
 * @param l2 the L2 strength
 * @param l1 the L1 strength
 * @param factors each column's factor on both
 * @param description the factors as the user gave them; empty for none
 */
public record ElasticNet(double l2, double l1, PerEntry factors, String description) implements Penalty {
    public ElasticNet(double l2, double l1) {
        this(l2, l1, PerEntry.all(1), "");
    }

    @Override
    public void addTo(Parts parts) {
        parts.addRidge(factors.with(PerEntry.all(l2), factors.count(), 0, (factor, strength) -> factor * strength));
        parts.addL1(factors.with(PerEntry.all(l1), factors.count(), 0, (factor, strength) -> factor * strength));
    }

    @Override
    public void describe(Map<String, String> identity) {
        identity.put("l2", Text.number(l2));
        identity.put("l1", Text.number(l1));
        if (!description.isEmpty()) {
            identity.put("penalty-factors", description);
        }
    }
}
