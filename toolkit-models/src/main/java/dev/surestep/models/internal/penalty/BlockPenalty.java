package dev.surestep.models.internal.penalty;

import java.util.Arrays;
import java.util.Map;

/**
 * wᵀSw/2 on adjacent columns, such as the roughness of a curve.
 *
 * @param firstColumn the first of the columns
 * @param matrix S
 */
public record BlockPenalty(int firstColumn, double[][] matrix) implements Penalty {
    @Override
    public void addTo(Parts parts) {
        parts.addBlock(firstColumn, matrix);
    }

    @Override
    public void describe(Map<String, String> identity) {
        identity.merge(
                "blocks",
                Integer.toHexString(31 * Arrays.deepHashCode(matrix) + firstColumn),
                (before, own) -> Integer.toHexString((before + own).hashCode()));
    }
}
