package dev.surestep.models.internal.data;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Sorting;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Lines rows up so that like rows are neighbours. Any part taken evenly from that line resembles the whole. */
public final class Strata {
    private Strata() {}

    /**
     * Returns the rows that have weight: by class and then by the size of their weight, or by that size and then by
     * target. Ties fall at random, so the order of the file plays no part.
     */
    public static int[] order(Table table, boolean classes, long seed) {
        int[] rows = IntStream.range(0, table.rows())
                .filter(row -> table.weight(row) > 0)
                .toArray();
        double mean = table.totalWeight() / rows.length;
        IntToDoubleFunction label = row -> table.labels().values()[row];
        IntToDoubleFunction size = row -> Math.getExponent(Math.max(1, table.weight(row) / mean));
        int[] shuffled = Sorting.by(rows, row -> (double) Seeds.mix(seed, row));
        return classes ? Sorting.by(Sorting.by(shuffled, size), label) : Sorting.by(Sorting.by(shuffled, label), size);
    }

    /** Chooses a share of the rows that have weight. The last row of a class is never chosen. */
    static BitSet holdOut(Table table, double share, long seed) {
        boolean classes = looksLikeClasses(table.labels());
        int[] order = order(table, classes, seed);
        long count = Math.round(share * order.length);
        BitSet chosen = new BitSet();
        for (int k = 0; k < count; k++) {
            int from = (int) (k * (long) order.length / count);
            int length = (int) ((k + 1L) * order.length / count) - from;
            // Even steps give each class its exact share. Targets have no ties to fall at random, so the seed picks.
            chosen.set(order[from + (classes ? length / 2 : Math.floorMod(Seeds.mix(~seed, k), length))]);
        }
        if (classes) {
            spareEachClass(order, table.labels().values(), chosen);
        }
        if (chosen.isEmpty() || chosen.cardinality() == order.length) {
            throw new BadInputException(Text.format(
                    "%s: holding out %s of %,d rows leaves none to %s on",
                    table.source(), Text.number(share), order.length, chosen.isEmpty() ? "test" : "train"));
        }
        return chosen;
    }

    static boolean looksLikeClasses(Labels labels) {
        int most = (int) Math.max(2, Math.sqrt(labels.values().length));
        return labels.firstWord() != null
                || labels.oneHotColumns() > 0
                || Arrays.stream(labels.values()).distinct().limit(most + 1L).count() <= most;
    }

    private static void spareEachClass(int[] order, double[] labels, BitSet chosen) {
        boolean spared = false;
        for (int i = 0; i < order.length; i++) {
            spared |= !chosen.get(order[i]);
            if (i + 1 == order.length || labels[order[i + 1]] != labels[order[i]]) {
                if (!spared) {
                    chosen.clear(order[i]);
                }
                spared = false;
            }
        }
    }
}
