package dev.surestep.models.internal.network;

import dev.surestep.core.internal.RandomOrder;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The rows that the solver sees and those held back, each in ascending order. Rows without weight are in neither.
 *
 * @param training the solver's rows
 * @param held a tenth of each class, or none if that would be too few to judge by
 */
record Split(int[] training, int[] held) {
    private static final int ONE_IN = 10;
    private static final int LEAST_HELD = 20;
    private static final int MOST_HELD = 10_000;

    static Split of(Task task, long seed) {
        Table table = task.table();
        int[] rows = IntStream.range(0, table.rows())
                .filter(row -> table.weight(row) > 0)
                .toArray();
        int spacing = Math.max(ONE_IN, (rows.length - 1) / MOST_HELD + 1);
        RandomOrder order = new RandomOrder(seed, rows.length);
        int[] seen = new int[Math.max(1, task.classes().size())];
        BitSet held = new BitSet();
        for (int position = 0; position < rows.length; position++) {
            int row = rows[(int) order.row(position)];
            int group = task.classes().isEmpty() ? 0 : (int) task.targets()[row];
            held.set(row, ++seen[group] % spacing == 0);
        }
        if (held.cardinality() < LEAST_HELD) {
            held.clear();
        }
        return new Split(
                Arrays.stream(rows).filter(row -> !held.get(row)).toArray(),
                held.stream().toArray());
    }

    int[] all() {
        return IntStream.concat(Arrays.stream(training), Arrays.stream(held))
                .sorted()
                .toArray();
    }
}
