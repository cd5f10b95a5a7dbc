package dev.surestep.models.internal.cluster;

import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import org.jspecify.annotations.Nullable;

/**
 * One checked row on its way into a shard.
 *
 * @param offset what the row's offset and exposure add to its score
 * @param indices where the values lie, ascending; null if there is a value for each feature
 * @param nonZeros the number of values that are not zero
 * @param hash of the whole row, whether it is stored densely or not
 */
public record Example(
        double label,
        double weight,
        double offset,
        int width,
        int @Nullable [] indices,
        double[] values,
        int nonZeros,
        long hash) {
    /** Checks a row, whose numbers are its label, weight, offset and exposure. A fault names its column. */
    public static Example of(
            ColumnRoles columns, double[] numbers, int width, int @Nullable [] indices, double[] values) {
        // Adding zero turns −0 into 0.
        double label = numbers[0] + 0.0;
        double weight = numbers[1];
        if (weight < 0) {
            throw ColumnRoles.fault(columns.weight(), "the weight " + Text.number(weight) + " is negative");
        }
        if (numbers[3] <= 0) {
            throw ColumnRoles.fault(columns.exposure(), "the exposure " + Text.number(numbers[3]) + " is not above 0");
        }
        // StrictMath gives every executor the same bits, on which the hash depends.
        double offset = numbers[2] + StrictMath.log(numbers[3]);
        long hash = Seeds.mix(Seeds.mix(Double.doubleToRawLongBits(label), 0), Double.doubleToRawLongBits(weight));
        hash = offset == 0 ? hash : Seeds.mix(hash, Double.doubleToRawLongBits(offset));
        int nonZeros = 0;
        for (int i = 0; i < values.length; i++) {
            int index = indices == null ? i : indices[i];
            if (!Double.isFinite(values[i])) {
                throw ColumnRoles.fault(
                        columns.features(), values[i] + " at index " + index + " is not a finite number");
            }
            if (values[i] != 0) {
                nonZeros++;
                hash = Seeds.mix(hash ^ Double.doubleToRawLongBits(values[i]), index);
            }
        }
        return new Example(label, weight, offset, width, indices, values, nonZeros, hash);
    }

    int index(int entry) {
        return indices == null ? entry : indices[entry];
    }
}
