package dev.surestep.models.internal.interop;

import dev.surestep.models.internal.data.Labels;
import java.util.List;
import java.util.Optional;

/** Classes as the whole numbers that other programs expect. */
final class WholeLabels {
    private WholeLabels() {}

    /** Returns the number that each class spells, if all are whole, distinct and at most {@code largest} in size. */
    static Optional<long[]> of(List<String> classes, long largest) {
        long[] whole = classes.stream()
                .mapToDouble(Labels::number)
                .filter(value -> value == Math.rint(value) && Math.abs(value) <= (double) largest)
                .mapToLong(value -> (long) value)
                .distinct()
                .toArray();
        return whole.length == classes.size() ? Optional.of(whole) : Optional.empty();
    }
}
