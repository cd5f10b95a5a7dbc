package dev.surestep.models.internal.network;

import dev.surestep.core.internal.RandomOrder;
import dev.surestep.core.internal.Seeds;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Origin;
import dev.surestep.models.internal.data.Parting;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The rows that the solver sees and those held back, each in ascending order. Rows without weight are in neither.
 *
 * <p>What a row holds decides its side, not its position. So a row that one fit held back is held back again when the data
 * has grown, and a warm start is not judged on rows that its model has learnt.
 *
 * @param training the solver's rows
 * @param held a tenth of each class, or none if that would be too few to judge by
 */
record Split(int[] training, int[] held) {
    private static final int ONE_IN = 10;
    private static final int LEAST_HELD = 20;
    private static final int MOST_HELD = 10_000;
    /** This many of their last non-zero values tell rows apart. */
    private static final int HASHED_VALUES = 32;

    /**
     * Holds back the rows with the lowest keys in each class, and takes the first {@code learnt} rows last. Times and groups go
     * before that.
     */
    static Split byContent(Task task, long seed, int learnt) {
        int[] rows = weighted(task.table());
        if (task.table().sides().containsKey(SideColumn.TIME)) {
            int[] parts = Parting.byTime(task.table(), new double[] {1 - 1.0 / spacing(rows), 1.0 / spacing(rows)});
            Split later = of(rows, row -> parts[row] == 1);
            int[] apart = Parting.apart(task.table(), later.training, later.held);
            // Where most groups come again, the order in time is what can be kept.
            return 2 * apart.length > later.training.length ? new Split(apart, later.held) : later;
        }
        if (task.table().sides().containsKey(SideColumn.GROUP)) {
            int[] parts = Parting.byGroup(
                    task.table(),
                    !task.classes().isEmpty(),
                    new double[] {1 - 1.0 / spacing(rows), 1.0 / spacing(rows)},
                    seed);
            return Arrays.stream(parts).anyMatch(part -> part == 0)
                    ? of(rows, row -> parts[row] == 1)
                    : new Split(rows, new int[0]);
        }
        long[] keys = keys(task, seed);
        for (int row = 0; row < keys.length; row++) {
            keys[row] = keys[row] >>> 2 | (row < learnt ? 1L << 62 : 0);
        }
        List<LongStream.Builder> groups =
                Stream.generate(LongStream::builder).limit(groups(task)).toList();
        Arrays.stream(rows).forEach(row -> groups.get(group(task, row)).add(keys[row]));
        long[] limits = groups.stream()
                .map(group -> group.build().sorted().toArray())
                .mapToLong(sorted -> sorted[sorted.length / spacing(rows)])
                .toArray();
        return of(rows, row -> keys[row] < limits[group(task, row)]);
    }

    /** The split of earlier releases: every tenth row of each class, in a random order. */
    static Split byPosition(Task task, long seed) {
        int[] rows = weighted(task.table());
        RandomOrder order = new RandomOrder(seed, rows.length);
        int[] seen = new int[groups(task)];
        BitSet held = new BitSet();
        for (int position = 0; position < rows.length; position++) {
            int row = rows[(int) order.row(position)];
            held.set(row, ++seen[group(task, row)] % spacing(rows) == 0);
        }
        return of(rows, held::get);
    }

    private static Split of(int[] rows, IntPredicate isHeld) {
        int[] held = Arrays.stream(rows).filter(isHeld).toArray();
        return held.length < LEAST_HELD
                ? new Split(rows, new int[0])
                : new Split(Arrays.stream(rows).filter(isHeld.negate()).toArray(), held);
    }

    /** Returns a random number for each row. Copies of a row get different ones, by their order. */
    private static long[] keys(Task task, long seed) {
        Origin origin = task.table().origin();
        long[] hashes = origin == null ? hashes(task.table()) : origin.hashes();
        for (int row = 0; row < hashes.length; row++) {
            double target = task.targets()[row];
            hashes[row] = Seeds.mix(
                    hashes[row],
                    task.classes().isEmpty()
                            ? Double.doubleToLongBits(target)
                            : task.classes().get((int) target).hashCode());
        }
        long[] sorted = hashes.clone();
        Arrays.sort(sorted);
        int[] copies = new int[sorted.length];
        for (int row = 0; row < hashes.length; row++) {
            hashes[row] = Seeds.mix(seed + copies[Arrays.binarySearch(sorted, hashes[row])]++, hashes[row]);
        }
        return hashes;
    }

    private static long[] hashes(Table table) {
        Matrix matrix = table.matrix();
        int[] names = Alignment.indexed(table.schema()).indices();
        int[] columns = new int[matrix.columns()];
        double[] values = new double[matrix.columns()];
        long[] hashes = new long[matrix.rows()];
        for (int row = 0; row < hashes.length; row++) {
            for (int k = matrix.copyRow(row, columns, values) - 1, left = HASHED_VALUES; k >= 0 && left > 0; k--) {
                if (values[k] != 0) {
                    hashes[row] += Seeds.mix(names[columns[k]], Double.doubleToLongBits(values[k]));
                    left--;
                }
            }
        }
        return hashes;
    }

    /** Returns the rows of both sides. */
    static int[] weighted(Table table) {
        return IntStream.range(0, table.rows())
                .filter(row -> table.weight(row) > 0)
                .toArray();
    }

    private static int spacing(int[] rows) {
        return Math.max(ONE_IN, (rows.length - 1) / MOST_HELD + 1);
    }

    private static int groups(Task task) {
        return Math.max(1, task.classes().size());
    }

    private static int group(Task task, int row) {
        return task.classes().isEmpty() ? 0 : (int) task.targets()[row];
    }

    int[] all() {
        return IntStream.concat(Arrays.stream(training), Arrays.stream(held))
                .sorted()
                .toArray();
    }
}
