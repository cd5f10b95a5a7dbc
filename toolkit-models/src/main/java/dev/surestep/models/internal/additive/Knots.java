package dev.surestep.models.internal.additive;

import dev.surestep.models.internal.Sorting;
import dev.surestep.models.internal.matrix.RowPicker;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Places the knots of a variable, from its values in some rows. */
final class Knots {
    /** A straight part goes on for this many times the range beyond each end. Further out nothing is known, so the curve is flat. */
    private static final double REACH = 3;

    private final double[] sorted;
    private final double[] distinct;

    Knots(double[] values) {
        double[] present = new double[values.length];
        int count = 0;
        for (double value : values) {
            present[count] = value + 0.0;
            count += Double.isNaN(value) ? 0 : 1;
        }
        sorted = Arrays.copyOf(present, count);
        Arrays.sort(sorted);
        distinct = distinct(sorted);
    }

    private static double[] distinct(double[] ascending) {
        double[] kept = new double[ascending.length];
        int count = 0;
        for (double value : ascending) {
            if (count == 0 || value > kept[count - 1]) {
                kept[count++] = value;
            }
        }
        return Arrays.copyOf(kept, count);
    }

    int distinctValues() {
        return distinct.length;
    }

    /**
     * Returns about so many knots: two thirds at quantiles of the rows, and the others at quantiles of the distinct values, which
     * reach a thin tail.
     */
    double[] atQuantiles(int count) {
        if (distinct.length <= count) {
            return distinct;
        }
        double[] ofRows = distinct(quantiles(sorted, 2 * count / 3));
        return union(ofRows, quantiles(distinct, count - ofRows.length + 2));
    }

    private static double[] quantiles(double[] ascending, int count) {
        double[] chosen = new double[count];
        Arrays.setAll(chosen, k -> ascending[(int) Math.round(k * (ascending.length - 1.0) / (count - 1))]);
        return chosen;
    }

    /** Returns so many of the commonest values, ascending. */
    double[] commonest(int count) {
        int[] rows = new int[distinct.length];
        for (int i = 0, k = 0; i < sorted.length; i++) {
            k += sorted[i] > distinct[k] ? 1 : 0;
            rows[k]++;
        }
        return Arrays.stream(Sorting.by(RowPicker.range(rows.length), k -> -rows[k]))
                .limit(count)
                .sorted()
                .mapToDouble(k -> distinct[k])
                .toArray();
    }

    /** Returns the least and the greatest value, if there are any. */
    double[] ends() {
        return distinct.length == 0 ? distinct : new double[] {distinct[0], distinct[distinct.length - 1]};
    }

    /** Returns a knot beyond each end. */
    double[] outer() {
        double reach = REACH * (distinct[distinct.length - 1] - distinct[0]);
        return DoubleStream.of(distinct[0] - reach, distinct[distinct.length - 1] + reach)
                .filter(Double::isFinite)
                .toArray();
    }

    static double[] union(double[] first, double[] second) {
        return distinct(DoubleStream.concat(Arrays.stream(first), Arrays.stream(second))
                .sorted()
                .toArray());
    }
}
