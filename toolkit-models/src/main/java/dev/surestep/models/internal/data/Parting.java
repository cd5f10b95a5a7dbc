package dev.surestep.models.internal.data;

import dev.surestep.core.internal.Seeds;
import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Deals rows into parts by their groups or their times. A row without weight is in no part, which is −1. */
public final class Parting {
    private Parting() {}

    private static int[] weighted(Table table) {
        return IntStream.range(0, table.rows())
                .filter(row -> table.weight(row) > 0)
                .toArray();
    }

    private static int[] none(Table table) {
        return IntStream.range(0, table.rows()).map(row -> -1).toArray();
    }

    /**
     * Returns each row's part, where the parts follow each other in time and have about some shares of the rows. Equal times stay together.
     */
    public static int[] byTime(Table table, double[] shares) {
        double[] times = Objects.requireNonNull(table.sides().get(SideColumn.TIME));
        List<int[]> runs = runs(weighted(table), times);
        int rows = runs.stream().mapToInt(run -> run.length).sum();
        int[] parts = none(table);
        double due = shares[0] * rows;
        for (int r = 0, part = 0, done = 0; r < runs.size(); done += runs.get(r++).length) {
            // No part is skipped, and each of the last gets a time of its own.
            if (r > 0
                    && part + 1 < shares.length
                    && (done + runs.get(r).length / 2.0 > due || runs.size() - r < shares.length - part)) {
                due += shares[++part] * rows;
            }
            for (int row : runs.get(r)) {
                parts[row] = part;
            }
        }
        return parts;
    }

    /** Returns the rows of each value, in the order of the values. */
    private static List<int[]> runs(int[] rows, double[] values) {
        int[] order = Sorting.by(rows, row -> values[row]);
        List<int[]> runs = new ArrayList<>();
        for (int i = 1, first = 0; i <= order.length; i++) {
            if (i == order.length || values[order[i]] != values[order[first]]) {
                runs.add(Arrays.copyOfRange(order, first, i));
                first = i;
            }
        }
        return runs;
    }

    /**
     * Returns each row's part. The groups go from the largest down, at random among those of a like size, each where its classes are
     * most wanted.
     */
    public static int[] byGroup(Table table, boolean byClass, double[] shares, long seed) {
        double[] groups = Objects.requireNonNull(table.sides().get(SideColumn.GROUP));
        List<int[]> runs = runs(weighted(table), groups);
        IntFunction<Double> stratum = row -> byClass ? table.labels().values()[row] : 0;
        Map<Double, double[]> counts = new HashMap<>();
        runs.stream()
                .flatMapToInt(Arrays::stream)
                .forEach(row -> counts.computeIfAbsent(stratum.apply(row), any -> new double[shares.length + 1])[
                        shares.length]++);
        int[] parts = none(table);
        int[] sizes = new int[shares.length];
        int[] shuffled = Sorting.by(RowPicker.range(runs.size()), r ->
                (double) Seeds.mix(seed, Double.doubleToLongBits(groups[runs.get(r)[0]])));
        int left = runs.size();
        for (int r : Sorting.by(shuffled, r -> Integer.numberOfLeadingZeros(runs.get(r).length))) {
            double[] costs = new double[shares.length];
            Arrays.stream(runs.get(r))
                    .mapToObj(stratum)
                    .collect(Collectors.groupingBy(label -> label, Collectors.counting()))
                    .forEach((label, rows) -> {
                        double[] dealt = Objects.requireNonNull(counts.get(label));
                        Arrays.setAll(
                                costs,
                                part -> costs[part]
                                        + rows
                                                * (dealt[part] + rows / 2.0)
                                                / shares[part]
                                                / Math.pow(dealt[shares.length], 2));
                    });
            boolean mustFill = Arrays.stream(sizes).filter(size -> size == 0).count() >= left--;
            int best = IntStream.range(0, shares.length)
                    .filter(part -> !mustFill || sizes[part] == 0)
                    .boxed()
                    .min(Comparator.<Integer>comparingDouble(part -> costs[part])
                            .thenComparingDouble(part -> sizes[part] / shares[part]))
                    .orElseThrow();
            sizes[best] += runs.get(r).length;
            for (int row : runs.get(r)) {
                parts[row] = best;
                Objects.requireNonNull(counts.get(stratum.apply(row)))[best]++;
            }
        }
        return parts;
    }

    /** Returns some rows without those whose group has a held-out row, which a split in time can leave. */
    public static int[] apart(Table table, int[] training, int[] held) {
        double[] groups = table.sides().get(SideColumn.GROUP);
        if (groups == null || !table.sides().containsKey(SideColumn.TIME)) {
            return training;
        }
        double[] taken =
                Arrays.stream(held).mapToDouble(row -> groups[row]).sorted().toArray();
        return Arrays.stream(training)
                .filter(row -> Arrays.binarySearch(taken, groups[row]) < 0)
                .toArray();
    }

    /** Says why a part may be empty, and what to do. */
    public static String whyTooFew(Table table) {
        boolean hasTimes = table.sides().containsKey(SideColumn.TIME);
        double[] values = table.sides().get(hasTimes ? SideColumn.TIME : SideColumn.GROUP);
        int count = values == null ? 0 : runs(weighted(table), values).size();
        return hasTimes && table.sides().containsKey(SideColumn.GROUP) && count > 1
                ? "every group of the earlier rows comes again later. Split by " + Hint.GROUP + " or by " + Hint.TIME
                        + " alone"
                : "there " + (count == 1 ? "is only 1 " : "are only " + count + " ")
                        + (hasTimes ? "distinct time" : "group") + (count == 1 ? "" : "s") + ". Use "
                        + (count > 2 || (count == 2 && !hasTimes) ? "fewer folds, or " : "") + "a finer column";
    }
}
