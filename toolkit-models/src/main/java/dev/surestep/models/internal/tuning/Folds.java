package dev.surestep.models.internal.tuning;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Seeds;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.data.Strata;
import dev.surestep.models.internal.task.Task;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Deals rows into folds so that each fold has the same mix of classes, or the same spread of targets. */
final class Folds {
    private static final int NO_FOLD = -1;

    private final int[] foldOf;

    /** Rows without weight take no part. */
    Folds(Task task, int folds, long seed) {
        double[] targets = task.targets();
        int[] order = Strata.order(task.table(), !task.classes().isEmpty(), seed);
        requireEnoughRows(task, order, folds);
        foldOf = new int[targets.length];
        Arrays.fill(foldOf, NO_FOLD);
        for (int i = 0; i < order.length; i++) {
            // Without a turn for each round, the first fold would always get the smallest target of the round.
            int turn = task.classes().isEmpty() ? Math.floorMod(Seeds.mix(~seed, i / folds), folds) : 0;
            foldOf[order[i]] = (i % folds + turn) % folds;
        }
    }

    private static void requireEnoughRows(Task task, int[] rows, int folds) {
        String source = task.table().source();
        if (!task.classes().isEmpty()) {
            int[] counts = new int[task.classes().size()];
            Arrays.stream(rows).forEach(row -> counts[(int) task.targets()[row]]++);
            int rarest = IntStream.range(0, counts.length)
                    .boxed()
                    .min(Comparator.comparingInt(c -> counts[c]))
                    .orElseThrow();
            if (counts[rarest] < folds) {
                throw new BadInputException(Text.format(
                        "%s: the class '%s' has %s, but each of the %d folds needs one. %s",
                        source,
                        task.classes().get(rarest),
                        counts[rarest] == 1 ? "1 row" : counts[rarest] + " rows",
                        folds,
                        counts[rarest] > 1
                                ? "Use at most " + counts[rarest] + " folds, or drop or merge the class"
                                : "Drop or merge the class"));
            }
        }
        if (rows.length < folds) {
            throw new BadInputException(source + ": " + rows.length + " rows cannot fill " + folds + " folds");
        }
    }

    int[] inside(int fold) {
        return IntStream.range(0, foldOf.length)
                .filter(row -> foldOf[row] == fold)
                .toArray();
    }

    int[] outside(int fold) {
        return IntStream.range(0, foldOf.length)
                .filter(row -> foldOf[row] != fold && foldOf[row] != NO_FOLD)
                .toArray();
    }
}
